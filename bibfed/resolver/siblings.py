"""Telling a team's paper on another object from the same paper under a revised title."""

from __future__ import annotations

import re
from difflib import SequenceMatcher

from bibfed.resolver.titles import SMALL_WORDS, Title, lacking
from bibfed.resolver.venues import spells

_NEGATIONS = frozenset("non not no anti without".split())
# These say what a paper does or offers, and never which object it is about.
_GENERIC = frozenset(
    """accurate algorithm analysis application approach assess bound calculate case characterize
    code compute consequence constrain derive detect determine discover effect efficient estimate
    evaluate evidence examine explore fast find framework guide identify impact implication improve
    infer influence insight introduce investigate lesson limit measure method model new novel
    observe overview package perspective precise predict probe property prospect rapid recommend
    result reveal review revisit robust role search simple strategy study technique test tool
    understand unveil update""".split()
)
_ENDING = re.compile(r"(?:at)?(?:ions?|ors?|e[sd]?|ings?)|e?ments?|ies|ical|al|ic|ly|t?s|y")
# The words of a name such as Ursa Minor.
_NAME = 2


def has_swapped_word(a: Title, b: Title) -> bool:
    """Whether one name, letter or opposite stands in the place of another: Fornax, Sculptor."""
    ours, theirs = sorted((a, b), key=lambda title: title.sequence)
    only_ours, only_theirs = set(lacking(ours, theirs)), set(lacking(theirs, ours))
    matcher = SequenceMatcher(None, ours.sequence, theirs.sequence, autojunk=False)
    replaced = []
    for kind, start, end, other_start, other_end in matcher.get_opcodes():
        if kind == "equal":
            continue
        old, new = ours.sequence[start:end], theirs.sequence[other_start:other_end]
        if _is_opposite(old, new, only_ours | only_theirs):
            return True
        gone, come = only_ours.intersection(old), only_theirs.intersection(new)
        if gone and come:
            replaced.append((gone, come))
    # Longer changes are a rewording.
    return all(max(map(len, pair)) <= _NAME for pair in replaced) and any(
        _renames(gone, come) for gone, come in replaced
    )


def _is_opposite(old: tuple[str, ...], new: tuple[str, ...], unshared: set[str]) -> bool:
    """Whether a change is of one letter for another, or only adds a negation."""
    if len(old) == len(new) == 1 and len(old[0]) == len(new[0]) == 1:
        return True
    changed = {*old, *new} - SMALL_WORDS
    return bool(changed) and changed <= _NEGATIONS & unshared


def _renames(gone: set[str], come: set[str]) -> bool:
    """Whether each side has a word of its own, which is no mere synonym or form of the other's."""
    return all(
        any(
            _stems(word).isdisjoint(_GENERIC_STEMS)
            and not any(_is_form_of(word, other) for other in others)
            for word in words
        )
        for words, others in ((gone, come), (come, gone))
    )


def _is_form_of(word: str, other: str) -> bool:
    """Whether two words are inflections (lenses, lensing), or one is short for the other (vs)."""
    short, full = sorted((word, other), key=len)
    is_abbreviation = len(short) <= min(3, len(full) - 3) and spells(short, full)
    return is_abbreviation or not _stems(word).isdisjoint(_stems(other))


def _stems(word: str) -> set[str]:
    cuts = (word[:end] for end in range(4, len(word)) if _ENDING.fullmatch(word, end))
    return {word, *cuts}


_GENERIC_STEMS = frozenset(stem for word in _GENERIC for stem in _stems(word))
