"""Field values as files hold them: dates, pages, keywords, notices, identifiers and links."""

import ast
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from bibfed.errors import InputError
from bibfed.model.dates import PartialDate
from bibfed.model.record import Notice, Record
from bibfed.model.wordlists import MONTHS

_YEAR_FIRST = re.compile(
    r"(?<![\d.,/-])([12]\d{3})(?!\d)(?:[-/.](\d\d?)(?!\d)(?:[-/.](\d\d?)(?!\d))?)?"
)
_YEAR = re.compile(r"(?<!\d)([12])[,.' \xa0\u202f]?(\d{3})(?!\d)|^(0\d{3})$")
_YEAR_LAST = re.compile(r"(?:(\d\d?)([-/.]) ?)?(\d\d?)[-/.] ?([12]\d{3})(?!\d)")
_COMPACT = re.compile(r"([12]\d{3})([01]\d)([0-3]\d)")
_MONTH = re.compile(
    r"(?i)(?:(?<![\d:/-])(?P<before>\d\d?)(?:[-–]\d\d?)?(?:st|nd|rd|th|\.)?(?: of)?[ ~/-])?"
    rf"\b(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
    r"(?:(?:[ ~]|(?<=\d{4}[-/]...)[-/])(?P<after>\d\d?)(?:st|nd|rd|th)?\b)?"
)
_THOUSANDS = re.compile(r"[0-9]{1,3}(?:[,.'’ \xa0\u202f][0-9]{3}){1,2}")
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\"""")
_LIST_START = re.compile(
    r"""\[\s*\]$|[\[(]\s*(?:(?P<object>\{\s*)|(?P<inner>[\[(]\s*)|[\w.]+\()?['"]"""
)
_INNER_LIST = re.compile(rf"""[\[(](?:{_QUOTED.pattern}|[^\[\]()'"])++[\])]""")
_DASH = re.compile(r"\s*[-‐‑–—−]+\s*")
_NOTICE_KINDS = ("correction", "retraction", "withdrawal")


def read_date(*texts: str | None) -> PartialDate | None:
    """The most precise date in some texts, of which the first that has a year gives the year.

    `01/02/2024` gives only a year: its month depends on the country.
    """
    dates = [date for text in texts if text and (date := _date(text))]
    if len(dates) < 2:
        return dates[0] if dates else None
    agreeing = (date for date in dates if date.year == dates[0].year)
    return max(agreeing, key=lambda date: (bool(date.month), bool(date.day)))


def read_csl_date(value: object) -> PartialDate | None:
    """The date in a date variable of CSL-JSON, or the first of its range."""
    forms = [value]
    if isinstance(value, Mapping):
        forms = [value.get(form) for form in ("date-parts", "raw", "literal")]
    if isinstance(parts := forms[0], list | tuple) and parts:
        first = parts[0] if isinstance(parts[0], list | tuple) else parts
        forms[0] = "-".join(
            str(part).removesuffix(".0").zfill(2 if at else 4) for at, part in enumerate(first)
        )
    return read_date(*(str(form) for form in forms if form))


def with_month(date: PartialDate | None, month: str | None) -> PartialDate | None:
    """A year made more precise by `4`, `apr`, `April 19` or `19 April`."""
    if not date or date.month or not month:
        return date
    if named := _MONTH.search(month):
        number = MONTHS.index(named["month"].lower()) + 1
        return _nearest(date.year, number, named["before"] or named["after"])
    return _nearest(date.year, month, None) if re.fullmatch(r"\d\d?", month) else date


def is_ambiguous_date(text: str) -> bool:
    """Whether a date's day and month could be either way round, as in `01/02/2024`."""
    match = _YEAR_LAST.match(text)
    return bool(match and not _day_and_month(match)[1])


def _day_and_month(match: re.Match[str]) -> tuple[str | None, str | None]:
    """The day and month before a year. Only countries that put the day first use full stops."""
    first, mark, second, _ = match.groups()
    if first and int(second) > 12:
        return second, first
    if not first or mark == "." or int(first) > 12 or int(first) == int(second):
        return first, second
    return None, None


def _date(text: str) -> PartialDate | None:
    if match := _COMPACT.fullmatch(text):
        date = _nearest(int(match[1]), match[2], match[3])
    elif (match := _YEAR_LAST.match(text)) and (match[1] or match.end() == len(text)):
        day, month = _day_and_month(match)
        date = _nearest(int(match[4]), month, day)
    elif match := _YEAR_FIRST.search(text):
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


def full_page_range(pages: str) -> str:
    """`1103-1110` for MEDLINE's `1103-10`."""
    ends = re.fullmatch(r"([A-Za-z]*)(\d+)-(\d+)", pages)
    if not ends or len(ends[3]) > len(ends[2]):
        return pages
    return f"{ends[1]}{ends[2]}-{ends[1]}{ends[2][: -len(ends[3])]}{ends[3]}"


def read_count(text: str | None) -> int | None:
    """A whole number as a spreadsheet may write it: `1204`, `1,204`, `1.204` or `1204.0`."""
    for form in (text or "", re.sub(r"[.,]0+$", "", text or "")):
        if _THOUSANDS.fullmatch(form) or re.fullmatch("[0-9]{1,9}", form):
            return int(re.sub("[^0-9]", "", form))
    return None


def read_list(text: str) -> list[str] | None:
    """The texts in a list that Python or JSON printed; of objects, their names. Else None.

    The parts of an inner list are joined with commas.
    """
    if not (start := _LIST_START.match(text)) or text[0] + text[-1] not in ("[]", "()"):
        return None
    label = r"""['"](?:display_)?name['"]:\s*""" if start["object"] else ""
    try:
        if start["inner"]:
            return [", ".join(filter(None, _texts(each))) for each in _INNER_LIST.findall(text)]
        return _texts(text, label) or (None if label else [])
    except (SyntaxError, ValueError):
        return None


def _texts(source: str, label: str = "") -> list[str]:
    quoted = re.findall(f"{label}({_QUOTED.pattern})", source)
    # An escape that Python does not know, such as TeX's, is text.
    escaped = (re.sub(r"""(\\[\\'"]|\\u[0-9a-fA-F]{4})|\\""", _escape, each) for each in quoted)
    return list(map(ast.literal_eval, escaped))


def _escape(match: re.Match[str]) -> str:
    return match[1] or "\\\\"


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
