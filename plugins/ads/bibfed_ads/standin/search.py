"""ADS's query language: parsing a query, and combining what its terms find."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from bibfed.testing import Phrase, unaccented
from bibfed_ads.standin.fields import (
    GROUPS,
    NAMES,
    SEARCHABLE,
    TOO_MANY_CLAUSES,
    Fields,
    Found,
    Hits,
    SolrError,
    Value,
)

MAX_CLAUSES = 1024
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<everything>\*:\*)
      | "(?P<phrase>(?:\\.|[^"\\])+)"
      | /(?P<pattern>(?:\\.|[^/\\])+)/
      | ~(?P<slop>[0-9]{1,9})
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
# The operators, loosest first. A blank binds looser than OR. NEAR is imitated as AND.
_LEVELS = (" ", "OR", "AND", "NOT", "NEAR")


class _Clause(NamedTuple):
    """What a part of a query finds. With no `hits`, as for a stop word, it drops out of the query.

    `word` is the text of a bare word.
    """

    hits: Hits | None
    excluded: bool = False
    word: str | None = None


class Search:
    """One query, run on an index.

    `scores` counts the terms found in each title; `phrases` are the terms to highlight. As in
    Lucene, an exclusion only takes away from its neighbours: `a OR -b` is `a` without `b`, and
    brackets that hold nothing but exclusions find nothing.
    """

    def __init__(self, fields: Fields, query: str) -> None:
        self.scores: Counter[int] = Counter()
        self.phrases: list[Phrase] = []
        self._fields = fields
        self._clauses = 0
        self._invalid = SolrError(f"SyntaxError: INVALID_SYNTAX_CANNOT_PARSE: {query}")
        self._tokens = deque([*map(_token, _TOKEN.finditer(query)), ("end", "")])
        try:
            hits, excluded, _ = self._chain(0, "", synonyms=True)
        except RecursionError as error:
            raise self._invalid from error
        if not self._take("end"):
            raise self._invalid
        hits = hits or frozenset()
        self.hits = fields.index.everything - hits if excluded else hits

    def _take(self, kind: str) -> bool:
        return self._tokens[0][0] == kind and bool(self._tokens.popleft())

    def _chain(self, level: int, field: str, synonyms: bool) -> _Clause:
        if level == len(_LEVELS):
            return self._clause(field, synonyms)
        operator = _LEVELS[level]
        clauses = [self._chain(level + 1, field, synonyms)]
        while self._tokens[0][0] not in (")", "end") if operator == " " else self._take(operator):
            clause = self._chain(level + 1, field, synonyms)
            clauses.append(_Clause(clause.hits, excluded=True) if operator == "NOT" else clause)
        if len(clauses) == 1:
            return clauses[0]
        return _combined(self._side_by_side(clauses) if operator == " " else clauses, operator)

    def _side_by_side(self, clauses: list[_Clause]) -> Iterator[_Clause]:
        """Bare words in a row find what has all of them, or has them as a phrase."""
        for _, group in groupby(clauses, lambda clause: clause.word is None):
            run = list(group)
            if len(words := [each.word for each in run if each.word]) < 2:
                yield from run
            else:
                phrase = self._term("", " ".join(words), 0, synonyms=True)
                yield _combined([_combined(run, "AND"), _Clause(phrase)], "OR")

    def _clause(self, field: str, synonyms: bool) -> _Clause:
        kind, text = self._tokens.popleft()
        match kind:
            case "-":
                return _Clause(self._clause(field, synonyms).hits, excluded=True)
            case "+" | "=":
                return self._clause(field, synonyms and kind == "+")._replace(word=None)
            case "field" if text.lower() in SEARCHABLE:
                return self._clause(text.lower(), synonyms)
            case "field":
                raise SolrError(f"undefined field {text}")
            case "function":
                follow = self._fields.citations if text == "citations" else self._fields.references
                return _Clause(follow(self._clause("", synonyms).hits or frozenset()))
            case "(":
                hits, excluded, _ = self._chain(0, field, synonyms)
                if self._take(")"):
                    return _Clause(frozenset() if excluded else hits)
            case "everything":
                return _Clause(self._counted([Found(self._fields.index.everything)]))
            case "range":
                low, _, high = (part.strip('"') for part in text.split())
                return _Clause(self._counted([Found(self._fields.between(field, low, high))]))
            case "pattern" if pattern := _pattern(text):
                return _Clause(self._matching(field, pattern))
            case "word":
                return _Clause(self._term(field, text, 0, synonyms), word=None if field else text)
            case "phrase":
                slop = int(self._tokens.popleft()[1]) if self._tokens[0][0] == "slop" else 0
                # A slop of 1 has no effect.
                return _Clause(self._term(field, text, slop if slop > 1 else 0, synonyms))
        raise self._invalid

    def _term(self, field: str, written: str, slop: int, synonyms: bool) -> Hits | None:
        if written == "*" and not field:
            return self._fields.index.everything
        if written.startswith(("*", "?")):
            raise SolrError(f"LEADING_WILDCARD_NOT_ALLOWED: {written}")
        if written.endswith("$"):
            raise SolrError(f"The last position cannot be searched for: {written}")
        if written.startswith("^") and field in ("", *NAMES):
            field, written = "first_author", written[1:]
            if len(written) <= 3:
                raise SolrError(TOO_MANY_CLAUSES)
        text = re.sub(r"\\(.)", r"\1", written)
        # Quoted or escaped, these signs make a regular expression of whatever can be read as one.
        if re.search(r"[\[{|^]", text) and (pattern := _pattern(text)):
            return self._matching(field, pattern)
        has_wildcards = bool(re.search("[*?]", re.sub(r"\\.", "", written)))
        value = Value(re.sub(r"\.(?=[*?])", "", text), has_wildcards, slop, synonyms)
        found = {name: self._fields.find(name, value) for name in GROUPS.get(field, (field,))}
        if "title" in found:
            self.scores.update(found["title"].hits or ())
        if any(
            found[name].hits for name in found.keys() & {"title", "abstract", "keyword", *NAMES}
        ):
            self.phrases.append(Phrase(unaccented(text), plurals=synonyms, acronyms=True))
        return self._counted(found.values())

    def _matching(self, field: str, pattern: re.Pattern[str]) -> Hits | None:
        names = GROUPS.get(field, (field,))
        return self._counted([Found(self._fields.matching(name, pattern)) for name in names])

    def _counted(self, found: Iterable[Found]) -> Hits | None:
        """The hits in any of the fields, once their clauses are counted against the limit."""
        left = [each for each in found if each.hits is not None]
        self._clauses += sum(each.clauses for each in left)
        if self._clauses > MAX_CLAUSES:
            raise SolrError(TOO_MANY_CLAUSES)
        return _combined((_Clause(each.hits) for each in left), "OR").hits


def _combined(clauses: Iterable[_Clause], operator: str) -> _Clause:
    left = [(hits, excluded) for hits, excluded, _ in clauses if hits is not None]
    if not left:
        return _Clause(None)
    wanted = [hits for hits, excluded in left if not excluded]
    unwanted = frozenset().union(*(hits for hits, excluded in left if excluded))
    if not wanted:
        return _Clause(unwanted, excluded=True)
    combine = frozenset.union if operator == "OR" else frozenset.intersection
    return _Clause(combine(*wanted) - unwanted)


def _pattern(text: str) -> re.Pattern[str] | None:
    """The text as a regular expression, or None if it is none. Lucene refuses some that are."""
    # Python reserves the doubled signs, and warns of them.
    if re.search(r"(?<!\\)(?:<|\|$|\[\[|\|\||&&|~~)|\[.*--", text):
        raise SolrError(f"Invalid regular expression: {text}")
    try:
        return re.compile(text)
    except (re.error, OverflowError):
        return None


def _token(match: re.Match[str]) -> tuple[str, str]:
    kind = match.lastgroup or ""
    text = match[kind]
    if kind in ("sign", "operator"):
        return text.split()[-1].upper().rstrip("0123456789"), text
    return kind, text
