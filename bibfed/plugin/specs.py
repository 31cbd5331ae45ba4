"""What a plugin can register, and the hooks through which it does.

Wherever a spec takes a class or function it also takes "package.module:name", which is imported
on first use.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, BinaryIO

import pluggy

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from bibfed.model.record import Record
    from bibfed.model.schemes import Scheme

hookimpl = pluggy.HookimplMarker("bibfed")
_hookspec = pluggy.HookspecMarker("bibfed")


@dataclass(frozen=True)
class Source:
    """A source of records. It is used when named, and by default where a flag says so."""

    name: str
    backend: Callable[[], Any] | str
    search_by_default: bool = False
    resolve_by_default: bool = False
    holdings: bool = False
    """Whether search hits are marked against it; its backend then implements `Holds`."""
    snippets: Callable[[Record], Iterable[str]] | str | None = None
    """Gives the passages of a record that matched the search, for the terminal to show."""


@dataclass(frozen=True)
class Problem:
    """Something wrong with a file's entry. `lost` says that no record came of it."""

    message: str
    line: int | None = None
    lost: bool = True
    file: str | None = None

    @property
    def place(self) -> str:
        """`file:line`, as far as they are known."""
        return ":".join(str(part) for part in (self.file, self.line) if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(frozen=True)
class Format:
    """A file format.

    `read(stream, **options)` takes a binary stream, already decompressed, and yields a Record or
    a Problem per entry. `write(records, stream, **options)` fills a binary stream.
    `sniff(head)` says whether the decoded start of a file is in this format.
    """

    name: str
    extensions: tuple[str, ...] = ()
    read: Callable[..., Iterator[Record | Problem]] | str | None = None
    write: Callable[[Iterable[Record], BinaryIO], None] | str | None = None
    sniff: Callable[[str], bool] | None = None
    by_line: bool = False
    """Whether `read` takes the file's decoded lines in place of a stream and options."""
    refuses: Callable[[Record], str | None] | str | None = None
    """Says why a record cannot be written, if it cannot. It is then left out and reported."""


@dataclass(frozen=True)
class Command:
    """A click command or group, offered as `bibfed NAME`."""

    name: str
    command: Any
    help: str = ""


class Hooks:
    """A plugin implements any of these, each marked with `@hookimpl`.

    Bundled plugins are called first, then the others by their distributions' names, and the first
    offer of a name stands. `tryfirst` and `trylast` move a hook in that order. A wrapper receives
    a list of each hook's list, and returns the same shape.
    """

    @_hookspec
    def bibfed_sources(self) -> Iterable[Source]:
        """The sources that this plugin adds."""
        raise NotImplementedError

    @_hookspec
    def bibfed_formats(self) -> Iterable[Format]:
        """The file formats that this plugin adds."""
        raise NotImplementedError

    @_hookspec
    def bibfed_schemes(self) -> Iterable[Scheme]:
        """The identifier schemes that this plugin adds."""
        raise NotImplementedError

    @_hookspec
    def bibfed_commands(self) -> Iterable[Command]:
        """The commands that this plugin adds."""
        raise NotImplementedError
