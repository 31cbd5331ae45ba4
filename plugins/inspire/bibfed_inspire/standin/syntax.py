"""INSPIRE's query syntax: no precedence, grouping from the right, and no error for bad input."""

import re
from collections.abc import Callable

Hits = frozenset[int]
Term = Callable[[str, str, bool], Hits]
"""The hits of a field, a value, and whether that was quoted."""

MOST_OPERANDS = 60
_KEYWORDS = "t|title|a|author|fa|cn|j|k|r|aff|tc|topcite|arxiv|doi|recid|de|date|jy"
_FIELD = re.compile(rf"(?i)((?:refersto|citedby):recid|[\w.]+):\s*|({_KEYWORDS})\s+(?=[^\s)])")
_QUOTED = re.compile(r'"([^"]*)"\s*')
_BARE = re.compile(r'(?i)([^"()]+?)\s*(?=\)|$|(?<=\s)(?:and|or|not)\s)')
_NOT = re.compile(r"(?i)not\s+")
_OPERATOR = re.compile(r"(?i)(and|or)\s+")
_OPEN, _CLOSE = re.compile(r"\(\s*"), re.compile(r"\)\s*")


class MalformedError(Exception):
    """The service would fall back to free text."""


class TooDeepError(Exception):
    """The service's parser would run out of stack."""


class Parser:
    def __init__(self, text: str, everything: Hits, term: Term) -> None:
        self._text = text.strip()
        self._at = 0
        self._everything = everything
        self._term = term

    def hits(self) -> Hits:
        found = self._statement(0)
        if self._at < len(self._text):
            raise MalformedError
        return found

    def _statement(self, depth: int) -> Hits:
        if depth > MOST_OPERANDS:
            raise TooDeepError
        left = self._expression(depth)
        if self._at == len(self._text) or self._text[self._at] == ")":
            return left
        operator = self._take(_OPERATOR)
        right = self._statement(depth + 1)
        return left | right if operator and operator[1].lower() == "or" else left & right

    def _expression(self, depth: int) -> Hits:
        if self._take(_NOT):
            return self._everything - self._expression(depth + 1)
        if self._take(_OPEN):
            found = self._statement(depth + 1)
            if not self._take(_CLOSE):
                raise MalformedError
            return found
        named = self._take(_FIELD)
        field = (named[1] or named[2]).lower() if named else ""
        if quoted := self._take(_QUOTED):
            if not field and ":" in quoted[1]:
                raise MalformedError
            return self._term(field, quoted[1], True)
        if bare := self._take(_BARE):
            return self._term(field, bare[1], False)
        raise MalformedError

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match
