"""What a difference between two similar titles means: a rewording, or another subject."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from difflib import SequenceMatcher

from bibfed.model.wordlists import NEGATIONS, SMALL_WORDS
from bibfed.resolver.spelling import is_contraction
from bibfed.resolver.symbols import SIGNS
from bibfed.resolver.titles import Similarity, Title, compare_titles, content_words

_CLAUSE_END = re.compile(r"[:;.?!]\s|\s[-–]+\s|—|\s\(")
# Words for what a paper does or offers, which never name the object that it is about.
_GENERIC = frozenset(
    """accurate algorithm analysis application approach assess bound calculate case characterize
    code compute consequence constrain derive detect determine discover effect efficient estimate
    evaluate evidence examine explore fast find framework guide identify impact implication improve
    infer influence insight introduce investigate lesson limit measure method model new novel
    observe overview package perspective precise predict probe property prospect rapid recommend
    result reveal review revisit robust role search simple strategy study technique test tool
    understand unveil update part paper""".split()
)
_ENDING = re.compile(r"(?:at)?(?:ions?|ors?|e[sd]?|ings?)|e?ments?|ies|ical|al|ic|ly|t?s|y")
# To a collaboration, a search, evidence and an observation are three papers.
_FINDINGS = frozenset(
    "bound constrain detect determine discover evidence improve limit measure new observe precise "
    "prospect search study test update".split()
)


def adds_a_clause(a: Title, b: Title) -> bool:
    """Whether one title is the other with a heading or a subtitle."""
    shorter, longer = sorted((a, b), key=lambda title: len(title.words))
    return any(
        compare_titles(shorter, Title(part)).equivalent
        for end in _CLAUSE_END.finditer(longer.text)
        for part in (longer.text[: end.start()], longer.text[end.end() :])
    )


def swaps_a_term(titles: Similarity, common: Container[str] = ()) -> bool:
    """Whether one term, letter, sign or opposite stands in the place of another, or has moved.

    `common` has words that both works are known to use, which therefore tell nothing.
    """
    gone: list[str] = []
    come: list[str] = []
    for old, new, _ in _changes(titles):
        is_replaced = content_words(old) and content_words(new)
        has_a_term = _own_terms(old, new, common) or _own_terms(new, old, common)
        if _is_opposite(old, new) or (is_replaced and has_a_term):
            return True
        gone += content_words(old)
        come += content_words(new)
    has_moved = not set(gone).isdisjoint(come)
    return has_moved or (_own_terms(gone, come, common) and _own_terms(come, gone, common))


def adds_a_qualifier(titles: Similarity, common: Container[str] = ()) -> bool:
    """Whether one title narrows a term of the other, as "tilted" does "magnetic fields"."""
    for old, new, following in _changes(titles):
        kept, added = sorted((old, new), key=lambda run: len(content_words(run)))
        is_inserted = content_words(following) and not content_words(kept)
        if is_inserted and _own_terms(added[-1:], (), common):
            return True
    return False


def both_have_own_terms(titles: Similarity, common: Container[str]) -> bool:
    """Whether each title, in whatever order, names something that the other does not."""
    ours, theirs = titles.sequences
    return _own_terms(ours, theirs, common) and _own_terms(theirs, ours, common)


def only_rephrases(titles: Similarity) -> bool:
    """Whether nothing is added, and only words that any paper might use are exchanged."""
    for old, new, _ in _changes(titles):
        gone, come = content_words(old), content_words(new)
        if not gone or len(gone) != len(come):
            return False
        if not all(
            _is_generic(word) and _stems(word).isdisjoint(_FINDING_STEMS) for word in gone + come
        ):
            return False
    return True


def _changes(titles: Similarity) -> list[tuple[Sequence[str], Sequence[str], Sequence[str]]]:
    """Each run of words that differs, as either title has it, and the word that follows it."""
    ours, theirs = sorted(titles.sequences, key=tuple)
    runs = SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
    return [
        (ours[start:end], theirs[other_start:other_end], ours[end : end + 1])
        for kind, start, end, other_start, other_end in runs
        if kind != "equal"
    ]


def _is_opposite(old: Sequence[str], new: Sequence[str]) -> bool:
    """Whether a change is of one letter for another, or only of signs and negations."""
    if len(old) == len(new) == 1 and len(old[0]) == len(new[0]) == 1:
        return True
    changed = {*old, *new} - SMALL_WORDS
    return bool(changed) and changed <= NEGATIONS | SIGNS


def _own_terms(ours: Sequence[str], theirs: Sequence[str], common: Container[str]) -> bool:
    """Whether we have a word that names something, and is no mere form of one of theirs."""
    return any(
        word not in common
        and not _is_generic(word)
        and not any(_is_form_of(word, other) for other in content_words(theirs))
        for word in content_words(ours)
    )


def _is_generic(word: str) -> bool:
    # A first part need not say so.
    return word == "1" or not _stems(word).isdisjoint(_GENERIC_STEMS)


def _is_form_of(word: str, other: str) -> bool:
    """Whether two words are inflections (lenses, lensing), or one is short for the other (vs)."""
    short, full = sorted((word, other), key=len)
    is_abbreviation = len(short) <= min(3, len(full) - 3) and is_contraction(short, full)
    return is_abbreviation or not _stems(word).isdisjoint(_stems(other))


def _stems(word: str) -> set[str]:
    """A word, and what is left of it without each common ending."""
    cuts = (word[:end] for end in range(4, len(word)) if _ENDING.fullmatch(word, end))
    return {word, *cuts}


_GENERIC_STEMS = frozenset(stem for word in _GENERIC for stem in _stems(word))
_FINDING_STEMS = frozenset(stem for word in _FINDINGS for stem in _stems(word))
