"""Reading and writing CSV: bibfed's tables, and those of databases and spreadsheets."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO

from bibfed.errors import FormatError
from bibfed.formats.csv_columns import MAX_HEADER_LINE, OWN_COLUMNS, Header, find_header
from bibfed.formats.csv_row import Row, Table
from bibfed.formats.limits import MAX_ENTRY
from bibfed.formats.spelling import plain_spelling
from bibfed.formats.tagged.dialects import WEB_OF_SCIENCE
from bibfed.formats.tagged.entry import EntryReader
from bibfed.formats.values import first_link, join_keywords, other_identifiers
from bibfed.model.limits import check_value
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

# The start of a cell that a spreadsheet runs as a formula, after any apostrophes that guard it.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")
_MARKDOWN = re.compile("```|:?-{3,}:?|")
# What the cell of a column looks like if no cell before it has moved.
_SHAPES = {
    "year": re.compile(r"[12]\d{3}"),
    "doi": re.compile(r"\S*10\.\d{4,9}/\S+"),
    "url": re.compile(r"https?://\S+"),
}


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """The records and problems of a table."""
    lines = iter(lines)
    top = list(islice(lines, 2 * MAX_HEADER_LINE))
    if not "".join(top).strip():
        return
    header = find_header(top)
    if not header:
        first = next(filter(None, map(str.strip, top)))
        raise FormatError(
            "no header row: the table needs a column called title, authors, doi, arxiv or bibcode, "
            f"and starts with {first[:120]!r}"
        )
    csv.field_size_limit(max(csv.field_size_limit(), MAX_ENTRY))
    yield from _note_unread_columns(header)
    table = Table(header, literal=set(OWN_COLUMNS) <= {name.lower() for name in header.names})
    for line, cells in _rows(chain(top[header.line :], lines), header):
        if cells is None:
            yield Problem("a quotation mark in this row is not closed", line)
        elif cells != header.names and not all(map(_MARKDOWN.fullmatch, cells)):
            try:
                yield from _read_row(table, cells, line)
            except FormatError as error:
                yield Problem(str(error), line)


def _note_unread_columns(header: Header) -> Iterator[Problem]:
    missing = [field for field in ("title", "authors") if field not in header.columns]
    if missing and (unknown := header.unknown):
        more = f" and {len(unknown) - 20} more" if len(unknown) > 20 else ""
        yield Problem(
            f"no column gives the {' or the '.join(missing)}; if one of the unread columns does, "
            f"rename it: {', '.join(map(repr, unknown[:20]))}{more}",
            header.line,
            lost=False,
        )


def _read_row(table: Table, cells: list[str], line: int) -> Iterator[Record | Problem]:
    header = table.header
    check_value(max(cells, key=len))
    cells = _join_funding_texts(header, cells)
    moved: list[str] = []
    if any(cells[len(header.names) :]) or _has_moved(header, cells):
        surplus = (
            f"this row has {len(cells)} cells and the header {len(header.names)}; "
            f"put quotation marks round a cell that holds {header.delimiter!r}"
        )
        count = _cells_in_place(header, cells)
        if not count:
            raise FormatError(surplus)
        cells, moved = cells[:count], cells[count:]
        yield Problem(f"read only up to {header.names[count - 1]!r}: {surplus}", line, lost=False)
    if header.is_web_of_science:
        entry = EntryReader(WEB_OF_SCIENCE, list(zip(header.names, cells, strict=False)), line)
        record = entry.record()
        yield from entry.builder.problems
        yield record
    else:
        yield from Row(table, cells, moved).read(line)


def _join_funding_texts(header: Header, cells: list[str]) -> list[str]:
    """Scopus gives a cell to each funding text of a row, but may name fewer in the header."""
    surplus = len(cells) - len(header.names)
    if surplus < 1 or header.names[-1] != "EID" or not cells[-1].startswith("2-s2."):
        return cells
    funding = [at for at, name in enumerate(header.names) if name.startswith("Funding Text")]
    if not funding or not _cells_in_place(header, cells):
        return cells
    start, end = funding[-1], funding[-1] + surplus + 1
    return [*cells[:start], " ".join(cells[start:end]).strip(), *cells[end:]]


def _has_moved(header: Header, cells: list[str]) -> bool:
    """Whether a row's year, DOI or link is as many cells too far right as the row is too long."""
    surplus = len(cells) - len(header.names)
    return surplus > 0 and any(
        cells[at] and not shape.fullmatch(cells[at]) and shape.fullmatch(cells[at + surplus])
        for field, shape in _SHAPES.items()
        for at in header.columns.get(field, ())
    )


def _cells_in_place(header: Header, cells: list[str]) -> int:
    """How many cells of too long a row have not moved; 0 unless title and authors are among them.

    A year, DOI or link in its own column shows that no cell was added before it.
    """
    checks = sorted(
        (at, shape) for field, shape in _SHAPES.items() for at in header.columns.get(field, ())
    )
    count = 0
    for at, shape in checks:
        if cells[at] and not shape.fullmatch(cells[at]):
            break
        count = at + 1 if cells[at] else count
    needed = (header.columns[field][0] for field in ("title", "authors") if field in header.columns)
    return count if count > max(needed, default=0) else 0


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
            if header.delimiter == "\t" and taken[0].count("\t") >= len(header.names) - 1:
                cells = taken[0].split("\t")  # Many programs do not quote between tabs.
            else:
                cells = parse(taken, strict=False) if taken[0].count('"') % 2 == 0 else None
        yield number, cells and [_unguard(cell.strip()) for cell in cells]
        number += len(taken)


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
