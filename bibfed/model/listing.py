"""The base classes of the results that behave as lists, such as `Results` and `Answers`."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, overload

from bibfed.model import display, frames
from bibfed.model.record import Record

if TYPE_CHECKING:
    from pandas import DataFrame

_Item = TypeVar("_Item")


class Listing(Sequence[_Item]):
    """A read-only sequence that compares like a list. Adding gives a plain list."""

    def __init__(self, items: Iterable[_Item]) -> None:
        self._items = list(items)

    @overload
    def __getitem__(self, index: int) -> _Item: ...
    @overload
    def __getitem__(self, index: slice) -> Slice[_Item]: ...
    def __getitem__(self, index: int | slice) -> _Item | Slice[_Item]:
        return Slice(self._items[index], self) if isinstance(index, slice) else self._items[index]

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


class Slice(list[_Item]):
    """Part of a listing: a list that has its table, its `to_pandas` and its other attributes."""

    def __init__(self, items: Iterable[_Item], whole: Listing[_Item]) -> None:
        super().__init__(items)
        self._whole = whole

    def __getitem__(self, index: Any) -> Any:
        part = super().__getitem__(index)
        return Slice(part, self._whole) if isinstance(index, slice) else part

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") and name != "_repr_html_":
            raise AttributeError(name)
        listing = copy.copy(self._whole)
        listing._items = list(self)
        return getattr(listing, name)


class RecordListing(Listing[Record]):
    """Records that show as a table in a notebook."""

    def to_pandas(self) -> DataFrame:
        """A pandas DataFrame with a row per record.

        Returns:
            The main fields and the preferred identifiers as columns. `authors`, `categories`,
            `keywords` and `sources` hold lists of text. `bibfed.write` takes the frame back,
            filtered or edited.

        Raises:
            SettingsError: pandas is not installed.
        """
        return frames.data_frame(self)

    def _repr_html_(self) -> str:
        rows = map(display.html_cells, self[: display.SHOWN_IN_NOTEBOOK])
        return display.html_table(rows, [repr(self).strip("<>")])
