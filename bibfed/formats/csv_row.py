"""Making the record of one row of a table."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from bibfed.formats.csv_columns import Header
from bibfed.formats.degrees import without_degrees
from bibfed.formats.labels import labelled_type
from bibfed.formats.name_lists import split_outside_braces
from bibfed.formats.names import author_list, group, plain_name, plain_names
from bibfed.formats.record_builder import RecordBuilder
from bibfed.formats.tex.decode import from_export, venue_name
from bibfed.formats.values import (
    full_page_range,
    is_ambiguous_date,
    read_count,
    read_date,
    read_keywords,
    read_list,
    read_pages,
    with_month,
)
from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.record import Record
from bibfed.model.wordlists import MONTHS, PLACEHOLDERS
from bibfed.model.work_types import work_type
from bibfed.plugin.specs import Problem

_SCOPUS_ID = re.compile(r" \(\d{6,}\)")
# Springer Link joins names with nothing between them: "Maren LindTom Berg".
_SPRINGER_JOINT = re.compile(r"(?<=\w\w)(?<!\bMc)(?<!\bMac)(?<!\b(?:De|Di|Du|La|Le))(?=\w)")
# PubMed's column Citation: "J Ex. 2020 Feb;63(2):103-10. doi: ..."
_PUBMED_CITATION = re.compile(
    r"\. (?P<date>[12]\d{3}[^;:.]*)(?:;(?P<volume>[^(:.]*)(?:\((?P<issue>[^)]*)\))?)?"
    r"(?::(?P<pages>\S+))?\.(?: |$)"
)
_RANGE_AS_DATE = re.compile(r"(?i)\d\d?-(?:{0})|(?:{0})-\d\d".format("|".join(MONTHS)))
_TOTAL = re.compile(r"(?i)(?:grand |sub)?totals?:?|sum:?")
_DATABASE = re.compile(
    r"(?i)(?:scopus|pubmed|medline|embase|web of science|wos|cross ?ref|openalex|google scholar|"
    r"(?:semantic ?)?scholar|dblp|(?:nasa )?ads|inspire(?:-?hep)?|ieee(?: xplore)?|acm|cochrane|"
    r"psycinfo|cinahl|eric|proquest|dimensions|lens|zotero|manual|https?://\S+)"
)


@dataclass
class Table:
    """What the rows of a table share."""

    header: Header
    literal: bool = False
    """Whether bibfed wrote it, so that nothing in it is TeX, HTML or a placeholder."""
    given_first: bool | None = None
    """Whether its names are in reading order, once a row has shown that."""
    noted: set[str] = field(default_factory=set)
    """The doubts that were reported. Each is reported once."""


class Row:
    """Makes the record of one row by taking its cells out. What remains goes to `extra`.

    So do the `moved` cells, whose columns are unknown.
    """

    def __init__(self, table: Table, cells: list[str], moved: Sequence[str] = ()) -> None:
        self._table, self._header, self._literal = table, table.header, table.literal
        self._unread = {
            index: cell
            for index, cell in enumerate(cells)
            if cell and (table.literal or not _is_placeholder(cell))
        }
        self._moved = {
            f"column {at}": cell for at, cell in enumerate(moved, len(cells) + 1) if cell
        }

    def _raw(self, field: str, *, keep: bool = False) -> str:
        """The best cell for a field, which is taken out unless `keep` is set."""
        for index in self._header.columns.get(field, ()):
            if index in self._unread:
                return self._unread[index] if keep else self._unread.pop(index)
        return ""

    def _text(self, field: str) -> str | None:
        return (self._raw(field) or None) if self._literal else from_export(self._raw(field))

    def _number(self, field: str) -> str | None:
        """A cell without the `.0` that a spreadsheet adds to a number."""
        text = self._text(field)
        return text if self._literal or not text else re.sub(r"^(\d+)[.,]00?$", r"\1", text)

    def _list(self, field: str) -> tuple[str, ...]:
        text = self._text(field) or ""
        if not self._literal and (items := read_list(text)) is not None:
            text = ";".join(items) + ";"
        return read_keywords(text if self._literal or ";" in text else text.replace("|", ";"))

    def read(self, line: int) -> Iterator[Record | Problem]:
        """The row's problems, and then its record."""
        builder = RecordBuilder(line, [self._raw("key"), *self._raw("other_keys").split("; ")])
        for scheme in ("doi", "arxiv", "bibcode"):
            if builder.add_identifier(scheme, _as_typed(self._raw(scheme, keep=True))):
                self._raw(scheme)
        builder.add_identifier_list(self._raw("other_identifiers"))
        builder.add_link(self._raw("url"))
        builder.search_note(self._raw("note", keep=True))
        authors, more_authors = author_list(self._names(builder))
        attributes = builder.attributes(
            infer=not self._literal,
            title=self._text("title"),
            abstract=self._text("abstract"),
            authors=authors,
            more_authors=more_authors,
            type=self._type(),
            **self._publication(builder),
            publisher=self._text("publisher"),
            keywords=self._list("keywords"),
            categories=self._list("categories"),
            citation_count=self._citation_count(builder),
            sources=read_keywords(self._raw("sources")) if self._literal else (),
        )
        record = Record(**attributes, extra=self._extra_fields())
        is_bare = not (record.authors or record.identifiers)
        if is_bare and not (self._literal or record.date) and _TOTAL.fullmatch(record.title or ""):
            yield Problem("this row of totals is skipped", line, lost=False)
            return
        if is_bare and not record.title:
            builder.report("this row has no title, author or identifier; is it an entry?")
        yield from builder.problems
        yield record

    def _report_once(self, builder: RecordBuilder, doubt: str, message: str) -> None:
        if doubt not in self._table.noted:
            self._table.noted.add(doubt)
            builder.report(message)

    def _author_cells(self) -> str:
        """The best cell for the authors, with those of further columns of the same name."""
        names = self._header.names
        places = [at for at in self._header.columns.get("authors", ()) if at in self._unread]
        cells = (self._unread.pop(at) for at in places if names[at] == names[places[0]])
        return "; ".join(dict.fromkeys(cells))

    def _names(self, builder: RecordBuilder) -> list[Author | None]:
        cell, table = self._author_cells(), self._table
        if self._literal:
            return list(map(plain_name, split_outside_braces(cell, ";")))
        cell = without_degrees(_SCOPUS_ID.sub("", cell))
        if "Item DOI" in self._header.names and not re.search("[,;]", cell):
            cell = _SPRINGER_JOINT.sub(lambda at: ";" * _starts_name(cell, at.start()), cell)
        if "Item Type" in self._header.names or re.search(r",[^;]*;|^[^\s,]+,[^,]*$", cell):
            table.given_first = False
        names = plain_names(cell, given_first=table.given_first is not False)
        commas = cell.count(",")
        if table.given_first is None and len(names) == commas + 1 > 2:
            table.given_first = True
        elif table.given_first is None and commas == 1 and names != plain_names(cell):
            self._report_once(
                builder,
                "names",
                f"{cell[:80]!r} and any like it are read as two people; if it is one, "
                "end it with a semicolon",
            )
        return names + [group(from_export(name)) for name in self._raw("groups").split(";")]

    def _type(self) -> str | None:
        if self._literal:
            return work_type(self._raw("type"))
        labels = (self._unread.get(index, "") for index in self._header.columns.get("type", ()))
        return labelled_type(";".join(labels))

    def _publication(self, builder: RecordBuilder) -> dict[str, Any]:
        """Where and when the work appeared."""
        if self._literal:
            texts = {name: self._text(name) for name in ("venue", "volume", "issue", "pages")}
            return {"date": self._date(builder), **texts}
        venue = self._raw("venue")
        if not venue and not _DATABASE.fullmatch(self._raw("source", keep=True)):
            venue = self._raw("source")
        citation = _PUBMED_CITATION.search(self._raw("citation", keep=True))
        cited = citation.groupdict("") if citation else {}
        pages = read_pages(self._number("pages"), self._number("last_page"))
        volume = self._number("volume") or cited.get("volume") or None
        if volume and not volume.isdigit() and (number := read_count(volume)):
            volume = str(number)
        issue = self._number("issue")
        for cell in filter(_RANGE_AS_DATE.fullmatch, filter(None, (issue, pages))):
            message = f"{cell!r} and any like it may be a range that a spreadsheet made a date of"
            self._report_once(builder, "range", message)
        return {
            "date": self._date(builder, cited.get("date")),
            "venue": venue_name(venue),
            "volume": volume,
            "issue": issue or cited.get("issue") or None,
            "pages": pages or full_page_range(cited.get("pages", "")) or None,
        }

    def _date(self, builder: RecordBuilder, cited: str | None = None) -> PartialDate | None:
        year, day = self._raw("year", keep=True), self._raw("date", keep=True)
        date = read_date(year, _from_serial(day, year), cited)
        if read_date(year):
            self._raw("year")
        elif year:
            builder.report(f"{year[:40]!r} is not a year")
        if is_ambiguous_date(day):
            self._report_once(
                builder,
                "date",
                f"{day[:40]!r} and any like it give only a year, because day and month could be "
                "either way round; write such dates as 2024-02-01",
            )
        elif day and (not date or (re.fullmatch(r"\d{5}", day) and not date.day)):
            builder.report(f"{day[:40]!r} is not a date")
        elif self._raw("date") and not day.isdigit():
            date = with_month(date, day)  # Web of Science gives "DEC 16" beside the year.
        if date and not date.month and (month := self._number("month")):
            date = with_month(date, month)
        if date and date.month and not date.day and (day := self._number("day") or ""):
            date = read_date(f"{date}-{day}")
        return date

    def _citation_count(self, builder: RecordBuilder) -> int | None:
        cell = self._raw("citation_count", keep=True)
        count = read_count(cell)
        if count is not None:
            self._raw("citation_count")
        elif any(map(str.isdigit, cell)):
            self._report_once(builder, "count", f"{cell[:40]!r} is not a count of citations")
        return count

    def _extra_fields(self) -> dict[str, dict[str, str]]:
        names = self._header.names
        cells = {names[at] or f"column {at + 1}": cell for at, cell in self._unread.items()}
        return {"csv": cells | self._moved} if cells or self._moved else {}


def _from_serial(cell: str, year: str) -> str:
    """The date that a spreadsheet saved as a count of days, if the year confirms it."""
    if not re.fullmatch("[0-9]{5}", cell):
        return cell
    date = dt.date(1899, 12, 30) + dt.timedelta(int(cell))
    return date.isoformat() if str(date.year) == year else cell


def _starts_name(names: str, at: int) -> bool:
    return names[at - 1].islower() and names[at].isupper()


def _is_placeholder(cell: str) -> bool:
    """Whether a cell stands for a missing value. `Null` may be a name, and `Unknown` a title."""
    return (cell.isupper() or cell.startswith("[")) and cell.lower() in PLACEHOLDERS


def _as_typed(cell: str) -> str:
    """An arXiv id as it was before a spreadsheet took it for a number, but for lost final zeros."""
    number = re.fullmatch(r"(\d{3,4})[.,](\d{4,5})", cell)
    return f"{number[1]:0>4}.{number[2]}" if number else cell
