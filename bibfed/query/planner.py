"""Deciding, for one source, what is sent and what is checked locally."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from bibfed.errors import BibfedError
from bibfed.model.identifier import Identifier
from bibfed.query.dialect import Dialect, express, is_too_long
from bibfed.query.render import Rendering, intersect, render
from bibfed.query.tree import (
    And,
    HasId,
    Native,
    Not,
    Or,
    Query,
    Text,
    all_of,
    alternatives,
    any_of,
    clauses,
    conjuncts,
)

# Splitting an OR keeps the source's own reading of its words, at a request per branch.
_MAX_BRANCHES = 6


class UnplannableError(BibfedError):
    """Neither the source nor a local check can decide the query. The text says why."""


@dataclass(frozen=True)
class Part:
    """One native search. Its hits that pass `check` are exactly those of `meaning` in `ids`."""

    meaning: Query
    query: str | None
    check: Query | None = None
    ids: tuple[Identifier, ...] = ()


def plan(query: Query, dialect: Dialect) -> list[Part]:
    """The searches whose union is the query. None are needed if nothing can match."""
    if isinstance(query, Native):
        return [Part(query, query.text)]
    terms = list(conjuncts(_nots_inward(query)))
    for index, term in enumerate(terms):
        listed = [each.identifier for each in alternatives(term) if isinstance(each, HasId)]
        if len(listed) == len(alternatives(term)) and (batches := dialect.id_lists(listed)):
            rest = terms[:index] + terms[index + 1 :]
            taken = {identifier for batch in batches for identifier in batch}
            left = [HasId("identifier", each) for each in listed if each not in taken]
            parts = [part for batch in batches for part in _parts(rest, dialect, tuple(batch))]
            return parts + (plan(all_of([*rest, any_of(left)]), dialect) if left else [])
    branches = _branches(terms, dialect)
    return [part for branch in branches for part in _parts(branch, dialect)]


def _nots_inward(query: Query) -> Query:
    """The same query with each NOT directly before a clause, by De Morgan's laws."""
    match query:
        case Not(And(operands)):
            return any_of(_nots_inward(~operand) for operand in operands)
        case Not(Or(operands)):
            return all_of(_nots_inward(~operand) for operand in operands)
        case And(operands):
            return all_of(map(_nots_inward, operands))
        case Or(operands):
            return any_of(map(_nots_inward, operands))
    return query


def _branches(terms: list[Query], dialect: Dialect) -> list[list[Query]]:
    """Split each OR whose local check would second-guess words that the source evaluates."""
    done: list[list[Query]] = []
    pending = [terms]
    while pending:
        branch = pending.pop(0)
        mixed = next((term for term in branch if _is_mixed(term, dialect)), None)
        if mixed is None:
            done.append(branch)
            continue
        rest = [term for term in branch if term is not mixed]
        exact, with_words, others = _sort_alternatives(mixed, dialect)
        groups = [exact, *([each] for each in with_words), others]
        pending += [[*rest, *conjuncts(any_of(group))] for group in groups if group]
        # If every alternative is exact, it is the OR itself that the dialect cannot express.
        if not (with_words or others) or len(done) + len(pending) > _MAX_BRANCHES:
            return [terms]
    return done


def _sort_alternatives(
    query: Query, dialect: Dialect
) -> tuple[list[Query], list[Query], list[Query]]:
    """The exact alternatives; the inexact ones that have words the source evaluates; the rest."""
    exact, with_words, others = [], [], []
    for each in alternatives(query):
        if render(each, dialect).exact:
            exact.append(each)
        elif _has_sent_words(each, dialect):
            with_words.append(each)
        else:
            others.append(each)
    return exact, with_words, others


def _is_mixed(term: Query, dialect: Dialect) -> bool:
    """Whether an OR needs a local check although the source evaluates some of its words."""
    if not isinstance(term, Or):
        return False
    return not render(term, dialect).exact and _has_sent_words(term, dialect)


def _has_sent_words(query: Query, dialect: Dialect) -> bool:
    texts = (clause for clause in clauses(query) if isinstance(clause, Text))
    return any(isinstance(express(text, dialect), str) for text in texts)


def _parts(
    terms: list[Query], dialect: Dialect, ids: tuple[Identifier, ...] = ()
) -> Iterator[Part]:
    """The searches for an AND of terms: one, unless it is too long or cannot be sent whole."""
    renderings = [render(term, dialect) for term in terms]
    if any(each.is_empty for each in renderings):
        return
    text, unsent = _native(terms, renderings, dialect)
    if text is None and not ids:
        text = dialect.everything
    too_long = is_too_long(text, dialect)
    if too_long or (text is None and not ids):
        widest = max(terms, key=lambda term: len(alternatives(term)))
        # Halving an OR that is a small part of a long query would not make the query fit.
        is_small = too_long and len(str(widest)) < len(str(all_of(terms))) / 8
        if isinstance(widest, Or) and not is_small:
            rest = [term for term in terms if term is not widest]
            middle = len(widest.operands) // 2
            for half in (widest.operands[:middle], widest.operands[middle:]):
                yield from _parts([*rest, *conjuncts(any_of(half))], dialect, ids)
            return
        if not too_long:
            _require_checkable(terms, dialect)
            raise UnplannableError(f"it cannot search for {all_of(terms)} alone; add words to find")
        text, unsent = _shortened(terms, renderings, dialect)
    _require_checkable(unsent, dialect)
    yield Part(all_of(terms), text, all_of(unsent) if unsent else None, ids)


def _native(
    terms: list[Query], renderings: list[Rendering], dialect: Dialect
) -> tuple[str | None, list[Query]]:
    """The native text for an AND of terms, if there is one, and the terms left to check."""
    whole = intersect([replace(each, exact=True) for each in renderings], dialect, widen=True)
    text = whole.text
    if text and whole.negated:
        text = dialect.without(dialect.everything, text) if dialect.everything else None
    if whole.text and not (text and whole.exact):
        return text, terms  # The dialect could not join them all, so none is known to hold.
    return text, [term for term, each in zip(terms, renderings, strict=True) if not each.exact]


def _shortened(
    terms: list[Query], renderings: list[Rendering], dialect: Dialect
) -> tuple[str, list[Query]]:
    """As `_native`, but with as many terms left to the local check as it takes to fit."""
    checkable = [
        index
        for index, term in enumerate(terms)
        if not isinstance(term, Native)
        and all(each.field in dialect.checkable for each in clauses(term))
    ]
    # Negations narrow a search least, so they go first. Then the text is cut from its end.
    spare = sorted(checkable, key=lambda index: renderings[index].negated)
    renderings = list(renderings)
    while len(spare) > 1:
        for _ in range(1 + len(spare) // 8):
            renderings[spare.pop()] = Rendering(None, exact=False)
        text, unsent = _native(terms, renderings, dialect)
        if text and not is_too_long(text, dialect):
            return text, unsent
    raise UnplannableError(
        f"the query is longer than the {dialect.max_length:,} bytes it takes; shorten it"
    )


def _require_checkable(terms: list[Query], dialect: Dialect) -> None:
    if any(isinstance(term, Native) for term in terms):
        raise UnplannableError("it cannot combine a native query with other conditions")
    unknown = [each for each in clauses(all_of(terms)) if each.field not in dialect.checkable]
    if unknown:
        # Name the clause that is to blame, not one that merely stands beside it.
        culprit = next((each for each in unknown if not render(each, dialect).exact), unknown[0])
        raise UnplannableError(
            f"it cannot evaluate {culprit} here, and its records do not say enough to check it"
        )
