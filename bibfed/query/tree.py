"""The query tree. `str()` of any node is query text that parses back to the same meaning."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bibfed.errors import QueryError
from bibfed.model.dates import PartialDate
from bibfed.model.identifier import Identifier

if TYPE_CHECKING:
    from bibfed.model.record import Record

MAX_DEPTH = 50
MAX_LENGTH = 200_000
MAX_VALUE_LENGTH = 2_000


class Query:
    """A condition on works. Combine with `&`, `|` and `~`; a string operand is query text."""

    def __and__(self, other: Query | str) -> Query:
        return all_of([self, as_query(other)])

    def __rand__(self, other: str) -> Query:
        return as_query(other) & self

    def __or__(self, other: Query | str) -> Query:
        return any_of([self, as_query(other)])

    def __ror__(self, other: str) -> Query:
        return as_query(other) | self

    def __invert__(self) -> Query:
        return self.operand if isinstance(self, Not) else Not(self)

    def __bool__(self) -> bool:
        raise QueryError("Combine queries with &, | and ~, not with and, or and not.")

    def __repr__(self) -> str:
        return f"<Query {self}>"

    def matches(self, record: Record) -> bool:
        """Whether a record meets the condition, judged on its own fields alone."""
        from bibfed.query.evaluate import matches

        return matches(self, record)


@dataclass(frozen=True, repr=False)
class And(Query):
    """Every operand holds."""

    operands: tuple[Query, ...]

    def __str__(self) -> str:
        return " AND ".join(map(_bracketed, self.operands))


@dataclass(frozen=True, repr=False)
class Or(Query):
    """At least one operand holds."""

    operands: tuple[Query, ...]

    def __str__(self) -> str:
        return " OR ".join(map(_bracketed, self.operands))


@dataclass(frozen=True, repr=False)
class Not(Query):
    """The operand does not hold."""

    operand: Query

    def __str__(self) -> str:
        return f"NOT {_bracketed(self.operand)}"


@dataclass(frozen=True, repr=False)
class Clause(Query):
    """A condition on one field."""

    field: str


@dataclass(frozen=True, repr=False)
class Text(Clause):
    """A word or phrase in `any`, `title`, `abstract`, `affiliation`, `keyword`, `venue`,
    `comment`, `report_number` or `full`. With `wildcard`, it is one word of letters, digits, `*`
    and `?`; without, every character is the user's text."""

    value: str
    wildcard: bool = False

    def __str__(self) -> str:
        return f"{self.field}:{self.value if self.wildcard else _quoted(self.value)}"


@dataclass(frozen=True, repr=False)
class Name(Clause):
    """An `author` or `first_author`. `wildcard` is as for Text, and applies to `family`."""

    family: str
    given: str | None = None
    is_collaboration: bool = False
    wildcard: bool = False

    def __str__(self) -> str:
        if self.wildcard:
            return f"{self.field}:{self.family}"
        lone = not self.given and (self.is_collaboration or " " not in self.family)
        name = self.family if lone else f"{self.family}, {self.given or ''}".strip()
        return f"{self.field}:{_quoted(name)}"


@dataclass(frozen=True, repr=False)
class Tag(Clause):
    """A value that is matched whole: a `type`, `orcid`, `database`, `bibstem`, `volume`, first
    `page`, `category` or `primary_category`. In the last two an archive covers its categories, and
    `*` and `?` are wildcards."""

    value: str

    def __str__(self) -> str:
        return f"{self.field}:{self.value}"


@dataclass(frozen=True, repr=False)
class Dates(Clause):
    """`date`, `updated` or `added` from the start of `low` to the end of `high`. None is open."""

    low: PartialDate | None
    high: PartialDate | None

    def __str__(self) -> str:
        return f"{self.field}:{_span(self.low, self.high)}"


@dataclass(frozen=True, repr=False)
class Numbers(Clause):
    """`citations` from `low` to `high`, inclusive. None is an open end."""

    low: int | None
    high: int | None

    def __str__(self) -> str:
        return f"{self.field}:{_span(self.low, self.high)}"


@dataclass(frozen=True, repr=False)
class Flag(Clause):
    """`refereed` is `value`."""

    value: bool

    def __str__(self) -> str:
        return f"{self.field}:{str(self.value).lower()}"


@dataclass(frozen=True, repr=False)
class HasId(Clause):
    """The work has an `identifier`."""

    identifier: Identifier

    def __str__(self) -> str:
        return f"identifier:{_quoted(f'{self.identifier.scheme}:{self.identifier}')}"


@dataclass(frozen=True, repr=False)
class Native(Query):
    """Text in one source's own language. Only plans for that source hold it."""

    text: str

    def __str__(self) -> str:
        return self.text


def all_of(operands: Iterable[Query]) -> Query:
    flat = tuple(part for operand in operands for part in conjuncts(operand))
    return flat[0] if len(flat) == 1 else And(flat)


def any_of(operands: Iterable[Query]) -> Query:
    flat = tuple(part for operand in operands for part in alternatives(operand))
    return flat[0] if len(flat) == 1 else Or(flat)


def conjuncts(query: Query) -> tuple[Query, ...]:
    """The operands of an AND; any other query alone."""
    return query.operands if isinstance(query, And) else (query,)


def alternatives(query: Query) -> tuple[Query, ...]:
    """The operands of an OR; any other query alone."""
    return query.operands if isinstance(query, Or) else (query,)


def clauses(query: Query) -> Iterator[Clause]:
    """The leaves of a tree, which is refused if it is nested too deeply to work on."""
    pending = [(query, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > 3 * MAX_DEPTH:
            raise QueryError(f"The query is nested more than {MAX_DEPTH} deep. Flatten it.")
        if isinstance(node, Clause):
            yield node
        elif isinstance(node, Not):
            pending.append((node.operand, depth + 1))
        elif isinstance(node, And | Or):
            pending.extend((operand, depth + 1) for operand in reversed(node.operands))


def as_query(query: Query | str) -> Query:
    if isinstance(query, Query):
        return query
    if not isinstance(query, str):
        raise QueryError(f"A query is text or is built with Q, not {type(query).__name__}.")
    from bibfed.query.parser import parse

    return parse(query)


def _bracketed(query: Query) -> str:
    return f"({query})" if isinstance(query, And | Or) else str(query)


def _quoted(value: str) -> str:
    if value.isalnum() and value not in ("AND", "OR", "NOT", "ANDNOT"):
        return value
    return '"' + re.sub(r'["“”\\]', r"\\\g<0>", value) + '"'


def _span(low: object, high: object) -> str:
    if low == high:
        return str(low)
    return "..".join("" if end is None else str(end) for end in (low, high))
