"""ADS's export formats. BibTeX, RIS and custom have their real shape; the others are plain."""

import calendar
import re
from collections.abc import Callable, Sequence
from html import escape

from bibfed import Author, Record
from bibfed_ads.standin.documents import FIELDS, plain_values, values

_XML = ("dcxml", "jatsxml", "refabsxml", "refxml", "rss", "votable")
_LINES = "aastex ads ams csl endnote icarus ieee medlars mnras procite refworks soph".split()
FORMATS = frozenset(("bibtex", "bibtexabs", "custom", "ris", *_XML, *_LINES))
_MACROS = {
    "A&A": r"\aap",
    "AJ": r"\aj",
    "ApJ": r"\apj",
    "ApJS": r"\apjs",
    "MNRAS": r"\mnras",
    "Natur": r"\nat",
    "PASP": r"\pasp",
    "PhRvD": r"\prd",
    "PhRvL": r"\prl",
}
_CODES = {
    "A": "author",
    "B": "abstract",
    "J": "pub",
    "K": "keyword",
    "R": "bibcode",
    "T": "title",
    "V": "volume",
    "Y": "year",
    "d": "doi",
    "l": "author",
    "p": "page",
    "q": "bibstem",
}


def export(records: Sequence[Record], name: str, template: str = "") -> str:
    """The records in one of FORMATS. `template` is for the custom format."""
    writers: dict[str, Callable[[Record], str]] = {
        "bibtex": lambda record: _bibtex(record.replace(abstract=None)),
        "bibtexabs": _bibtex,
        "ris": _ris,
        "custom": lambda record: _custom(record, template),
    }
    if name in writers:
        return "".join(f"{writers[name](record)}\n" for record in records)
    lines = [_custom(record, "%R %A (%Y) %T. %J %V, %p") for record in records]
    if name in _XML:
        lines = ["<records>", *(f"<record>{escape(line)}</record>" for line in lines), "</records>"]
    return "\n".join(lines) + "\n"


def _url(record: Record) -> str:
    return f"https://ui.adsabs.harvard.edu/abs/{record.bibcode}"


def _tex(text: str) -> str:
    return re.sub(r"(?<!\\)[&%#]", r"\\\g<0>", text)


def _tex_name(author: Author) -> str:
    family = f"{{{_tex(author.family)}}}"
    return f"{family}, {author.given.replace('. ', '.~')}" if author.given else family


def _bibtex(record: Record) -> str:
    month = record.date and record.date.month
    journal = _MACROS.get(values(record, "bibstem")[0]) or _tex(_custom(record, "%J"))
    bare = {
        "title": record.title and f'"{{{_tex(record.title)}}}"',
        "year": record.year,
        "month": month and calendar.month_abbr[month].lower(),
        "abstract": record.abstract and f'"{{{_tex(record.abstract)}}}"',
    }
    braced = {
        "author": " and ".join(map(_tex_name, record.authors)),
        "journal": journal,
        "volume": record.volume,
        "number": record.issue,
        "pages": record.pages or _custom(record, "%p"),
        "doi": _custom(record, "%d"),
        "archivePrefix": record.arxiv and "arXiv",
        "eprint": record.arxiv,
        "primaryClass": record.primary_category,
        "adsurl": _url(record),
    }
    entry = bare | {name: value and f"{{{value}}}" for name, value in braced.items()}
    lines = ",\n".join(f"{name:>13} = {value}" for name, value in entry.items() if value)
    kind = FIELDS["doctype"](record) or "misc"
    if kind not in ("book", "inbook", "inproceedings", "phdthesis", "proceedings", "techreport"):
        kind = "article" if kind in ("article", "eprint") else "misc"
    return f"@{kind.upper()}{{{record.bibcode},\n{lines}\n}}\n"


def _ris(record: Record) -> str:
    first, _, last = (record.pages or "").partition("-")
    tags = [
        ("TY", "Preprint" if record.type == "preprint" else "JOUR"),
        ("T1", record.title),
        *(("A1", author.sort_name) for author in record.authors),
        ("JO", _custom(record, "%J")),
        ("VL", record.volume),
        ("Y1", record.year),
        ("SP", first),
        ("EP", last),
        ("DO", _custom(record, "%d")),
        ("UR", _url(record)),
        ("N2", record.abstract),
    ]
    return "".join(f"{tag}  - {value}\n" for tag, value in tags if value) + "ER  -\n"


def _custom(record: Record, template: str) -> str:
    def fill(code: re.Match[str]) -> str:
        if code[1] not in _CODES:
            return {"X": record.arxiv or "", "u": _url(record), "%": "%"}.get(code[1], code[0])
        texts = plain_values(record, _CODES[code[1]])
        return "; ".join(texts if code[1] in "AKl" else texts[:1])

    return re.sub(r"%[\d.]*([A-Za-z%])", fill, template).replace(r"\n", "\n")
