"""An immutable form of JSON data."""

from collections.abc import ItemsView, Iterator, Mapping
from typing import Any


class FrozenMap(Mapping[str, Any]):
    """A mapping whose nested dicts and lists cannot change either.

    Unlike `types.MappingProxyType`, it can be hashed and pickled, as a Record must be.
    """

    __slots__ = ("_items",)

    def __init__(self, items: Mapping[str, Any]) -> None:
        self._items = {
            key: value if type(value) is str else _freeze(value) for key, value in items.items()
        }

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def items(self) -> ItemsView[str, Any]:
        return self._items.items()

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


EMPTY = FrozenMap({})


def _freeze(value: Any) -> Any:
    # Exact types first: `isinstance` is slow for abstract classes.
    if type(value) is dict:
        return FrozenMap(value)
    if isinstance(value, str) or type(value) is FrozenMap:
        return value
    if isinstance(value, list | tuple):
        return tuple(map(_freeze, value))
    return FrozenMap(value) if isinstance(value, Mapping) else value


def thaw(value: Any) -> Any:
    """A copy of frozen data as plain dicts and lists."""
    if type(value) is FrozenMap:
        return {key: thaw(item) for key, item in value._items.items()}
    return [thaw(item) for item in value] if isinstance(value, tuple) else value
