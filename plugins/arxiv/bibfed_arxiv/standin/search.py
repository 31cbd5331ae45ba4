"""arXiv's query language, with the repairs that its server makes unasked."""

import calendar
import datetime as dt
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from fnmatch import filter as matching
from typing import Any

from bibfed import Record
from bibfed.testing import Index, Phrase, spellings
from bibfed_arxiv.standin import papers

Hits = frozenset[int]

COLUMNS: dict[str, Callable[[Record], Any]] = {
    "ti": papers.title,
    "abs": lambda record: record.abstract,
    "co": lambda record: record.comment,
    "jr": papers.journal_ref,
    "rn": lambda record: Index.text(record.report_numbers),
    "au": lambda record: [author.name for author in record.authors],
    "cat": papers.categories,
    "doi": papers.dois,
    "id": lambda record: [papers.paper_id(record)],
    "submittedDate": papers.submitted,
    "lastUpdatedDate": papers.updated,
}
STOP_WORDS = frozenset(
    "a an and are as at be but by for if in into is it no not of on or such that the their then "
    "there these they this to was will with".split()
)
_TEXT_FIELDS = ("ti", "abs", "co", "jr", "rn")
_OPERATORS: dict[str, Callable[[Hits, Hits], Hits]] = {
    "AND": frozenset.intersection,
    "OR": frozenset.union,
    "ANDNOT": frozenset.difference,
}
_PREFIX = re.compile("(?:abs|all|au|cat|co|doi|id|jr|rn|submittedDate|ti|title):")
_TOKEN = re.compile(rf'"[^"]*"|[()]|{_PREFIX.pattern}|[^"()\s]+')
_RANGE = re.compile(r"submittedDate:\[([\d-]{4,14}) TO ([\d-]{4,14})\]")


class Refusal(Exception):
    """A request that arXiv answers with an error feed."""

    def __init__(self, message: str, status: int = 400, link: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.link = link


def server_error() -> Refusal:
    """The reply to several faults of the client, which reads like an outage."""
    return Refusal("The server encountered an internal error.", 500)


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
    for place, token in enumerate(_TOKEN.findall(query)):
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
            if prefix == "au:" and place == 1 and "_" in token:
                token = '"{}"'.format(token.strip('"').replace("_", " "))
            token = (prefix or scopes[-1]) + token
        prefix = None
        yield token


class Search:
    """One query, run on an index. `scores` counts the terms found in each paper's title."""

    def __init__(self, index: Index, query: str) -> None:
        self.scores: Counter[int] = Counter()
        self._index = index
        self._invalid = Refusal(f"Invalid query string: '{query}'")
        self._tokens = deque(["(", *rewrite(query), ")"])
        try:
            self.hits = self._operand()
        except (IndexError, RecursionError):
            raise self._invalid from None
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
        field, _, value = token.partition(":")
        if not value or re.search(r'(?<!\\)(\\\\)*\\"$', value):
            raise self._invalid
        quoted, value = value.startswith('"'), value.strip('"').strip()
        if field == "submittedDate":
            low, high = _minutes(value)
            return self._index.where(field, lambda time: low <= time <= high)
        if value.startswith(("*", "?")):
            raise Refusal("Query cannot start with a wildcard")
        if field != "all":
            return self._match(field, value, quoted)
        if STOP_WORDS.issuperset(Phrase(value.lower()).words):
            return frozenset()
        fields = (*_TEXT_FIELDS, "au", "cat", "doi", "id")
        return frozenset().union(*(self._match(each, value, quoted) for each in fields))

    def _match(self, field: str, value: str, quoted: bool) -> Hits:
        if field == "au":
            return self._author(value)
        if field == "id" and "/" in value:
            return frozenset()
        if field not in _TEXT_FIELDS:
            return self._index.having(field, value, wildcards=field != "doi")
        words = [word for word in Phrase(value).words if word.lower() not in STOP_WORDS]
        if not words:
            return frozenset()
        phrases = [value] if quoted else words
        hits = frozenset.intersection(
            *(self._index.where(field, Phrase(phrase).found_in) for phrase in phrases)
        )
        if field == "ti":
            self.scores.update(hits)
        return hits

    def _author(self, value: str) -> Hits:
        """Every word must be a whole word of one name, so an initial finds only an initial."""
        wanted = [form.split() for form in spellings(value) if form]

        def is_named(name: str) -> bool:
            words = " ".join(spellings(name)).split()
            return any(all(matching(words, word) for word in form) for form in wanted)

        return self._index.having_any("au", is_named)


def _minutes(value: str) -> tuple[dt.datetime, dt.datetime]:
    try:
        low, high = value.split(" TO ")
        if len(high) == 6:
            high += str(calendar.monthrange(int(high[:4]), int(high[4:]))[1])
        return _minute(low, "01010000"), _minute(high, "12312359").replace(second=59)
    except ValueError:
        raise server_error() from None


def _minute(digits: str, filler: str) -> dt.datetime:
    if not digits.isdigit() or len(digits) not in (4, 6, 8, 12, 13, 14):
        raise ValueError(digits)
    digits += filler[len(digits) - 4 :]
    return dt.datetime.fromisoformat(f"{digits[:8]}T{digits[8:12]}Z")
