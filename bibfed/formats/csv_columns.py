"""Finding the header of a table, and what its columns mean."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

OWN_COLUMNS = tuple(
    "key title authors year venue volume issue pages type abstract doi arxiv bibcode date "
    " publisher keywords categories url citation_count sources other_keys "
    "other_identifiers".split()
)
"""The columns that bibfed writes."""

MAX_HEADER_LINE = 30
"""The last line on which the header may stand."""

# Each field's column names in bibfed's, Zotero's, Scopus's and other tables; the best come first.
_NAMES = {
    "key": "key citationkey citekey bibtexkey id",
    "title": "title articletitle documenttitle itemtitle papertitle primarytitle",
    "authors": "authorfullnames authors author authornames creators",
    "year": "year publicationyear pubyear",
    "date": "date publicationdate pubdate",
    "venue": "venue publicationtitle sourcetitle publication journal journaltitle journalbook "
    "booktitle containertitle conferencename",
    "volume": "volume vol journalvolume",
    "issue": "issue journalissue number",
    "pages": "pages page pagestart startpage artno articlenumber",
    "last_page": "pageend endpage",
    "type": "itemtype documenttype entrytype type",
    "abstract": "abstract abstractnote",
    "doi": "doi itemdoi",
    "arxiv": "arxiv arxivid eprint",
    "bibcode": "bibcode adsbibcode adsurl",
    "publisher": "publisher",
    "keywords": "keywords authorkeywords manualtags automatictags indexkeywords",
    "categories": "categories",
    "url": "url link articleurl",
    "citation_count": "citationcount citedby cites timescited",
    "note": "extra note notes",
    "sources": "sources",
    "other_keys": "otherkeys",
    "other_identifiers": "otheridentifiers",
}
_MEANINGS = {
    name: (field, rank)
    for field, names in _NAMES.items()
    for rank, name in enumerate(names.split())
}
_ESSENTIAL = frozenset({"title", "authors", "doi", "arxiv", "bibcode"})


class Header(NamedTuple):
    """A table's header row: its line number, delimiter and column names."""

    line: int
    delimiter: str
    names: list[str]
    columns: dict[str, list[int]]
    """For each field, the columns that can give it, the best first."""


def normalize_name(name: str) -> str:
    """A name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.lower())


def find_header(lines: Sequence[str]) -> Header | None:
    """The line and delimiter that give the most known column names."""
    found = [
        header
        for number, line in enumerate(lines[:MAX_HEADER_LINE], 1)
        for delimiter in ",;\t|"
        if (header := _as_header(line, number, delimiter))
    ]
    return max(found, key=lambda header: len(header.columns), default=None)


def _as_header(line: str, number: int, delimiter: str) -> Header | None:
    try:
        names = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return None
    # A line of JSON, XML or BibTeX can hold the same words.
    if re.search(r'^\s*[{\[<]|"\s*:|=\s*[{"]', line):
        return None
    return header_of(names, number, delimiter)


def header_of(names: Sequence[str], number: int = 0, delimiter: str = ",") -> Header | None:
    """What some column names mean; None if they cannot describe a work."""
    known = [
        (_MEANINGS[name], at)
        for at, name in enumerate(map(normalize_name, names))
        if name in _MEANINGS
    ]
    columns: dict[str, list[int]] = {}
    for (field, _), index in sorted(known):
        columns.setdefault(field, []).append(index)
    if _ESSENTIAL.isdisjoint(columns):
        return None
    return Header(number, delimiter, [name.strip() for name in names], columns)
