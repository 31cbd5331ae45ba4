"""The meanings of commands, their scope, and the loop that carries them out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from bibfed.bibliography.documents.latex.input import Budget, Input, Syntax, Tokens, UnclosedError
from bibfed.bibliography.documents.latex.macros import Macro

_SILENT = frozenset(r"{ } \par \relax \protect \string \detokenize \unexpanded \subfix".split())
_MAX_DEPTH = 400
# A loop in a package often ends on a test that cannot be decided here.
_MAX_DEPTH_IN_PACKAGE = 40
# Through more steps than these, much of a large class leads to some citation command.
_MAX_WRAPPERS = 3


@dataclass(frozen=True)
class Primitive:
    """A command that is carried out in Python.

    Those that are `expandable` or `conditional` also work within a key or a file's name.
    """

    run: Callable[[], object]
    kind: Literal["command", "expandable", "conditional", "citation"] = "command"


Meaning = Macro | Primitive | str
"""A token that has no other meaning is its own."""


class Engine:
    """Reads inputs, expands macros and runs primitives. `report` is told what cannot be read."""

    def __init__(self, report: Callable[[str], None], unknown: Callable[[str], None]) -> None:
        self.syntax, self.budget = Syntax(), Budget()
        self.input = self.new_input("")
        self.report = report
        self.in_package = False
        self.is_global = False
        """Whether the next definition outlasts its group."""
        self.branches: list[bool] = []
        """For each open conditional, whether it was decided. If not, all its branches are read."""
        self.groups: list[dict[str, Meaning]] = []
        """For each open group, the meanings that come back at its end."""
        self.built_in: dict[str, Meaning] = {}
        self._defined: dict[str, Meaning] = {}
        self._from_packages: set[str] = set()
        self._unknown = unknown

    def add(self, names: str, primitive: Primitive) -> None:
        """Give a built-in meaning to some commands, named without their backslashes."""
        self.built_in |= {f"\\{name}": primitive for name in names.split()}

    def add_macros(self, text: str) -> None:
        """Take the definitions in a text as built in."""
        self.syntax.letters = "@"
        self.run(self.new_input(text))
        self.syntax.letters = ""
        self.built_in |= self._defined
        self._defined = {}

    def meaning(self, token: str) -> Meaning:
        """What a token means at present."""
        return self._defined.get(token) or self.built_in.get(token, token)

    def is_known(self, token: str) -> bool:
        """Whether a command is built in, or defined in what has been read."""
        return self.meaning(token) not in (token, "\\relax", "\\undefined", "\\@undefined")

    def define(self, name: str, meaning: Meaning) -> None:
        """Give a command a meaning, until the end of the group.

        A new command outlasts its group, since that may be the argument of an unknown command.
        But not one that hides text, as it may replace one of LaTeX's, such as `\\footnote`.
        """
        is_global, self.is_global = self.is_global, False
        if len(name) < 2 or (name in self.built_in and self._is_reimplementation(name, meaning)):
            return
        hides_text = isinstance(meaning, Macro) and meaning.drops_text
        if is_global:
            self.budget.spend(len(self.groups))
            for group in self.groups:
                group.pop(name, None)
        elif self.groups and (self.is_known(name) or hides_text):
            self.groups[-1].setdefault(name, self.meaning(name))
        self._defined[name] = meaning
        (self._from_packages.add if self.in_package else self._from_packages.discard)(name)

    def begin_group(self) -> None:
        """Open a group."""
        self.groups.append({})

    def end_group(self) -> None:
        """Close a group, and bring back the meanings from before it."""
        if self.groups:
            self._defined |= self.groups.pop()

    def new_input(self, text: str, tokens: Tokens = ()) -> Input:
        """An input of some tokens and then a text."""
        source = Input(text, self.syntax, self.budget)
        source.push(tokens)
        return source

    def run(self, source: Input) -> None:
        """Read an input to its end."""
        with self._reading(source):
            while token := source.next_command():
                if token == "{":
                    self.begin_group()
                elif token == "}":
                    self.end_group()
                elif len(token) > 1 or token in self.syntax.short_verbatim:
                    self._carry_out(token)

    def expand(self, token: str) -> bool:
        """Expand a token that has just been read, if it is expandable."""
        meaning = self.meaning(token)
        if isinstance(meaning, Macro):
            self._call(token, meaning)
        elif isinstance(meaning, Primitive) and meaning.kind in ("expandable", "conditional"):
            meaning.run()
        else:
            return False
        return True

    def next_expanded(self) -> str:
        """The next token that does not expand."""
        while self.expand(token := self.input.next()):
            pass
        return token

    def expanded(self, tokens: Tokens) -> Tokens:
        """Tokens with their macros and conditionals expanded, as by `\\edef`."""
        source = self.new_input("")
        source.push(tokens, self.input.depth)
        result = []
        with self._reading(source):
            while token := self.next_expanded():
                result.append(source.next() if token == "\\noexpand" else token)
        return result

    def text(self, tokens: Tokens | None = None) -> str:
        """Tokens, or else the next argument, as expanded text such as a key or a file's name."""
        expanded = self.expanded(self.input.argument() if tokens is None else tokens)
        return "".join(each for each in expanded if each not in _SILENT).strip()

    @contextmanager
    def _reading(self, source: Input) -> Iterator[None]:
        outer, self.input = self.input, source
        try:
            yield
        finally:
            self.input = outer

    def _carry_out(self, token: str) -> None:
        meaning, source = self.meaning(token), self.input
        mark = source.mark()
        try:
            if len(token) == 1:
                source.verbatim(token)
            elif isinstance(meaning, Primitive):
                meaning.run()
            elif isinstance(meaning, str):
                self._unknown(meaning)
            elif token not in self._from_packages or self._can_follow(meaning):
                self._call(token, meaning)
        except UnclosedError:
            source.rewind(mark)
            self.report(f"what {token} begins is never closed, so it is read as text")

    def _call(self, name: str, macro: Macro) -> None:
        depth = self.input.depth + 1
        if depth > (_MAX_DEPTH_IN_PACKAGE if self.in_package else _MAX_DEPTH):
            self._defined[name] = "\\relax"
            self.report(f"{name} expands without end, so it is passed over from here on")
            return
        pieces = macro.expansion(self.input)
        self.budget.spend(sum(map(len, pieces)) // 2)  # Counted before they take up memory.
        self.input.push(list(chain.from_iterable(pieces)), depth)

    def _is_reimplementation(self, name: str, meaning: Meaning) -> bool:
        """Whether a built-in command's new meaning probably does the same by unknown means."""
        if self.in_package and name != "\\comment":  # That is also a common name for own notes.
            return True
        if isinstance(meaning, Primitive):
            return False
        used = meaning.commands if isinstance(meaning, Macro) else [meaning]
        unknown = (each for each in used if not self.is_known(each) and "undefined" not in each)
        return any("@" in each or "cite" in each for each in unknown)

    def _can_follow(self, macro: Macro) -> bool:
        """Whether to expand a package's macro: it leads to a citation, or uses no internals.

        A class may store an argument, such as an abstract, and typeset it by means unknown here.
        Passing over the macro has the argument read as text.
        """
        if all("@" not in each or each.startswith("\\if") for each in macro.commands):
            return True
        commands = macro.commands
        for _ in range(_MAX_WRAPPERS):
            self.budget.spend(len(commands))
            meanings = list(map(self.meaning, commands))
            if any(isinstance(each, Primitive) and each.kind == "citation" for each in meanings):
                return True
            commands = frozenset().union(*(m.commands for m in meanings if isinstance(m, Macro)))
        return False
