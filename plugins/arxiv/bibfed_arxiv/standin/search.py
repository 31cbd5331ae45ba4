"""arXiv's query language, with the repairs that its server makes unasked."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterator

from bibfed.testing import Index
from bibfed_arxiv.standin.errors import ApiError, server_error
from bibfed_arxiv.standin.fields import Hits, find

_OPERATORS: dict[str, Callable[[Hits, Hits], Hits]] = {
    "AND": frozenset.intersection,
    "OR": frozenset.union,
    "ANDNOT": frozenset.difference,
}
_PREFIX = re.compile("(?:abs|all|au|cat|co|doi|id|jr|rn|submittedDate|ti|title):")
_TOKEN = re.compile(rf'"[^"]*"|[()]|{_PREFIX.pattern}|[^"()\s]+')
_RANGE = re.compile(r"submittedDate:\[([\d-]{4,14}) TO ([\d-]{4,14})\]")


def rewrite(query: str) -> list[str]:
    """The query as brackets, operators and `prefix:value` terms, with OR in every gap."""
    query = query.replace("lastUpdatedDate:", "submittedDate:")
    tokens: list[str] = []
    for token in _prefixed(_RANGE.sub(r'submittedDate:"\1 TO \2"', query)):
        previous = tokens[-1] if tokens else "("
        if token in _OPERATORS and previous in _OPERATORS:
            tokens.pop()
        elif token not in (")", *_OPERATORS) and previous not in ("(", *_OPERATORS):
            tokens.append("OR")
        tokens.append(token)
    return tokens


def _prefixed(query: str) -> Iterator[str]:
    scopes = ["all:"]
    prefix = None
    tokens = _TOKEN.findall(query)
    for token in tokens:
        if _PREFIX.fullmatch(token):
            prefix = token.replace("title", "ti")
            continue
        if token == "(":
            scopes.append(prefix or scopes[-1])
        elif token == ")":
            scopes = scopes[:-1] or scopes
        elif token == "NOT":
            token = "ANDNOT"
        elif token not in _OPERATORS:
            # A bug of the server's: an underscore in the first term overwrites every name.
            if prefix == "au:" and "_" in tokens[1]:
                token = '"{}"'.format(tokens[1].strip('"').replace("_", " "))
            token = (prefix or scopes[-1]) + token
        prefix = None
        yield token


class Search:
    """One query, run on an index. `scores` counts the terms found in each paper's title."""

    def __init__(self, index: Index, query: str) -> None:
        self.scores: Counter[int] = Counter()
        self._index = index
        self._invalid = ApiError(f"Invalid query string: '{query}'")
        self._tokens = deque(["(", *rewrite(query), ")"])
        try:
            self.hits = self._operand()
        except (IndexError, RecursionError) as error:
            raise self._invalid from error
        if self._tokens:
            raise self._invalid

    def _operand(self) -> Hits:
        token = self._tokens.popleft()
        if token == "ANDNOT":
            if self._tokens[0] == "(" or self._tokens[1] != ")":
                raise server_error()
            return self._index.everything - self._operand()
        if token != "(":
            return self._term(token)
        # There is no precedence: operators group to the right.
        pending = []
        hits = self._operand()
        while (operator := self._tokens.popleft()) != ")":
            pending.append((hits, operator))
            hits = self._operand()
        for left, operator in reversed(pending):
            hits = _OPERATORS[operator](left, hits)
        return hits

    def _term(self, token: str) -> Hits:
        prefix, _, value = token.partition(":")
        if not value or re.search(r'(?<!\\)(\\\\)*\\"$', value):
            raise self._invalid
        if prefix in ("ti", "all"):
            self.scores.update(find(self._index, "ti", value))
        return find(self._index, prefix, value)
