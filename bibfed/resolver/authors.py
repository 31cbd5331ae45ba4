"""Comparing two author lists."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import chain

from bibfed.model.author import Author
from bibfed.model.text import words
from bibfed.model.wordlists import NOBODY, PARTICLES, SUFFIXES
from bibfed.resolver.spelling import is_misspelling

# How many authors are compared. Sources cut long lists at different lengths.
_COMPARED = 10
# A longer list is a collaboration's.
_LARGEST_TEAM = 50
_STYLE = re.compile(r"\\(?:text(?:bf|it|sc|rm)|emph|underline|bf|it|sc|rm)?")
# The e that spells an umlaut, so that Mueller compares as Muller.
_UMLAUT_E = re.compile(r"(?<=[aou])e")
_NO_NAME = NOBODY | SUFFIXES
_GROUP_WORDS = frozenset(
    "the and of for collaboration collaborations consortium team group project community".split()
)

Name = tuple[str, ...]
"""The words of a person's name, family name first."""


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
    """The same two or more people in the same order, or nearly the same four or more."""


class AuthorList:
    """An author list prepared for comparing.

    `people` has the first few people, each as the words of a name, family name first, and
    `groups` the words that name collaborations. `is_cut` says that it ends in "and others".
    """

    def __init__(self, authors: Sequence[Author], *, is_cut: bool = False) -> None:
        first = authors[:_COMPARED]
        self.everyone, self.is_cut = authors, is_cut
        self.people = _people(first)
        self.groups = tuple(
            word
            for each in first
            if each.is_collaboration
            for word in words(each.family)
            if word not in _GROUP_WORDS
        )

    @cached_property
    def team(self) -> tuple[Name, ...]:
        """As `people`, but as many as a team can have."""
        return self.people + _people(self.everyone[_COMPARED:_LARGEST_TEAM])

    @property
    def is_collaboration(self) -> bool:
        """Whether a collaboration signs first, or more people sign than work as one team."""
        authors = self.everyone
        return bool(authors) and (authors[0].is_collaboration or len(authors) > _LARGEST_TEAM)

    @property
    def may_be_collaboration(self) -> bool:
        """Whether this is "X and others", or the start of a longer alphabetical list."""
        return self.is_cut and list(self.people) == sorted(self.people)


def only_a_collaboration(a: AuthorList, b: AuthorList) -> bool:
    """Whether the lists can agree on no more than a collaboration, which writes many papers."""
    both_cut = a.may_be_collaboration and b.may_be_collaboration
    return a.is_collaboration or b.is_collaboration or both_cut


def leading_names(authors: Sequence[Author]) -> list[str]:
    """The family names of the first two people."""
    return [name[0] for name in _people(authors[:3])[:2]]


def _people(authors: Sequence[Author]) -> tuple[Name, ...]:
    names = [_name(each.family, each.given) for each in authors if not each.is_collaboration]
    return tuple(filter(None, names))


@lru_cache(maxsize=65_536)
def _name(family: str, given: str | None) -> Name:
    """The comparable words of a person's name, family name first, without particles."""
    family, given = _in_order(family, given)
    last = _name_words(family)[::-1]
    # Le and Du are family names too.
    return (_without_particles(last) or last) + _without_particles(_name_words(given))


def _without_particles(name: Name) -> Name:
    return name if PARTICLES.isdisjoint(name) else tuple(w for w in name if w not in PARTICLES)


def _in_order(family: str, given: str | None) -> tuple[str, str]:
    """The family and given name, exchanged if "Smith JA" was read as a Mr JA."""
    if given and family.isupper() and len(family) <= 3 and not given.isupper():
        return given, family
    return family, given or ""


def _initials(author: Author) -> set[str]:
    given = _STYLE.sub("", _in_order(author.family, author.given)[1])
    found = words(given)
    return set("".join(found)) if given.isupper() and len(given) <= 3 else {w[0] for w in found}


@lru_cache(maxsize=65_536)
def _name_words(text: str) -> Name:
    if text.isascii() and text.isalpha():
        found = [text.lower()]
    else:
        found = words(_STYLE.sub("", text).replace("'", "").replace("’", ""))
    return tuple(
        [_UMLAUT_E.sub("", word) for word in found if len(word) > 1 and word not in _NO_NAME]
    )


def compare_authors(a: AuthorList, b: AuthorList) -> Agreement:
    """How far two lists agree, by family names and the names of collaborations."""
    if len(a.people) > 1 and a.people == b.people:
        return Agreement.FULL
    if not (a.people or a.groups) or not (b.people or b.groups):
        return Agreement.UNKNOWN
    same_group = (
        not set(a.groups).isdisjoint(b.groups) or _group_is_named(a, b) or _group_is_named(b, a)
    )
    if not a.people or not b.people:
        if same_group:
            return Agreement.LEAD
        return Agreement.DIFFERENT if a.groups and b.groups else Agreement.POSSIBLE
    if _are_namesakes(a, b):
        return Agreement.DIFFERENT
    if len(a.people) == len(b.people) > 1 and all(map(_same_person, a.people, b.people)):
        return Agreement.FULL
    ours, theirs = sorted((a, b), key=lambda each: (len(each.everyone), each.people))
    shorter, same_lead = ours.people, _same_person(ours.people[0], theirs.people[0])
    # Authors are added anywhere in a list, which moves the others down.
    longer = theirs.team if same_lead and len(shorter) > 2 else theirs.people
    shared = _count_shared(shorter, longer)
    if same_lead and shared >= max(4, len(shorter) - 1) and _of_like_length(ours, theirs):
        return Agreement.FULL
    if same_group or (same_lead and 2 * shared >= len(shorter)):
        return Agreement.LEAD
    if _are_further_down(ours, theirs):
        return Agreement.POSSIBLE
    return Agreement.SOME if 3 * shared >= 2 * len(shorter) else Agreement.DIFFERENT


def _count_shared(ours: Sequence[Name], theirs: Sequence[Name]) -> int:
    """How many of our people are among theirs."""
    families, parts = {name[0] for name in theirs}, set(chain.from_iterable(theirs))
    initials = {family[0] for family in families}
    return sum(
        name[0] in parts
        or not families.isdisjoint(name)
        or (name[0][0] in initials and any(_is_misspelt(name[0], each) for each in families))
        for name in ours
    )


def _are_namesakes(a: AuthorList, b: AuthorList) -> bool:
    """Whether one family name is all that could agree, and the initials show two people."""
    if 1 not in (len(a.everyone), len(b.everyone)) or a.people[0][0] != b.people[0][0]:
        return False
    ours, theirs = _initials(a.everyone[0]), _initials(b.everyone[0])
    return bool(ours and theirs) and ours.isdisjoint(theirs)


def _of_like_length(shorter: AuthorList, longer: AuthorList) -> bool:
    return 4 * len(shorter.everyone) >= 3 * len(longer.everyone)


def share_no_author(a: AuthorList, b: AuthorList) -> bool:
    """Whether both lists name people, in one script, and nobody anywhere in both."""
    if not a.people or not b.people or a.people[0][0].isascii() != b.people[0][0].isascii():
        return False
    if compare_authors(a, b) != Agreement.DIFFERENT:
        return False
    return {name[0] for name in _people(a.everyone)}.isdisjoint(n[0] for n in _people(b.everyone))


def _group_is_named(ours: AuthorList, theirs: AuthorList) -> bool:
    """Whether our collaboration is in their list, as an acronym or run into a TeX macro."""
    if len(ours.groups) > 2 and "".join(word[0] for word in ours.groups) in theirs.groups:
        return True
    if not ours.groups or len(ours.groups[0]) < 4:
        return False
    return ours.groups[0] in "".join(words(theirs.everyone[0].family))


def _are_further_down(ours: AuthorList, theirs: AuthorList) -> bool:
    """Whether our few people are all in their long list, and none of them near its top."""
    if len(theirs.everyone) <= _COMPARED or len(ours.people) > 3:
        return False
    names = {name[0] for name in ours.people}
    everyone = {name[0] for name in _people(theirs.everyone)}
    return names <= everyone - {name[0] for name in theirs.people}


def _same_person(a: Name, b: Name) -> bool:
    # Catalogues disagree on which part of a name is the family's.
    return a[0] in b or b[0] in a or _is_misspelt(a[0], b[0])


def _is_misspelt(a: str, b: str) -> bool:
    return a[0] == b[0] and min(len(a), len(b)) > 4 and is_misspelling(a, b)
