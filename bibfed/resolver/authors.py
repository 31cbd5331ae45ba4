"""Comparing two author lists."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

from bibfed.model.author import Author
from bibfed.model.text import words
from bibfed.model.wordlists import NOBODY, PARTICLES, SUFFIXES
from bibfed.resolver.titles import is_misspelling

# How many authors are compared. Sources cut long lists at different lengths.
_COMPARED = 10
_STYLE = re.compile(r"\\(?:text(?:bf|it|sc|rm)|emph|underline|bf|it|sc|rm)?")
# The e that spells an umlaut, so that Mueller compares as Muller.
_UMLAUT_E = re.compile(r"(?<=[aou])e")
_NO_NAME = NOBODY | SUFFIXES
_GROUP_WORDS = frozenset(
    "the and of for collaboration collaborations consortium team group project community".split()
)


class Agreement(IntEnum):
    """How far two author lists agree, from least to most."""

    DIFFERENT = 0
    UNKNOWN = 1
    """A list is missing."""
    POSSIBLE = 2
    """One names a collaboration, and the other people who may be its members."""
    SOME = 3
    """Most of the shorter list, but another first author."""
    LEAD = 4
    """The same collaboration, or the same first author and half of the shorter list."""
    FULL = 5
    """The same two or more people in the same order."""


class AuthorList:
    """An author list prepared for comparing.

    `people` has the first few people, each as the words of a name, family name first. `groups` has
    the words that name collaborations, and `initial` is that of a sole author.
    """

    __slots__ = ("everyone", "groups", "initial", "people")

    def __init__(self, authors: Sequence[Author]) -> None:
        first = authors[:_COMPARED]
        self.everyone = authors
        self.people = _people(first)
        self.groups = tuple(
            word
            for each in first
            if each.is_collaboration
            for word in words(each.family)
            if word not in _GROUP_WORDS
        )
        self.initial = (
            "".join(words(_STYLE.sub("", first[0].given or "")))[:1] if len(first) == 1 else ""
        )


def leading_names(authors: Sequence[Author]) -> list[str]:
    """The family names of the first two people."""
    return [name[0] for name in _people(authors[:3])[:2]]


def _people(authors: Sequence[Author]) -> tuple[tuple[str, ...], ...]:
    names = [_name(each.family, each.given) for each in authors if not each.is_collaboration]
    return tuple(filter(None, names))


@lru_cache(maxsize=65_536)
def _name(family: str, given: str | None) -> tuple[str, ...]:
    """The comparable words of a person's name, family name first, without particles."""
    if given and family.isupper() and len(family) <= 3 and not given.isupper():  # "Smith JA"
        family, given = given, None
    parts = [*reversed(_name_words(family)), *_name_words(given or "")]
    return tuple([part for part in parts if part not in PARTICLES] or parts)


def _name_words(text: str) -> list[str]:
    found = words(_STYLE.sub("", text).replace("'", "").replace("’", ""))
    return [_UMLAUT_E.sub("", word) for word in found if len(word) > 1 and word not in _NO_NAME]


def compare_authors(a: AuthorList, b: AuthorList) -> Agreement:
    """How far two lists agree, by family names and the names of collaborations."""
    if not (a.people or a.groups) or not (b.people or b.groups):
        return Agreement.UNKNOWN
    same_group = (
        not set(a.groups).isdisjoint(b.groups) or _group_is_named(a, b) or _group_is_named(b, a)
    )
    if not a.people or not b.people:
        if same_group:
            return Agreement.LEAD
        return Agreement.DIFFERENT if a.groups and b.groups else Agreement.POSSIBLE
    if a.initial and b.initial and a.initial != b.initial and a.people[0][0] == b.people[0][0]:
        return Agreement.DIFFERENT
    if len(a.people) == len(b.people) > 1 and all(map(_same_person, a.people, b.people)):
        return Agreement.FULL
    shorter, longer = sorted((a.people, b.people), key=lambda people: (len(people), people))
    shared = sum(any(_same_person(ours, theirs) for theirs in longer) for ours in shorter)
    if same_group or (_same_person(shorter[0], longer[0]) and 2 * shared >= len(shorter)):
        return Agreement.LEAD
    if 3 * shared >= 2 * len(shorter):
        return Agreement.SOME
    return (
        Agreement.POSSIBLE
        if _are_further_down(a, b) or _are_further_down(b, a)
        else Agreement.DIFFERENT
    )


def share_no_author(a: AuthorList, b: AuthorList) -> bool:
    """Whether both lists name people, in one script, and nobody anywhere in both."""
    if not a.people or not b.people or a.people[0][0].isascii() != b.people[0][0].isascii():
        return False
    if compare_authors(a, b) != Agreement.DIFFERENT:
        return False
    return {name[0] for name in _people(a.everyone)}.isdisjoint(n[0] for n in _people(b.everyone))


def _group_is_named(ours: AuthorList, theirs: AuthorList) -> bool:
    """Whether our collaboration is named in their list, perhaps run into a TeX macro."""
    if not ours.groups or len(ours.groups[0]) < 4:
        return False
    return ours.groups[0] in "".join(words(theirs.everyone[0].family))


def _are_further_down(ours: AuthorList, theirs: AuthorList) -> bool:
    """Whether our few people are all further down their long list."""
    if len(theirs.everyone) <= _COMPARED or len(ours.people) > 3:
        return False
    return {name[0] for name in ours.people} <= {name[0] for name in _people(theirs.everyone)}


def _same_person(a: tuple[str, ...], b: tuple[str, ...]) -> bool:
    # Catalogues disagree on which part of a name is the family's.
    if a[0] in b or b[0] in a:
        return True
    return a[0][0] == b[0][0] and min(len(a[0]), len(b[0])) > 4 and is_misspelling(a[0], b[0])
