"""Writing each `@string` and `@preamble` of a file once, before the first entry that needs it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count

from bibfed.formats.bibtex.strings import String, TypedField, with_dependencies
from bibfed.formats.tex.preamble import Preamble, Statement, preamble_block, statements_of

# What BibTeX takes without braces: a number, or a name. With a slash it is a link or a DOI.
_BARE = re.compile(r"""[0-9]+|[^\s\d"#%'(),={}/][^\s"#%'(),={}/]*""")


class Definitions:
    """The strings and macros that a file being written defines. `emit` takes each new block."""

    def __init__(self, emit: Callable[[str], None]) -> None:
        self._emit = emit
        self._names: dict[str, Iterator[int]] = {}
        """Each string's name in lower case, with the numbers for its further definitions."""
        self._renamed: dict[tuple[str, str], str] = {}
        self._macros: dict[str, list[Statement]] = {}
        self._promised: set[str] = set()
        self._written: set[str] = set()

    def value(self, typed: TypedField) -> str:
        """A value as it was typed, once the strings in it are defined."""
        if typed.strings:
            self.add_strings(typed.strings.values())
        return self._spelt(typed)

    def add_strings(self, strings: Iterable[String]) -> None:
        """Define strings. One whose name already stands for other text gets a new name."""
        missing = (each for each in strings if _identity(each) not in self._renamed)
        for string in with_dependencies(missing):
            identity, name = _identity(string), string.typed.name
            if identity not in self._renamed:
                while name.lower() in self._names:
                    name = f"{string.typed.name}-{next(self._names[identity[0]])}"
                self._names[name.lower()], self._renamed[identity] = count(2), name
                self._emit(f"@string{{{name} = {self._spelt(string.typed)}}}")

    def expect(self, statements: Iterable[Statement]) -> None:
        """Keep stand-ins away from the macros that an author's preamble is yet to define."""
        self._promised.update(name for each in statements for name in each.names)

    def add_preamble(self, preamble: Preamble) -> bool:
        """Write what is new in an entry's preamble. False if a macro has another meaning here."""
        clashes = self._clashes(preamble)
        for statement in preamble.statements:
            if not _is_displaced(statement, clashes):
                self._write(statement.text)
        return not clashes

    def add_block(self, typed: TypedField, preamble: Preamble) -> None:
        """Write a `@preamble` block of the file that has this `preamble`, whole if all is new."""
        statements, clashes = statements_of(typed.text), self._clashes(preamble)
        if not any(s.text in self._written or _is_displaced(s, clashes) for s in statements):
            self._emit(f"@preamble{{{self.value(typed)}}}")
            self._written.update(each.text for each in statements)
        for statement in statements:
            if _is_displaced(statement, clashes) and statement.text not in self._written:
                self._emit(f"@comment{{Defined otherwise above: {statement.text}}}")
            else:
                self._write(statement.text)

    def add_stand_ins(self, stand_ins: Iterable[tuple[str, str]]) -> None:
        """Write stand-ins, given with their macros' names, unless an author defines the macro."""
        for name, text in stand_ins:
            if text and name not in self._macros and name not in self._promised:
                self._write(text)
                if name:
                    self._macros[name] = []

    def _clashes(self, preamble: Preamble) -> set[str]:
        """Claim a preamble's macros, and return those that are already defined otherwise."""
        given = preamble.by_name.items()
        return {name for name, each in given if self._macros.setdefault(name, each) != each}

    def _write(self, tex: str) -> None:
        if tex not in self._written:
            self._written.add(tex)
            self._emit(preamble_block(tex))

    def _spelt(self, typed: TypedField) -> str:
        return " # ".join([self._part(part, typed.strings) for part in typed.parts])

    def _part(self, part: str, strings: Mapping[str, String]) -> str:
        """A part of a value as it was typed, unless BibTeX could not read it so."""
        if part.startswith(("{", '"')):
            return _mended(part) if "\\" in part else part
        if string := strings.get(part.lower()):
            name = self._renamed[_identity(string)]
            return part if name.lower() == part.lower() else name
        return part if _BARE.fullmatch(part) else f"{{{part}}}"


def _identity(string: String) -> tuple[str, str]:
    return string.typed.name.lower(), string.typed.text


def _is_displaced(statement: Statement, clashes: set[str]) -> bool:
    """Whether all that a statement defines is defined otherwise already."""
    return bool(statement.names) and statement.names <= clashes


def _mended(part: str) -> str:
    r"""A delimited part for BibTeX, which takes even `\{` and `\"` for delimiters."""
    text, depth, is_cut = part[1:-1], 0, False
    for mark in re.findall(r'[{}"]', text):
        depth += (mark == "{") - (mark == "}")
        is_cut = is_cut or (mark == part[0] == '"' and not depth)
        if depth < 0:
            break
    if depth:
        braces = {r"\{": r"\textbraceleft{}", r"\}": r"\textbraceright{}"}
        text = re.sub(r"\\.", lambda escaped: braces.get(escaped[0], escaped[0]), text)
    return f"{{{text}}}" if depth or is_cut else part
