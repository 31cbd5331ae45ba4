"""Running a query: its hits in order, or their counts for a facet."""

import json
import sqlite3
from array import array
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from bibfed import Author, Query
from bibfed_local.rows import Scope
from bibfed_local.sql import Compiler, Condition
from bibfed_local.terms import COLUMNS

SORT_COLUMNS = {
    "date": "date_start",
    "updated": "updated_start",
    "citations": "citations",
    "popularity": "reads",
}
_SAMPLE = 2000
_MOST_PROBED = 8
_WEIGHTS = {"title": 4, "keyword": 2}
_BM25 = f"bm25(terms, {', '.join(str(_WEIGHTS.get(column, 1)) for column in COLUMNS)})"


def hits(
    db: sqlite3.Connection,
    query: Query | None,
    scope: Scope,
    sort: str = "relevance",
    ascending: bool = False,
) -> "array[int]":
    """The ids of all hits. Relevance is BM25; among equals, the newer work is the better."""
    compiler = Compiler(db)
    condition = compiler.condition(query) if query is not None else Condition()
    tables, where = _selection(compiler, condition, scope)
    column = SORT_COLUMNS.get(sort, "date_start")
    keys = [f"{column} IS NULL", f"{column} {'ASC' if ascending else 'DESC'}"]
    if sort == "relevance" and compiler.ranked_terms:
        score = _BM25
        rare = _only_rare_term(db, compiler.ranked_terms)
        if rare or not condition.match:
            # Not every hit is scored by all its words. The LIMIT has SQLite score each just once.
            wanted = compiler.bind(rare or " OR ".join(compiler.ranked_terms))
            scores = f"SELECT rowid AS work, {_BM25} AS score FROM terms WHERE terms MATCH {wanted}"
            tables += f" LEFT JOIN ({scores} LIMIT -1) ON work = works.id"
            score = "ifnull(score, 0)"
        keys.insert(0, f"{score} {'DESC' if ascending else 'ASC'}")  # Lower is better in FTS5.
    keys.append(f"works.id {'ASC' if ascending else 'DESC'}")
    select = f"SELECT works.id FROM {tables} WHERE {where} ORDER BY {', '.join(keys)}"
    return array("q", (work for (work,) in db.execute(select, compiler.parameters)))


def _only_rare_term(db: sqlite3.Connection, terms: list[str]) -> str | None:
    """The term to rank by, if each of the others is in most works.

    BM25 gives those no weight, but only after counting them through the whole library.
    """
    if not 1 < len(terms) <= _MOST_PROBED:
        return None
    probe = f"SELECT rowid FROM terms WHERE terms MATCH ? LIMIT 1 OFFSET {_SAMPLE // 2}"
    reached = (db.execute(probe, (term,)).fetchone() for term in terms)
    rare = [term for term, row in zip(terms, reached, strict=True) if not row or row[0] > _SAMPLE]
    return rare[0] if len(rare) == 1 else None


def _selection(compiler: Compiler, condition: Condition, scope: Scope) -> tuple[str, str]:
    """The FROM and WHERE parts of a statement for a condition."""
    test = f"{scope.test('works.id')} AND {condition.test or 1}"
    if not condition.match:
        return "works", test
    # CROSS fixes the order: the index leads, and each of its hits is looked up.
    tables = "terms CROSS JOIN works ON +terms.rowid = works.id"
    return tables, f"terms MATCH {compiler.bind(condition.match)} AND {test}"


def _from_record(path: str) -> str:
    # With two paths the result is always a JSON array, whatever text the value holds.
    return f"(SELECT json_extract(record, '$.{path}', '$.none') FROM documents WHERE id = works.id)"


def _value(text: str) -> Any:
    return json.loads(text)[0]


def _names(authors: Iterable[dict[str, Any] | None]) -> list[str]:
    return [Author(a["family"], a.get("given"), a.get("suffix")).sort_name for a in authors if a]


FACETS: dict[str, tuple[str, Callable[[Any], Iterable[str | None]]]] = {
    "year": ("year", lambda year: [str(year)]),
    "type": ("type", lambda kind: [kind]),
    "category": ("categories", lambda lines: lines.split("\n")),
    "refereed": ("refereed", lambda flag: ["true" if flag else "false"]),
    "author": (_from_record("authors"), lambda text: _names(_value(text))),
    "first_author": (_from_record("authors[0]"), lambda text: _names([_value(text)])),
    "affiliation": (
        _from_record("authors"),
        lambda text: [each for author in _value(text) for each in author.get("affiliations", ())],
    ),
    "venue": (_from_record("venue"), lambda text: [_value(text)]),
    "keyword": (_from_record("keywords"), lambda text: _value(text) or ()),
}


def count(db: sqlite3.Connection, query: Query | None, scope: Scope, field: str) -> Counter[str]:
    """For each value of one of FACETS, how many hits have it."""
    expression, values = FACETS[field]
    compiler = Compiler(db)
    condition = compiler.condition(query) if query is not None else Condition()
    tables, where = _selection(compiler, condition, scope)
    found = db.execute(f"SELECT {expression} FROM {tables} WHERE {where}", compiler.parameters)
    return Counter(
        value for (cell,) in found if cell is not None for value in set(values(cell)) if value
    )
