"""Records as a pandas DataFrame, and a DataFrame's rows as records again."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self

from bibfed.errors import InputError, SettingsError
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record

if TYPE_CHECKING:
    from pandas import DataFrame

_SCHEMES = ("arxiv", "doi", "bibcode")
_PLAIN_COLUMNS = (
    "year type venue volume issue pages journal_ref arxiv doi bibcode primary_category refereed "
    "citation_count url pdf_url abstract"
).split()
_LIST_COLUMNS = ("categories", "keywords", "sources")
_TYPES = {"year": "Int64", "citation_count": "Int64", "refereed": "boolean"}


class _Originals(str):
    """The records behind a frame, kept in its `attrs` so that filtering loses none of their fields.

    pandas copies `attrs` at every step, and writes them as JSON. Hence an empty text that is not
    copied.
    """

    records: Sequence[Record | None]

    def __deepcopy__(self, _memo: object) -> Self:
        return self


def data_frame(
    records: Sequence[Record | None], lead: Mapping[str, Sequence[Any]] | None = None
) -> DataFrame:
    """A table with a row per record, after the `lead` columns. None gives empty cells."""
    try:
        import pandas
    except ImportError as error:
        raise SettingsError(
            "to_pandas needs pandas: install it, or bibfed's pandas extra."
        ) from error
    rows = [_row(record or Record()) for record in records]
    columns = {name: [row[name] for row in rows] for name in _row(Record())}
    frame = pandas.DataFrame({**(lead or {}), **columns}).astype(_TYPES)
    frame.attrs["bibfed"] = originals = _Originals()
    originals.records = list(records)
    return frame


def is_frame(value: object) -> bool:
    """Whether a value is a DataFrame, told without importing pandas."""
    return hasattr(value, "iterrows") and hasattr(value, "attrs")


def records_in(frame: DataFrame) -> Iterator[Record]:
    """The record of each row, with any edits to its cells. Rows without a work are passed over."""
    known = [name for name in _row(Record()) if name in frame.columns]
    if not {"title", *_SCHEMES} & set(known):
        raise InputError(
            "The table needs a column title, arxiv, doi or bibcode, as to_pandas gives."
        )
    originals = dict(enumerate(getattr(frame.attrs.get("bibfed"), "records", ())))
    telling = [name for name in (*_SCHEMES, "title") if name in known]

    def marks(row: Mapping[str, Any]) -> list[tuple[str, Any]]:
        return [(name, row[name]) for name in telling if row[name]]

    # After reset_index, a row's label says nothing, and its identifiers or title must tell.
    by_marks = {(*marks(_row(each)),): each for each in originals.values() if each}
    cells = frame[known].astype(object)
    for label, *values in cells.where(cells.notna(), None).itertuples():
        row = {name: _restored(name, cell) for name, cell in zip(known, values, strict=True)}
        at_label = originals.get(label)
        shared = set(marks(row)) & set(marks(_row(at_label))) if at_label else set()
        original = by_marks.get((*marks(row),))
        if at_label and shared and (not original or len(shared) == len(marks(row))):
            original = at_label
        if original or marks(row):
            yield _edited(original or Record(), row)


def _row(record: Record) -> dict[str, Any]:
    return {
        "title": record.title,
        "authors": [author.name for author in record.authors],
        "date": str(record.date) if record.date else None,
        **{name: getattr(record, name) for name in _PLAIN_COLUMNS},
        **{name: list(getattr(record, name)) for name in _LIST_COLUMNS},
    }


def _restored(name: str, cell: Any) -> Any:
    """A cell in the type that `_row` gave it, which pandas changes on a trip through a file."""
    if hasattr(cell, "tolist"):
        cell = cell.tolist()
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    if name in ("authors", *_LIST_COLUMNS) and isinstance(cell, str) and cell.startswith("["):
        with suppress(ValueError, SyntaxError):
            return ast.literal_eval(cell)
    return str(cell) if isinstance(cell, int | float) and name not in _TYPES else cell


def _edited(record: Record, row: Mapping[str, Any]) -> Record:
    """A record with those cells of its row that differ from it."""
    before = _row(record)
    changes = {name: cell for name, cell in row.items() if cell != before[name]}
    identifiers = list(record.identifiers)
    for scheme in (each for each in _SCHEMES if each in changes):
        identifiers = [each for each in identifiers if each.scheme != scheme]
        if value := changes.pop(scheme):
            identifiers.append(Identifier.parse(str(value), scheme))
    if "year" in changes:
        changes.setdefault("date", changes.pop("year"))
    for name in ("authors", *_LIST_COLUMNS):
        if name in changes:
            changes[name] = changes[name] or ()
    fields = {name: cell for name, cell in changes.items() if name not in ("url", "pdf_url")}
    return record.replace(**fields, identifiers=identifiers)
