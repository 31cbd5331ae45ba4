"""Reading and writing CSV: bibfed's tables, and those of databases and spreadsheets."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO

from bibfed.errors import FormatError
from bibfed.formats.csv_columns import (
    MAX_HEADER_LINE,
    OWN_COLUMNS,
    Header,
    find_header,
    normalize_name,
)
from bibfed.formats.names import author_list, plain_name, plain_names, split_outside_braces
from bibfed.formats.record_builder import RecordBuilder
from bibfed.formats.spelling import plain_spelling
from bibfed.formats.tex.decode import from_export, venue_name
from bibfed.formats.values import (
    first_link,
    join_keywords,
    other_identifiers,
    read_date,
    read_keywords,
    read_pages,
)
from bibfed.model.record import Record
from bibfed.model.wordlists import PLACEHOLDERS
from bibfed.model.work_types import work_type
from bibfed.plugin.specs import Problem

# The start of a cell that a spreadsheet runs as a formula, after any apostrophes that guard it.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")
_SCOPUS_ID = re.compile(r" \(\d{6,}\)")
_MAX_CELL_SIZE = 1 << 26


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """The records and problems of a table."""
    lines = iter(lines)
    top = list(islice(lines, MAX_HEADER_LINE))
    if not "".join(top).strip():
        return
    header = find_header(top)
    if not header:
        raise FormatError(
            "no header row: the table needs a column called title, authors, doi, arxiv or bibcode"
        )
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_CELL_SIZE))
    # In a table that bibfed wrote, what looks like TeX or HTML is the text itself.
    literal = set(OWN_COLUMNS) <= {name.lower() for name in header.names}
    for line, cells in _rows(chain(top[header.line :], lines), header):
        if cells is None:
            yield Problem("a quotation mark in this row is not closed", line)
        elif any(cells[len(header.names) :]):
            yield Problem(
                f"this row has {len(cells)} cells and the header {len(header.names)}; "
                f"put quotation marks round a cell that holds {header.delimiter!r}",
                line,
            )
        elif any(cells) and cells != header.names and cells != ["```"]:
            yield from Row(header, cells, literal).read(line)


def _rows(lines: Iterator[str], header: Header) -> Iterator[tuple[int, list[str] | None]]:
    """Each row with its line. After a stray quotation mark, reading resumes on the next line."""
    again: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        while (line := again.popleft() if again else next(lines, None)) is not None:
            taken.append(line)
            yield line

    def parse(source: Iterable[str], *, strict: bool) -> list[str] | None:
        rows = csv.reader(source, delimiter=header.delimiter, skipinitialspace=True, strict=strict)
        return next(rows, None)

    number = header.line + 1
    while True:
        taken.clear()
        try:
            if (cells := parse(feed(), strict=True)) is None:
                return
        except csv.Error:
            again.extendleft(reversed(taken[1:]))
            del taken[1:]
            cells = parse(taken, strict=False) if taken[0].count('"') % 2 == 0 else None
        yield number, cells and [_unguard(cell.strip()) for cell in cells]
        number += len(taken)


class Row:
    """Makes the record of one row by taking its cells out. What remains goes to `extra`.

    In a `literal` row, which bibfed wrote, nothing is TeX, HTML or a placeholder.
    """

    def __init__(self, header: Header, cells: list[str], literal: bool) -> None:
        self._header, self._literal = header, literal
        self._unread = {
            index: cell
            for index, cell in enumerate(cells)
            if cell and (literal or not _is_placeholder(cell))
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
        return text if self._literal or not text else re.sub(r"^(\d+)[.,]0+$", r"\1", text)

    def read(self, line: int) -> Iterator[Record | Problem]:
        """The row's problems, and then its record."""
        builder = RecordBuilder(line, [self._raw("key"), *self._raw("other_keys").split("; ")])
        for scheme in ("doi", "arxiv", "bibcode"):
            if builder.add_identifier(scheme, _as_typed(self._raw(scheme, keep=True))):
                self._raw(scheme)
        builder.add_identifier_list(self._raw("other_identifiers"))
        builder.add_link(self._raw("url"))
        builder.search_note(self._raw("note", keep=True))
        names = self._raw("authors")
        authors, more_authors = author_list(
            map(plain_name, split_outside_braces(names, ";"))
            if self._literal
            else plain_names(_SCOPUS_ID.sub("", names))
        )
        year = self._raw("year", keep=True)
        if read_date(year):
            self._raw("year")
        elif year:
            builder.report(f"{year[:40]!r} is not a year")
        cited = self._number("citation_count") or ""
        kind = self._raw("type", keep=not self._literal)
        record = builder.build(
            infer=not self._literal,
            title=self._text("title"),
            abstract=self._text("abstract"),
            authors=authors,
            more_authors=more_authors,
            date=read_date(year, self._raw("date")),
            type="article"
            if normalize_name(kind) in ("review", "articleinpress")
            else work_type(kind),
            venue=self._text("venue") if self._literal else venue_name(self._raw("venue")),
            volume=self._number("volume"),
            issue=self._number("issue"),
            pages=self._text("pages")
            if self._literal
            else read_pages(self._number("pages"), self._number("last_page")),
            publisher=self._text("publisher"),
            keywords=read_keywords(self._text("keywords")),
            categories=read_keywords(self._text("categories")),
            citation_count=int(cited) if re.fullmatch(r"[0-9]{1,9}", cited) else None,
            sources=read_keywords(self._raw("sources")) if self._literal else (),
            extra=self._extra_fields(),
        )
        if not (record.title or record.authors or record.identifiers):
            builder.report("this row has no title, author or identifier; is it an entry?")
        yield from builder.problems
        yield record

    def _extra_fields(self) -> dict[str, dict[str, str]]:
        names = self._header.names
        cells = {names[at] or f"column {at + 1}": cell for at, cell in self._unread.items()}
        return {"csv": cells} if cells else {}


def _is_placeholder(cell: str) -> bool:
    """Whether a cell stands for a missing value. `Null` may be a name, and `Unknown` a title."""
    return (cell.isupper() or cell.startswith("[")) and cell.lower() in PLACEHOLDERS


def _as_typed(cell: str) -> str:
    """An arXiv id as it was before a spreadsheet took it for a number, but for lost final zeros."""
    number = re.fullmatch(r"(\d{3,4})[.,](\d{4,5})", cell)
    return f"{number[1]:0>4}.{number[2]}" if number else cell


def write(records: Iterable[Record], stream: BinaryIO) -> None:
    """Write the header and a row per record."""
    buffer = io.StringIO()
    table = csv.writer(buffer)
    for row in chain([OWN_COLUMNS], map(_cells, records)):
        table.writerow(row)
        stream.write(buffer.getvalue().encode("utf-8", "replace"))
        buffer.seek(0)
        buffer.truncate()


def _cells(record: Record) -> list[str]:
    names = [*map(plain_spelling, record.authors), *["others"] * record.more_authors]
    special = {
        "key": next(iter(record.keys), None),
        "authors": "; ".join(names),
        "date": record.date and str(record.date).partition("T")[0],
        "keywords": join_keywords(record.keywords, "; "),
        "categories": "; ".join(record.categories),
        "url": first_link(record),
        "sources": "; ".join(record.sources),
        "other_keys": "; ".join(record.keys[1:]),
        "other_identifiers": other_identifiers(record, (record.doi, record.arxiv, record.bibcode)),
    }
    values = (special[name] if name in special else getattr(record, name) for name in OWN_COLUMNS)
    cells = ["" if value is None else guard(str(value)) for value in values]
    return cells if any(cells) else ["entry", *cells[1:]]  # Readers skip a blank row.


def guard(cell: str) -> str:
    """A cell's text, changed if need be so that no spreadsheet runs it as a formula."""
    return "'" + cell if _FORMULA.match(cell) else cell


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
