"""ADS's query language."""

import re
from collections import Counter, deque
from typing import NamedTuple

from bibfed.testing import Index, Phrase
from bibfed_ads.standin import fields
from bibfed_ads.standin.fields import Hits, SolrError

MAX_CLAUSES = 1024
MAX_PHRASE = 500
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<everything>\*:\*)
      | "(?P<phrase>(?:\\.|[^"\\])+)"
      | \[\s*(?P<range>[^\s\]]+\s+TO\s+[^\s\]]+)\s*\]
      | (?P<function>citations|references)(?=\()
      | (?P<field>[A-Za-z_]+):
      | (?P<sign>[-+=()])
      | (?P<operator>(?i:AND\s+NOT|AND|OR|NOT|NEAR\d*))(?![^\s()"])
      | (?P<word>(?:\\.|[^\s()\[\]{}!:~^"\\,=\#;/])+)
      | (?P<stray>\S)
    )""",
    re.VERBOSE | re.DOTALL,
)
# Loosest first. A blank binds looser than OR. NEAR is imitated as AND.
_LEVELS = (" ", "OR", "AND", "NOT", "NEAR")


class _Clause(NamedTuple):
    hits: Hits
    excluded: bool = False


class Search:
    """One query, run on an index.

    `scores` counts the terms found in each title; `phrases` are the terms to highlight. As in
    Lucene, an exclusion only takes away from its neighbours: `a OR -b` is `a` without `b`, and
    brackets that hold nothing but exclusions find nothing.
    """

    def __init__(self, index: Index, query: str) -> None:
        self.scores: Counter[int] = Counter()
        self.phrases: list[Phrase] = []
        self._index = index
        self._invalid = SolrError(f"SyntaxError: INVALID_SYNTAX_CANNOT_PARSE: {query}")
        self._tokens = deque(map(_token, _TOKEN.finditer(query)))
        if sum(kind in ("word", "phrase") for kind, _ in self._tokens) > MAX_CLAUSES:
            raise SolrError(f"too many boolean clauses; maxClauseCount is set to {MAX_CLAUSES}")
        self._tokens.append(("end", ""))
        try:
            hits, excluded = self._chain(0, "", exact=False)
        except RecursionError:
            raise self._invalid from None
        if not self._take("end"):
            raise self._invalid
        self.hits = index.everything - hits if excluded else hits

    def _take(self, kind: str) -> bool:
        return self._tokens[0][0] == kind and bool(self._tokens.popleft())

    def _chain(self, level: int, field: str, exact: bool) -> _Clause:
        if level == len(_LEVELS):
            return self._clause(field, exact)
        operator = _LEVELS[level]
        clauses = [self._chain(level + 1, field, exact)]
        while self._tokens[0][0] not in (")", "end") if operator == " " else self._take(operator):
            clause = self._chain(level + 1, field, exact)
            clauses.append(_Clause(clause.hits, clause.excluded or operator == "NOT"))
        if len(clauses) == 1:
            return clauses[0]
        wanted = [hits for hits, excluded in clauses if not excluded]
        unwanted = frozenset().union(*(hits for hits, excluded in clauses if excluded))
        if not wanted:
            return _Clause(unwanted, excluded=True)
        combine = frozenset.union if operator == "OR" else frozenset.intersection
        return _Clause(combine(*wanted) - unwanted)

    def _clause(self, field: str, exact: bool) -> _Clause:
        kind, text = self._tokens.popleft()
        match kind:
            case "-" | "NOT":
                return _Clause(self._clause(field, exact).hits, excluded=True)
            case "+" | "=":
                return self._clause(field, exact or kind == "=")
            case "field" if text.lower() in fields.SEARCHABLE:
                return self._clause(text.lower(), exact)
            case "field":
                raise SolrError(f"undefined field {text}")
            case "function":
                follow = fields.citations if text == "citations" else fields.references
                return _Clause(follow(self._index, self._clause("", exact).hits))
            case "(":
                hits, excluded = self._chain(0, field, exact)
                if self._take(")"):
                    return _Clause(frozenset() if excluded else hits)
            case "everything":
                return _Clause(self._index.everything)
            case "range":
                low, _, high = (part.strip('"') for part in text.split())
                return _Clause(fields.between(self._index, field, low, high))
            case "word" | "phrase":
                return _Clause(self._term(field, text, exact))
        raise self._invalid

    def _term(self, field: str, value: str, exact: bool) -> Hits:
        if value == "*" and not field:
            return self._index.everything
        if value.startswith(("*", "?")):
            raise SolrError(f"LEADING_WILDCARD_NOT_ALLOWED: {value}")
        if len(value) > MAX_PHRASE:
            raise SolrError(f"A phrase is longer than {MAX_PHRASE} characters")
        phrase = fields.phrase(value, exact=exact)
        names = fields.GROUPS.get(field, (field,))
        if not set(names).isdisjoint(fields.TEXT + fields.NAMES):
            self.phrases.append(phrase)
        hits: Hits = frozenset()
        for name in names:
            if name in fields.TEXT:
                found = self._index.where(f"text {name}", phrase.found_in)
            elif name == "year" and not field and not re.fullmatch("[0-9]{4}", value):
                continue
            else:
                found = fields.find(self._index, name, value, exact=exact)
            if name == "title":
                self.scores.update(found)
            hits |= found
        return hits


def _token(match: re.Match[str]) -> tuple[str, str]:
    kind = match.lastgroup or ""
    text = match[kind]
    if kind in ("sign", "operator"):
        return text.split()[-1].upper().rstrip("0123456789"), text
    return kind, text
