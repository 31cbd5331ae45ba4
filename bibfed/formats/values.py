"""Field values as files hold them: dates, pages, keywords, notices, identifiers and links."""

import re
from collections.abc import Iterable
from contextlib import suppress

from bibfed.errors import InputError
from bibfed.model.dates import PartialDate
from bibfed.model.record import Notice, Record

MONTHS = tuple("jan feb mar apr may jun jul aug sep oct nov dec".split())

_YEAR_FIRST = re.compile(r"(?<![\d.,/-])([12]\d{3})(?!\d)(?:[-/.](\d\d?)(?!\d)(?:[-/.](\d\d?))?)?")
_YEAR = re.compile(r"(?<!\d)([12])[,.' \xa0\u202f]?(\d{3})(?!\d)|^(0\d{3})$")
_MONTH = re.compile(rf"(?i)\b({'|'.join(MONTHS)})[a-z]*\.?(?:[ ~](\d\d?)\b)?")
_DASH = re.compile(r"\s*[-‐‑–—−]+\s*")
_NOTICE_KINDS = ("correction", "retraction", "withdrawal")


def read_date(*texts: str | None) -> PartialDate | None:
    """The most precise date in some texts, of which the first that has a year gives the year.

    `01/02/2024` gives only a year: its month depends on the country.
    """
    dates = [date for text in texts if text and (date := _date(text))]
    agreeing = (date for date in dates if date.year == dates[0].year)
    return max(agreeing, key=lambda date: (bool(date.month), bool(date.day)), default=None)


def with_month(date: PartialDate | None, month: str | None) -> PartialDate | None:
    """A year made more precise by `4`, `apr` or `April 19`."""
    if not date or date.month or not month:
        return date
    if named := _MONTH.search(month):
        return _nearest(date.year, MONTHS.index(named[1].lower()) + 1, named[2])
    return _nearest(date.year, month, None) if re.fullmatch(r"\d\d?", month) else date


def _date(text: str) -> PartialDate | None:
    if match := _YEAR_FIRST.search(text):
        date = _nearest(int(match[1]), match[2], match[3])
    elif match := _YEAR.search(text):
        date = _nearest(int(match[3] or match[1] + match[2]), None, None)
    else:
        return None
    return with_month(date, text) if len(text) > 4 else date


def _nearest(year: int, month: str | int | None, day: str | None) -> PartialDate | None:
    """The date of these parts, less a day or month that does not exist."""
    parts = [year, *(int(part) for part in (month, day) if month and part)]
    while parts:
        with suppress(InputError):
            return PartialDate(*parts)  # type: ignore[arg-type]
        parts.pop()
    return None


def read_pages(first: str | None, last: str | None = None) -> str | None:
    """A page, or a range with one hyphen."""
    pages = _DASH.sub("-", first or last or "").strip("-")
    return f"{pages}-{last}" if first and last and "-" not in pages else pages or None


def split_pages(pages: str | None) -> tuple[str | None, str | None]:
    """The ends of a simple range; anything else as the first page."""
    ends = _DASH.split(pages or "")
    return (ends[0], ends[1]) if len(ends) == 2 and all(ends) else (pages, None)


def read_keywords(text: str | None) -> tuple[str, ...]:
    """The distinct items of a list, split at semicolons if it has any and else at commas."""
    words = (text or "").split(";" if ";" in (text or "") else ",")
    return tuple(dict.fromkeys(filter(None, map(str.strip, words))))


def join_keywords(keywords: tuple[str, ...], separator: str = ", ") -> str:
    """Keywords in one text that `read_keywords` takes apart in the same places."""
    if any("," in word for word in keywords):
        return "; ".join(keywords) + ";" * (len(keywords) == 1)
    return separator.join(keywords)


def join_notices(record: Record) -> str:
    """A work's errata and retractions as one text: `correction:10.1234/erratum withdrawal`."""
    return " ".join(f"{each.kind}:{each.doi}" if each.doi else each.kind for each in record.notices)


def read_notices(text: object) -> tuple[Notice, ...]:
    """The notices that `join_notices` wrote; none if the text is something else."""
    parts = [word.partition(":") for word in text.split()] if isinstance(text, str) else []
    if any(kind not in _NOTICE_KINDS or doi[:3] not in ("", "10.") for kind, _, doi in parts):
        return ()
    return tuple(Notice(kind, doi or None) for kind, _, doi in parts)


def other_identifiers(record: Record, written: Iterable[str | None]) -> str:
    """The identifiers besides those already `written`, as a list of `scheme:value` words."""
    placed = set(written)
    return " ".join(f"{i.scheme}:{i}" for i in record.identifiers if str(i) not in placed)


def identifier_note(record: Record) -> list[str]:
    """Lines for Zotero's Extra field, with every identifier but the first DOI."""
    arxiv = next((str(each) for each in record.identifiers if each.scheme == "arxiv"), None)
    others = other_identifiers(record, (record.doi, arxiv, record.bibcode))
    if others:
        # A reader trusts this list over the other two lines, so it repeats their identifiers.
        others = other_identifiers(record, (record.doi,))
    lines = {"arXiv": arxiv, "ADS Bibcode": record.bibcode, "Identifiers": others}
    return [f"{label}: {value}" for label, value in lines.items() if value]


def first_link(record: Record) -> str | None:
    """A link that the record was given, not one made from an identifier."""
    pages = (link.url for link in record.links if link.kind == "page")
    return next(pages, None) or record.pdf_url


def url_unless_doi(record: Record) -> str | None:
    """The link for RIS and CSL-JSON: the record's own, or else one that its DOI does not give."""
    return first_link(record) or (None if record.doi else record.url)
