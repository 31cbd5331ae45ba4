"""`@string` definitions, and values as they were typed in terms of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

_SERIALS = count()


class TypedField(NamedTuple):
    """A field's name and value as they were typed."""

    name: str
    parts: tuple[str, ...]
    """The pieces that `#` joins, each with its braces or quotation marks."""
    text: str
    """The value's TeX, with each `@string` name replaced."""
    strings: Mapping[str, String]
    """The definitions of the names among the parts, by name in lower case."""

    def __str__(self) -> str:
        return f"{self.name} = {' # '.join(self.parts)}"


@dataclass(eq=False, slots=True)
class String:
    """One definition of a `@string`. A file may define the same name again."""

    typed: TypedField
    serial: int = field(default_factory=_SERIALS.__next__)
    depth: int = field(init=False)
    """How many definitions deep it is built on others."""
    source: str = field(init=False)

    def __post_init__(self) -> None:
        self.depth = 1 + max((each.depth for each in self.typed.strings.values()), default=0)
        self.source = f"@string{{{self.typed}}}"


def with_dependencies(strings: Iterable[String]) -> list[String]:
    """These definitions and all that they are built on, in the order of their defining."""
    found: set[String] = set()
    waiting = list(strings)
    while waiting:
        if (string := waiting.pop()) not in found:
            found.add(string)
            waiting += string.typed.strings.values()
    return sorted(found, key=lambda each: each.serial)
