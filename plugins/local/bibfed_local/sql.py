"""Compiling a query to SQL that selects exactly the works which `Query.matches` accepts.

The full-text index decides what it can. Where it can only narrow the candidates, as for initials,
bibfed's own evaluation is called from within the statement. Values are bound, and words reach
FTS5 only as quoted runs of letters and digits.
"""

import json
import math
import re
import sqlite3
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from bibfed import Author, Query, Record
from bibfed.plugin import (
    And,
    Dates,
    Flag,
    HasId,
    Name,
    Not,
    Numbers,
    Or,
    Tag,
    Text,
    fold,
    name_forms,
    word_forms,
    words,
)
from bibfed_local import places, rows
from bibfed_local.terms import BREAK, SEARCHED_BY_ANY

# With more plural forms or wildcard matches than this, the records are read and checked.
_MOST_PHRASES = 64
_MOST_WORDS = 1000
# SQLite limits how deep and how wide an expression may be.
_DEEPEST = 8
_WIDEST = 40

_RECORD = "(SELECT record FROM documents WHERE id = works.id)"


class Condition(NamedTuple):
    """The works that `match`, an FTS5 expression, finds and that pass `test`, in SQL."""

    match: str | None = None
    test: str | None = None


class Compiler:
    """Compiles the parts of one statement, and gathers its `parameters`."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._has_places = places.exists(db)
        self._checks: list[Callable[[str], bool]] = []
        self.parameters: dict[str, Any] = {}
        self.ranked_terms: list[str] = []
        """FTS5 expressions for the words that count towards relevance."""
        db.create_function("passes", 2, lambda check, value: self._checks[check](value))

    def bind(self, value: Any) -> str:
        """Add a value to the parameters, and return its placeholder."""
        name = f"p{len(self.parameters)}"
        self.parameters[name] = value
        return f":{name}"

    def condition(self, query: Query, depth: int = 0) -> Condition:
        """The condition that selects a query's hits."""
        if depth > _DEEPEST:
            return Condition(test=self._by_record(query))
        match query:
            case And(operands):
                return self._all(operands, depth + 1)
            case Or(operands):
                return self._any(operands, depth + 1)
            case Not(operand):
                return Condition(test=f"NOT {self._sql(self._unranked(operand, depth + 1))}")
            case Text():
                return self._text(query)
            case Name():
                return self._name(query)
        return Condition(test=self._column(query))

    def _all(self, operands: Sequence[Query], depth: int) -> Condition:
        kept = [self.condition(each, depth) for each in operands if not isinstance(each, Not)]
        match = _joined("AND", [each.match for each in kept if each.match])
        tests, excluded = [each.test for each in kept if each.test], []
        for operand in (each.operand for each in operands if isinstance(each, Not)):
            dropped = self._unranked(operand, depth)
            if match and dropped.match and not dropped.test:
                excluded.append(dropped.match)
            else:
                tests.append(f"NOT {self._sql(dropped)}")
        if excluded:
            match = f"({match} NOT {_joined('OR', excluded)})"
        # Tests that call Python go last, so that the cheap ones spare them most rows.
        return Condition(match, _joined("AND", sorted(tests, key=lambda test: "passes(" in test)))

    def _any(self, operands: Sequence[Query], depth: int) -> Condition:
        parts = [self.condition(each, depth) for each in operands if not isinstance(each, HasId)]
        if keys := [each.identifier.key for each in operands if isinstance(each, HasId)]:
            parts.append(Condition(test=self._has(keys)))
        matches = [each.match for each in parts if each.match]
        match = _joined("OR", matches) if len(matches) == len(parts) else None
        tested = [each for each in parts if each.test]
        if not tested:
            return Condition(match)
        if plain := _joined("OR", [each.match for each in parts if each.match and not each.test]):
            tested.insert(0, Condition(plain))
        return Condition(match, _joined("OR", list(map(self._sql, tested))))

    def _unranked(self, query: Query, depth: int) -> Condition:
        """The condition for a negated query, whose words must not count towards relevance."""
        before = len(self.ranked_terms)
        condition = self.condition(query, depth)
        del self.ranked_terms[before:]
        return condition

    def _sql(self, condition: Condition) -> str:
        """A condition as one SQL test."""
        tests = [condition.test] if condition.test else []
        if condition.match:
            found = f"SELECT rowid FROM terms WHERE terms MATCH {self.bind(condition.match)}"
            # The plus keeps SQLite from running the outer search once for each of these rows.
            tests.insert(0, f"+works.id IN ({found})")
        return f"({' AND '.join(tests)})"

    def _text(self, text: Text) -> Condition:
        columns = " ".join(SEARCHED_BY_ANY) if text.field == "any" else text.field
        if text.wildcard:
            terms, exact = self._wildcard(text.value)
        elif text.field == "venue":
            # Either side may be abbreviated, so the index can only narrow by the words' starts.
            long = [word for word in words(text.value) if len(word) > 3 and word.isalpha()]
            starts = ['"' + word[: 1 if word[0] in "jrz" else 2] + '"*' for word in long]
            terms, exact = _joined("AND", starts), False
        else:
            terms, exact = _phrase(words(text.value))
        match = terms and f"{{{columns}}} : {terms}"
        if match:
            self.ranked_terms.append(match)
        return Condition(match, None if exact else self._by_record(text))

    def _name(self, name: Name) -> Condition:
        """Narrow by the family name's last word, which every match has, then check the authors."""
        if name.wildcard:
            terms, last_words = self._wildcard(name.family.rpartition("-")[2] or "*")[0], set()
        else:
            last_words = {words(spelling)[-1] for spelling in name_forms(name.family)}
            terms = _one_of(sorted(last_words))
        path = "$.authors[0]" if name.field == "first_author" else "$.authors"
        test = self._call(_author_check(name, last_words), f"json_extract({_RECORD}, '{path}')")
        return Condition(terms and f"{{author spelling}} : {terms}", test)

    def _wildcard(self, value: str) -> tuple[str | None, bool]:
        """FTS5 terms for a pattern, and whether they find no more than it does."""
        pattern = fold(value)
        prefix = re.split(r"[*?]", pattern)[0]
        by_prefix = f'"{prefix}"*' if prefix and words(prefix) == [prefix] else None
        if by_prefix and pattern == f"{prefix}*":
            return by_prefix, True
        found = self._db.execute(
            "SELECT term FROM vocabulary WHERE term >= ? AND term < ? AND term GLOB ? AND term != ?"
            " LIMIT ?",
            (prefix, f"{prefix}\U0010ffff", pattern, BREAK, _MOST_WORDS + 1),
        ).fetchall()
        if len(found) > _MOST_WORDS:
            return by_prefix, False
        # FTS5 cannot express an empty set, so ask for a token that is never indexed.
        return _one_of([term for (term,) in found] or [BREAK * 2]), True

    def _column(self, clause: Query) -> str:
        """The SQL test for a clause that the full-text index has no part in."""
        match clause:
            case HasId(_, identifier):
                return self._has([identifier.key])
            case Tag("type", value):
                return f"type IS {self.bind(value)}"
            case Tag(field, value) if field in places.FIELDS:
                return self._place(clause, places.key(field, value))
            case Tag("bibstem"):
                return f"({self._has_scheme('bibcode')} AND {self._by_record(clause)})"
            case Tag("orcid", value):
                return f"(instr({_RECORD}, {self.bind(value)}) AND {self._by_record(clause)})"
            case Tag("primary_category"):
                return self._by_fields(clause, "primary_category")
            case Tag("category", value) if "*" in value or "?" in value:
                check = lru_cache(4096)(
                    lambda lines: clause.matches(Record(categories=lines.split("\n")[1:-1]))
                )
                return self._call(check, "categories")
            case Tag("category", value):
                forms = (self.bind(f"%\n{value}{end}%") for end in "\n.")
                return f"({' OR '.join(f'categories LIKE {form}' for form in forms)})"
            case Flag(_, value):
                return f"refereed IS {self.bind(value)}"
            case Numbers(_, low, high):
                return self._overlaps("citations", "citations", low, high)
            case Dates(field, low, high):
                columns = ("date_start", "date_end")
                columns = columns if field == "date" else ("updated_start", "updated_end")
                return self._overlaps(*columns, rows.span(low)[0], rows.span(high)[1])
        return self._by_record(clause)

    def _place(self, clause: Query, key: str | None) -> str:
        """The SQL test for a volume or page."""
        test = self._by_fields(clause, "volume", "pages", "journal_ref")
        if key is None or not self._has_places:
            return test
        return f"(works.id IN (SELECT work FROM places WHERE place = {self.bind(key)}) AND {test})"

    def _overlaps(self, start: str, end: str, low: int | None, high: int | None) -> str:
        # A missing value must give false and not NULL, or NOT would drop the work too.
        tests = [f"{start} IS NOT NULL"]
        tests += [] if low is None else [f"{end} >= {self.bind(low)}"]
        tests += [] if high is None else [f"{start} <= {self.bind(high)}"]
        return f"({' AND '.join(tests)})"

    def _has(self, keys: list[str]) -> str:
        listed = self.bind(json.dumps(list(map(rows.storable, keys)), ensure_ascii=False))
        handles = f"SELECT value FROM json_each({listed})"
        return f"works.id IN (SELECT work FROM handles WHERE handle IN ({handles}))"

    def _has_scheme(self, scheme: str) -> str:
        first, last = self.bind(f"{scheme}:"), self.bind(f"{scheme};")
        return f"works.id IN (SELECT work FROM handles WHERE handle BETWEEN {first} AND {last})"

    def _by_fields(self, query: Query, *fields: str) -> str:
        """An SQL test that evaluates a query on some text fields of the stored record."""

        @lru_cache(maxsize=4096)
        def check(values: str) -> bool:
            return query.matches(Record(**dict(zip(fields, json.loads(values), strict=False))))

        # With two paths or more the result is always a JSON array.
        paths = ", ".join(f"'$.{field}'" for field in (*fields, "none"))
        return self._call(check, f"json_extract({_RECORD}, {paths})")

    def _by_record(self, query: Query) -> str:
        """An SQL test that evaluates a query on the whole stored record."""
        return self._call(lambda text: query.matches(rows.parse(text)), _RECORD)

    def _call(self, check: Callable[[str], bool], argument: str) -> str:
        """An SQL test that calls a Python function."""
        self._checks.append(check)
        return f"passes({len(self._checks) - 1}, {argument})"


def _phrase(found: list[str]) -> tuple[str | None, bool]:
    """FTS5 terms for a phrase in all its forms, and whether they find no more than it does."""
    forms = [word_forms(word) for word in found]
    if math.prod(map(len, forms)) <= _MOST_PHRASES:
        return _one_of(" ".join(phrase) for phrase in product(*forms)), True
    return _joined("AND", [_one_of(each) for each in dict.fromkeys(forms)]), False


def _one_of(phrases: Iterable[str]) -> str:
    return "(" + " OR ".join(f'"{phrase}"' for phrase in phrases) + ")"


def _joined(operator: str, parts: list[str]) -> str | None:
    """The parts joined by an operator, in groups narrow enough for SQLite."""
    while len(parts) > 1:
        groups = (parts[start : start + _WIDEST] for start in range(0, len(parts), _WIDEST))
        parts = [f"({f' {operator} '.join(group)})" for group in groups]
    return parts[0] if parts else None


def _author_check(name: Name, last_words: set[str]) -> Callable[[str | None], bool]:
    """A test of the JSON of one author or of a list, quick to pass over unlikely names."""

    @lru_cache(maxsize=65_536)
    def is_named(family: str, given: str | None, suffix: str | None, group: bool) -> bool:
        author = Author(family, given, suffix, is_collaboration=group)
        return name.matches(Record(authors=(author,)))

    def may_be(text: str) -> bool:
        return not (last_words and text.isascii()) or any(w in text.lower() for w in last_words)

    def check(text: str | None) -> bool:
        found = json.loads(text or "[]")
        return any(
            is_named(a["family"], a.get("given"), a.get("suffix"), "is_collaboration" in a)
            for a in (found if isinstance(found, list) else [found])
            if may_be(a["name"])
        )

    return check
