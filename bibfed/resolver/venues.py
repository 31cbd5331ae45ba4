"""Comparing the names of journals and meetings, by their form and without a list of venues."""

from __future__ import annotations

import re
from functools import lru_cache
from html import unescape
from itertools import product

from bibfed.model.text import words
from bibfed.model.wordlists import SMALL_WORDS
from bibfed.resolver.spelling import is_contraction

_ASIDE = re.compile(r"\(.*?\)|\[.*?\]")
_SUBTITLE = re.compile(r"\s[-—–=/]\s|:|\.\s*(?=Conference)")
_FILLER = (SMALL_WORDS - {"a"}) | {"acm", "ieee", "annual", "proceedings", "proc", "de", "fur"}
_COUNTRY = re.compile(r"(?i)(?<=\w)\W+(?:of the united states(?: of america)?|u\W*s\W*a)\W*$")
_DOTTED_ACRONYM = re.compile(r"(?:[A-Z]\. ?){2,}[A-Z]?|[A-Za-z]{1,4}&[A-Z]+")
_LONGEST = 30

Name = tuple[str, ...]


@lru_cache(maxsize=16_384)
def same_venue(a: str, b: str, *, meetings: bool = False) -> bool:
    """Whether two names are equal but for abbreviation or a subtitle.

    The names of `meetings` also gain and lose an ordinal, a motto or an acronym.
    """
    short, full = sorted((a, b), key=len)
    if full[:-1] == short and full[-1:].isupper():  # ApJL and ApJS are not ApJ.
        return False
    return any(
        _abbreviates(ours, theirs) or (meetings and _is_within(ours, theirs))
        for pair in product(_names(a), _names(b))
        for ours, theirs in (pair, pair[::-1])
    ) or any(
        _starts_with_acronym(short, full)
        for ours, theirs in ((a, b), (b, a))
        for short in _names(ours)
        for full in _names(theirs, SMALL_WORDS) | _names(theirs)
    )


@lru_cache(maxsize=4096)
def _names(venue: str, filler: frozenset[str] = _FILLER) -> set[Name]:
    """The words of a venue's name, with and without its subtitle."""
    text = _ASIDE.sub(" ", unescape(venue)).replace("A&A", "AAP")
    text = _COUNTRY.sub("", text[:1000])
    if _DOTTED_ACRONYM.fullmatch(text):
        text = re.sub(r"\W", "", text)
    found = (
        tuple(word for word in words(name) if word.isalpha() and word not in filler)
        for name in (text, _SUBTITLE.split(text)[0])
    )
    return {name[:_LONGEST] for name in found if name}


def _abbreviates(short: Name, full: Name) -> bool:
    """Whether one name abbreviates the other word by word."""
    # One more word makes another journal (Physical Review Letters); several are a subtitle.
    spare = len(full) - len(short)
    return (spare == 0 or (spare > 2 and len(short) > 1)) and all(map(_shortens, short, full))


def _starts_with_acronym(short: Name, full: Name) -> bool:
    """Whether a name is an acronym of the other, perhaps but for its end: PNAS, JGR Planets."""
    cut = len(full) - len(short) + 1
    return (
        cut > 1 and all(map(_shortens, short[1:], full[cut:])) and _is_acronym(short[0], full[:cut])
    )


def _is_acronym(word: str, full: Name) -> bool:
    """Whether one word stands for several, as MNRAS, ApJ and JCAP do."""
    if len(full) < 2 or len(word) > len(full) + 5 or word == full[0]:
        return False
    needed = "".join(each[0] for each in (full if len(full) < 5 else full[:-1]))
    return is_contraction(needed, word) and is_contraction(word, "o".join(full))


def _is_within(ours: Name, theirs: Name) -> bool:
    """Whether one meeting's name, or an acronym in it, is part of the other's."""
    # A society's bulletin prints the abstracts of its meetings.
    if len(ours) > 1 and set(ours) - {"bulletin"} <= set(theirs):
        return True
    initials = "".join(word[0] for word in theirs)
    # ACM's groups lend their names to meetings: SIGMOD is on the Management Of Data.
    acronyms = (word.removeprefix("sig") for word in ours if len(word) > 2)
    return any(
        word in initials or word.replace("o", "") == initials[-2:] for word in acronyms if word
    )


def _shortens(a: str, b: str) -> bool:
    return is_contraction(a, b) or is_contraction(b, a)
