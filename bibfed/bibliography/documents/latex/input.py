"""TeX's input: tokens from a file's text, and before them those that macros have put back.

A token is one character, or a command with its backslash. The empty string is the end.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

Tokens = Sequence[str]
# A token, how deep in macros it arose, and the tokens after it. Sharing tails makes `mark` free.
_Pending = tuple[str, int, "_Pending"] | None
_Mark = tuple[int, _Pending]
_EMPTY_LINE = re.compile(r"\n[ \t]*\n")


class TooMuchWorkError(Exception):
    """The document has used up its `Budget`."""


class UnclosedError(Exception):
    """The input ended within an argument or a conditional."""


@dataclass
class Budget:
    """How many more tokens may be handled, so that no document takes long to read."""

    left: int = 4_000_000

    def spend(self, tokens: int) -> None:
        """Count work, and raise TooMuchWorkError past the limit."""
        self.left -= tokens
        if self.left < 0:
            raise TooMuchWorkError


@dataclass
class Syntax:
    """The category codes that documents commonly change."""

    letters: str = ""
    """What may be part of a command's name besides A to Z."""
    has_comments: bool = True
    short_verbatim: str = ""
    """The characters that quote text as `\\verb` does."""


@cache
def _patterns(letters: str, has_comments: bool, marks: str) -> tuple[re.Pattern[str], ...]:
    """A pattern for one token, and one for all that precedes the next command, brace or mark."""
    comment = r"%[^\n]*+\n?[ \t]*+" if has_comments else "(?!)"
    word = rf"(\\[A-Za-z{letters}]++)\s*+"
    token = rf"(?s)(?:{comment})*+(?:{word}|(\\.|\S)|(\s)(?:\s|{comment})*+|\Z)"
    plain = rf"(?:[^\\{{}}{'%' * has_comments}{re.escape(marks)}]++|{comment})*+"
    return re.compile(token), re.compile(plain)


class Input:
    """One file's tokens, or a list of them, with the ways in which commands take arguments."""

    def __init__(self, text: str, syntax: Syntax, budget: Budget) -> None:
        self.position = 0
        self.depth = 0
        """How many expansions led to the last command that was read."""
        self._text = text
        self._end = len(text)
        self._syntax = syntax
        self._budget = budget
        self._pending: _Pending = None

    @property
    def line(self) -> int:
        """The number of the line that is being read."""
        self._budget.spend(self.position // 1000)
        return self._text.count("\n", 0, self.position) + 1

    def mark(self) -> _Mark:
        """The present place, for `rewind`."""
        return self.position, self._pending

    def rewind(self, mark: _Mark) -> None:
        """Go back to a place."""
        self.position, self._pending = mark

    def push(self, tokens: Tokens, depth: int | None = None) -> None:
        """Put tokens before all that is still to be read."""
        self._budget.spend(len(tokens))
        depth = self.depth if depth is None else depth
        for token in reversed(tokens):
            self._pending = token, depth, self._pending

    def next(self) -> str:
        """The next token. Blanks in a row are one blank, and an empty line is `\\par`."""
        self._budget.spend(1)
        if self._pending:
            token, self.depth, self._pending = self._pending
            return token
        match = self._patterns()[0].match(self._text, self.position, self._end)
        assert match, "the pattern matches any text"
        self.position, self.depth = match.end(), 0
        if match[3]:
            return "\\par" if _EMPTY_LINE.search(match[0]) else " "
        return match[1] or match[2] or ""

    def next_command(self) -> str:
        """As `next`, but plain text in the file is passed over in one step."""
        if not self._pending:
            match = self._patterns()[1].match(self._text, self.position, self._end)
            assert match, "the pattern matches any text"
            self._budget.spend((match.end() - self.position) // 100)
            self.position = match.end()
        return self.next()

    def next_visible(self) -> str:
        """The next token that is not a blank."""
        while (token := self.next()) == " ":
            pass
        return token

    def peek(self) -> str:
        """What `next_visible` would give."""
        mark, token = self.mark(), self.next_visible()
        self.rewind(mark)
        return token

    def take(self, token: str) -> bool:
        """Read this token if it comes next."""
        return self.peek() == token and bool(self.next_visible())

    def argument(self) -> Tokens:
        """A group without its braces, or a single token."""
        if self.peek() in ("}", ""):
            return []
        token = self.next_visible()
        return self.until(["}"], unwrap=False) if token == "{" else [token]

    def optional(self, opening: str = "[", closing: str = "]") -> Tokens | None:
        """An argument between two marks, if one comes next."""
        return self.until([closing]) if self.take(opening) else None

    def until(self, end: Tokens, *, unwrap: bool = True) -> Tokens:
        """The tokens before `end`, which is read too and does not count within braces."""
        tokens: list[str] = []
        level, groups = 0, 0
        while token := self.next():
            tokens.append(token)
            if not level and token == end[-1] and tokens[-len(end) :] == list(end):
                del tokens[-len(end) :]
                is_group = unwrap and groups == 1 and (tokens[0], tokens[-1]) == ("{", "}")
                return tokens[1:-1] if is_group else tokens
            groups += token == "{" and not level
            level += (token == "{") - (token == "}")
            if level < 0:
                break
        raise UnclosedError

    def verbatim(self, opening: str = "") -> str:
        """The text between a character and its next occurrence, or between braces."""
        if self._pending:
            opening = opening or self.next()
            return "".join(self.until(["}" if opening == "{" else opening]))
        if not opening:
            opening = self._text[self.position : self.position + 1]
            self.position += 1
        start, level = self.position, 1
        ends = "[{}]" if opening == "{" else rf"{re.escape(opening)}|\n"
        for match in re.compile(ends).finditer(self._text, start, self._end):
            level += 1 if match[0] == "{" else -1
            if not level:
                self.position = match.end()
                return self._text[start : match.start()]
        self._budget.spend((self._end - start) // 10)
        raise UnclosedError

    def verbatim_until(self, command: str, name: str) -> str:
        """The file's text before `\\begin{name}` or `\\end{name}`, which is left to be read."""
        start = self.mark()
        while self._pending:  # The whole environment may have been a macro's argument.
            mark = self.mark()
            if self.next() == command and "".join(self.argument()) == name:
                self.rewind(mark)
                return ""
        self.rewind(start)
        pattern = re.compile(rf"{re.escape(command)} *\{{{re.escape(name)}\}}")
        if not (match := pattern.search(self._text, self.position, self._end)):
            self._budget.spend((self._end - self.position) // 100)
            raise UnclosedError
        self.position = match.start()
        return self._text[start[0] : match.start()]

    def end_after_line(self) -> None:
        """Let the file end with the present line, as `\\endinput` does."""
        start = len(self._text[: self.position].rstrip())
        if (end := self._text.find("\n", start)) >= 0:
            self._end = end
            self.position = min(self.position, end)

    def close(self) -> None:
        """Let the input end here."""
        self.position, self._pending = self._end, None

    def _patterns(self) -> tuple[re.Pattern[str], ...]:
        syntax = self._syntax
        return _patterns(syntax.letters, syntax.has_comments, syntax.short_verbatim)
