"""An author's own macros: expanding those of a `@preamble`, and finding undefined ones."""

import re
from collections.abc import Iterator

from bibfed.formats.tex import formula
from bibfed.formats.tex.decode import ACCENTS, group_at, is_known, takes_no_text
from bibfed.formats.tex.macros import DEFINITIONS
from bibfed.model.text import split_math

_DEFINITION = re.compile(
    r"\\(?P<how>(?:new|renew|provide)command|DeclareRobustCommand|g?def)\*?\s*"
    r"\{?\s*\\(?P<name>[A-Za-z]+)\s*\}?\s*(?:\[(?P<count>\d)\]|(?P<marks>(?:#\d)*))\s*(?=\{)"
)
_PROGRAMMING = re.compile(r"\\(?:if|[egx]?def\b|let\b|csname|catcode|expandafter|[A-Za-z]*@)")
_MACRO = re.compile(r"\\(?:([A-Za-z]+)|.)")
_ENDS_IN_MACRO = re.compile(r"\\[A-Za-z]+$")
# Expansion is bounded, because a definition may use itself.
_MAX_DEPTH = 8
_MAX_GROWTH = 10_000


class Definitions:
    """The simple macros of a preamble: text, perhaps with arguments put into it."""

    def __init__(self, preamble: str) -> None:
        self._macros: dict[str, tuple[int, str]] = {}
        for found in _DEFINITION.finditer(preamble):
            name, body = found["name"], group_at(preamble, found.end())
            if not body or _PROGRAMMING.search(body[0]) or name in ACCENTS or takes_no_text(name):
                continue
            # A fallback, as bibfed itself writes, yields to the macro's usual meaning.
            is_taken = name in DEFINITIONS or name in self._macros or is_known(name)
            if found["how"] != "providecommand" or not is_taken:
                count = int(found["count"] or (found["marks"] or "").count("#"))
                self._macros[name] = count, body[0]

    def __bool__(self) -> bool:
        return bool(self._macros)

    def expand(self, tex: str) -> str:
        """The text with these macros spelt out, or as it was if the expansion does not end."""
        text = tex
        for _ in range(_MAX_DEPTH):
            before, text = text, self._expand_once(text)
            if text == before:
                return text
            if len(text) > len(tex) + _MAX_GROWTH:
                break
        return tex

    def _expand_once(self, tex: str) -> str:
        text, position = "", 0
        while macro := _MACRO.search(tex, position):
            text += tex[position : macro.start()]
            piece, position = self._call(macro, tex) or (macro[0], macro.end())
            text = _followed_by(text, piece)
        return _followed_by(text, tex[position:])

    def _call(self, macro: re.Match[str], tex: str) -> tuple[str, int] | None:
        """One use of a macro spelt out, and where it ends; None if it cannot be expanded."""
        if macro[1] not in self._macros:
            return None
        count, body = self._macros[macro[1]]
        arguments, position = {}, macro.end()
        for number in range(1, count + 1):
            if not (group := group_at(tex, position)):
                return None
            arguments[f"#{number}"], position = group
        return re.sub(r"\\.|#\d", lambda mark: arguments.get(mark[0], mark[0]), body), position


def _followed_by(text: str, piece: str) -> str:
    """Two texts joined, with `{}` between a macro's name and a letter."""
    would_fuse = piece[:1].isalpha() and _ENDS_IN_MACRO.search(text[-40:])
    return f"{text}{{}}{piece}" if would_fuse else text + piece


def unknown_macros(tex: str) -> Iterator[str]:
    """The names of the macros whose meaning is lost in reading and writing this text."""
    for index, piece in enumerate(split_math(tex)):
        position = 0
        while macro := _MACRO.search(piece, position):
            name, position = macro[1], macro.end()
            if name and takes_no_text(name) and (group := group_at(piece, position)):
                position = group[1]
            elif name and not (is_known(name) or (index % 2 and formula.is_known(macro[0]))):
                yield name
