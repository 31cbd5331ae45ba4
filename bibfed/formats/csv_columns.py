"""Finding the header of a table, and what its columns mean."""

import csv
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

OWN_COLUMNS = tuple(
    "key title authors year venue volume issue pages type abstract doi arxiv bibcode date "
    " publisher keywords categories url citation_count sources other_keys "
    "other_identifiers".split()
)
"""The columns that bibfed writes."""

MAX_HEADER_LINE = 30
"""The last line on which the header may stand."""

_MAX_HEADER_SIZE = 100_000
# Each field's column names in the tables of databases and reference managers; the best come first.
_NAMES = {
    "key": "key citationkey citekey bibtexkey id",
    "title": "title articletitle documenttitle itemtitle papertitle primarytitle titleprimary "
    "displayname",
    "authors": "authorfullnames authors author authornames authorsprimary creators "
    "authorshipsauthordisplayname authorshipsrawauthorname authorlist authorstring contributors "
    "bookauthorfullnames bookauthors",
    "groups": "groupauthors corporateauthor corporateauthors",
    "year": "year publicationyear pubyear publishedyear yearpublished yearofpublication",
    "date": "date publicationdate pubdate datepublished dateofpublication publisheddate published "
    "publicationdateprint pubdatefreeform coverdate issuedate",
    "month": "month publishedmonth publicationmonth",
    "day": "day",
    "venue": "venue publicationtitle sourcetitle sourcetitleanthologytitle publication journal "
    "journaltitle journalname journalbook periodicalfull pubtitle pub publicationname "
    "primarylocationsourcedisplayname hostvenuedisplayname booktitle containertitle anthologytitle "
    "secondarytitle titlesecondary periodicalabbrev conferencename conferencetitle",
    "source": "source",
    "citation": "citation",
    "volume": "volume vol journalvolume bibliovolume",
    "issue": "issue journalissue issuenumber biblioissue number",
    "pages": "pages page pagination pageinfo pagerange pagestart startpage firstpage "
    "bibliofirstpage artno articlenumber",
    "last_page": "pageend endpage lastpage bibliolastpage otherpages",
    "type": "itemtype documenttype entrytype referencetype publicationtype contenttype doctype "
    "doctypes type typecrossref documentidentifier",
    "abstract": "abstract abstractnote",
    "doi": "doi itemdoi digitalobjectidentifier idsdoi doilink",
    "arxiv": "arxiv arxivid eprint",
    "bibcode": "bibcode adsbibcode adsurl",
    "publisher": "publisher primarylocationsourcehostorganizationname",
    "keywords": "keywords authorkeywords manualtags automatictags indexkeywords keywordsplus "
    "keywordsdisplayname ieeeterms meshterms",
    "categories": "categories",
    "url": "url link articleurl documenturl externalurl sourcelinkout "
    "primarylocationlandingpageurl links plink pdflink",
    "citation_count": "citationcount citedby cites timescited timescitedwoscore citedbycount "
    "articlecitationcount citingworkscount",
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

    @property
    def is_web_of_science(self) -> bool:
        """Whether the columns are named by Web of Science's tags."""
        return _are_tags(self.names)

    @property
    def unknown(self) -> list[str]:
        """The names of the columns that give no field."""
        known = {at for places in self.columns.values() for at in places}
        return [name for at, name in enumerate(self.names) if name and at not in known]


@lru_cache(maxsize=1024)
def _normalize_name(name: str) -> str:
    """A name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.lower())


def find_header(lines: Sequence[str]) -> Header | None:
    """The line and delimiter that give the most known column names, if a table follows."""
    found = [
        header
        for number, line in enumerate(lines[:MAX_HEADER_LINE], 1)
        for delimiter in ",;\t|"
        if (header := _as_header(line, number, delimiter)) and _heads_a_table(header, lines)
    ]
    return max(found, key=lambda header: len(header.columns), default=None)


def _heads_a_table(header: Header, lines: Sequence[str]) -> bool:
    """Whether a line with known names is a header, and not a heading or sentence of some text."""
    is_first = not "".join(lines[: header.line - 1]).strip()
    below = lines[header.line : header.line + MAX_HEADER_LINE]
    if len(header.names) == 1:
        if not re.fullmatch(r"[\w ]+", header.names[0]) or "authors" in header.columns:
            return False
        has_paragraphs = re.search(r"(?m)\A\W*$|^\s*$", "\n".join(map(str.strip, below)).rstrip())
        return "title" not in header.columns or (is_first and not (below and has_paragraphs))
    is_mostly_known = len(header.columns) > min(len(header.unknown), 3)
    if header.is_web_of_science or (is_first and is_mostly_known):
        return True
    try:
        rows = csv.reader(below, delimiter=header.delimiter, skipinitialspace=True)
        widths = [len(row) for row in rows if any(row)]
    except csv.Error:  # A cell too long for any prose.
        return True
    # Some programs leave out empty cells at the end of a row, or add one.
    width, is_long = len(header.names), len(header.names) > 5
    fitting = sum(each == width or (is_long and each > width / 2) for each in widths)
    return 2 * fitting >= len(widths) if widths else is_first or is_mostly_known


def _are_tags(names: Sequence[str]) -> bool:
    return {"AU", "TI"} <= set(names) and not {"PT", "SO", "UT"}.isdisjoint(names)


def _as_header(line: str, number: int, delimiter: str) -> Header | None:
    if len(line) > _MAX_HEADER_SIZE:
        return None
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
    names = [name.strip() for name in names]
    if _are_tags(names):
        columns = {"title": [names.index("TI")], "authors": [names.index("AU")]}
        return Header(number, delimiter, names, columns)
    known = [
        (_MEANINGS[name], at)
        for at, name in enumerate(map(_normalize_name, names))
        if name in _MEANINGS
    ]
    columns = {}
    for (field, _), index in sorted(known):
        columns.setdefault(field, []).append(index)
    if "venue" in columns:  # Then the source is the database.
        columns.pop("source", None)
    return None if _ESSENTIAL.isdisjoint(columns) else Header(number, delimiter, names, columns)
