"""An author's own macros: what a `@preamble` defines, and what its macros expand to."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from bibfed.formats.tex.decode import group_at, is_known, takes_no_text
from bibfed.formats.tex.macros import DEFINITIONS
from bibfed.formats.tex.stand_ins import is_stand_in
from bibfed.model.text import ACCENTS

_DEFINITION = re.compile(
    r"\\(?P<how>(?:new|renew|provide)command|DeclareRobustCommand|g?def)\*?\s*+"
    r"\{?\s*+\\(?P<name>[A-Za-z]+)\s*+\}?\s*+(?:\[(?P<count>\d)\]|(?P<marks>(?:#\d)*))\s*+(?=\{)"
)
_DEFINED_NAME = re.compile(
    r"\\(?:(?:new|renew|provide)command|(?:Declare|New|Provide)[A-Za-z]+|[egx]?def|let)"
    r"\*?\s*+\{?\s*+\\([A-Za-z]+)"
)
_PROGRAMMING = re.compile(r"\\(?:if|[egx]?def\b|let\b|csname|catcode|expandafter|[A-Za-z]*@)")
_MACRO = re.compile(r"\\(?:([A-Za-z]+)|.)")
_ENDS_IN_MACRO = re.compile(r"\\[A-Za-z]+$")
_SPACE = re.compile(r"\s*")
# Expansion is bounded, because a definition may use itself.
MAX_DEPTH = 8
MAX_GROWTH = 10_000


class Statement(NamedTuple):
    """A part of a preamble that can be copied by itself, and the macros that it defines."""

    text: str
    names: frozenset[str]


class Preamble:
    """The statements of a file's `@preamble`s. It expands the simple macros among them."""

    def __init__(self, statements: Iterable[Statement] = ()) -> None:
        self.statements = list(dict.fromkeys(statements))
        self._order = {each: index for index, each in enumerate(self.statements)}
        self._general = [each for each in self.statements if not each.names]
        self.by_name: dict[str, list[Statement]] = {}
        self.macros: dict[str, tuple[int, list[str]]] = {}
        """The simple macros, each with its number of arguments and the pieces of its body."""
        for statement in self.statements:
            for name in statement.names:
                self.by_name.setdefault(name, []).append(statement)
            for found, body, _ in _definitions(statement.text):
                self._define(found, body)

    @staticmethod
    def of(texts: Sequence[str], other_files: Sequence[Sequence[str]] = ()) -> Preamble:
        """A file's preamble, with what other files define and it does not. The later file wins."""
        if not texts and not any(other_files):
            return _EMPTY
        statements = [each for text in texts for each in statements_of(text)]
        for file in reversed(other_files):
            taken = {name for each in statements for name in each.names}
            theirs = (each for text in file for each in statements_of(text))
            statements[:0] = [each for each in theirs if each.names and not each.names & taken]
        return Preamble(statements)

    def __bool__(self) -> bool:
        return bool(self.statements)

    def _define(self, found: re.Match[str], body: str) -> None:
        name = found["name"]
        if _PROGRAMMING.search(body) or name in ACCENTS or takes_no_text(name):
            return
        # A fallback yields to the macro's usual meaning.
        is_taken = name in DEFINITIONS or name in self.macros or is_known(name)
        if found["how"] != "providecommand" or not is_taken:
            count = int(found["count"] or (found["marks"] or "").count("#"))
            self.macros[name] = count, list(filter(None, re.split(r"(\\.|#\d)", body)))

    def needed_by(self, tex: str) -> list[str]:
        """The statements that define this text's macros, and those that define none."""
        needed = set(self._general)
        waiting = [*_MACRO.findall(tex), *(n for each in needed for n in _macro_names(each.text))]
        seen = set()
        while waiting:
            if (name := waiting.pop()) not in seen:
                seen.add(name)
                for statement in self.by_name.get(name, ()):
                    if statement not in needed:
                        needed.add(statement)
                        waiting += _macro_names(statement.text)
        return [each.text for each in sorted(needed, key=self._order.__getitem__)]

    def expand(self, tex: str) -> tuple[str, int]:
        """The text with the macros spelt out, and how many characters were made on the way.

        If the expansion does not end, the text stays as it was.
        """
        text, made = tex, 0
        for _ in range(MAX_DEPTH):
            expanded = self._expand_once(text, len(tex) + MAX_GROWTH)
            if expanded == text:
                return text, made
            if expanded is None:
                return tex, made + MAX_GROWTH
            text, made = expanded, made + len(expanded)
        return tex, made

    def _expand_once(self, tex: str, limit: int) -> str | None:
        """The text with each macro replaced by its body; None if that passes `limit`."""
        pieces: list[str] = []
        position = size = 0
        while macro := _MACRO.search(tex, position):
            before = tex[position : macro.start()]
            called, position = self._call(macro, tex) or ([macro[0]], macro.end())
            size += len(before)
            body = []
            for piece in called:
                body.append(piece)
                if (size := size + (len(piece) or 1)) > limit:
                    return None
            pieces += [before, "".join(body)]
        return _joined([*pieces, tex[position:]]) if pieces else tex

    def _call(self, macro: re.Match[str], tex: str) -> tuple[Iterable[str], int] | None:
        """The pieces of one use of a macro, and where it ends; None if it cannot be expanded."""
        if macro[1] not in self.macros:
            return None
        count, body = self.macros[macro[1]]
        arguments, position = {}, macro.end()
        for number in range(1, count + 1):
            if not (group := group_at(tex, position)):
                return None
            arguments[f"#{number}"], position = group
        return (arguments.get(each, each) for each in body), position


@lru_cache(maxsize=256)
def statements_of(text: str) -> tuple[Statement, ...]:
    """A preamble's single definitions if it holds nothing else, or else the whole as one.

    A stand-in that bibfed wrote is left out: it says nothing of what the author means.
    """
    text, position, statements = text.strip(), 0, []
    if is_stand_in(text):
        return ()
    for found, _, end in _definitions(text):
        if not _SPACE.fullmatch(text, position, found.start()):
            break
        statements.append(Statement(text[found.start() : end], frozenset([found["name"]])))
        position = end
    if position < len(text):
        return (Statement(text, frozenset(_DEFINED_NAME.findall(text))),)
    return tuple(statements)


@lru_cache(maxsize=4096)
def preamble_block(tex: str) -> str:
    """A `@preamble` that holds some TeX."""
    return f"@preamble{{{{{tex}}}}}" if '"' in tex else f'@preamble{{"{tex}"}}'


def _definitions(text: str) -> Iterator[tuple[re.Match[str], str, int]]:
    """Each definition's head, its body, and where it ends."""
    for found in _DEFINITION.finditer(text):
        if body := group_at(text, found.end()):
            yield found, *body


@lru_cache(maxsize=4096)
def _macro_names(tex: str) -> frozenset[str]:
    return frozenset(_MACRO.findall(tex))


def _joined(pieces: Iterable[str]) -> str:
    """Texts joined, with `{}` between a macro's name and a letter."""
    joined = [""]
    for piece in filter(None, pieces):
        would_fuse = piece[0].isalpha() and _ENDS_IN_MACRO.search(joined[-1][-40:])
        joined.append("{}" + piece if would_fuse else piece)
    return "".join(joined)


_EMPTY = Preamble()
