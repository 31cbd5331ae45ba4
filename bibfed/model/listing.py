"""The base classes of the results that behave as lists, such as `Results` and `Answers`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar, overload

from bibfed.model import display
from bibfed.model.record import Record

if TYPE_CHECKING:
    from pandas import DataFrame

_Item = TypeVar("_Item")


class Listing(Sequence[_Item]):
    """A read-only sequence that compares like a list. Slicing and adding give plain lists."""

    def __init__(self, items: Iterable[_Item]) -> None:
        self._items = list(items)

    @overload
    def __getitem__(self, index: int) -> _Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[_Item]: ...
    def __getitem__(self, index: int | slice) -> _Item | list[_Item]:
        return self._items[index]

    def __iter__(self) -> Iterator[_Item]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Listing | list | tuple):
            return NotImplemented
        return self._items == list(other)

    def __add__(self, other: Iterable[_Item]) -> list[_Item]:
        return [*self, *other]

    def __radd__(self, other: Iterable[_Item]) -> list[_Item]:
        return [*other, *self]


class RecordListing(Listing[Record]):
    """Records that show as a table in a notebook."""

    def to_pandas(self) -> DataFrame:
        """A pandas DataFrame with a row per record.

        Returns:
            The main fields and the preferred identifiers as columns. `authors`, `categories`,
            `keywords` and `sources` hold lists of text.

        Raises:
            SettingsError: pandas is not installed.
        """
        return display.data_frame(self)

    def _repr_html_(self) -> str:
        rows = map(display.html_cells, self[: display.SHOWN_IN_NOTEBOOK])
        return display.html_table(rows, [repr(self).strip("<>")])
