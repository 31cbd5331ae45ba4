"""Whether an entry has a work's authors, name for name."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from bibfed.model.author import Author
from bibfed.model.record import Record
from bibfed.model.text import words
from bibfed.resolver.authors import Agreement, AuthorList, compare_authors
from bibfed.resolver.spelling import is_contraction

# Styles and exporters cut a list after this many names, and do not always say so.
_USUAL_CUT = 10
# In a collaboration's list, sources disagree on the order and on one name in this many.
_NAMES_PER_SLIP = 20
_SHORTEST_RESPELT = 4
_SHORTEST_GARBLED = 7
_SHOWN = 4
# A collaboration's paper lists more people than this, unless they write on its behalf.
_SMALL_TEAM = 5
# The spellings among which transliterations choose, each with the form in which it is compared.
_SOUNDS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"ts?ch|cz|ch", "č"),
        (r"sč|s[hz]", "š"),
        (r"kh", "h"),
        (r"t[sz]|z", "s"),
        (r"x", "ks"),
        (r"ck|c", "k"),
        (r"w|ff$", "v"),
        (r"ou", "u"),
        (r"[yj]", "i"),
        (r"(?<=.)i(?=[aou]|ev)", ""),
        (r"(.)\1", r"\1"),
    )
]


class Names(NamedTuple):
    """How two author lists compare."""

    agree: bool | None
    given: str = ""
    found: str = ""
    """With `given`, the part of each list in which they disagree."""
    lacks_a_few: bool = False
    """Whether they disagree only in that the entry lacks a few names of a long list."""
    are_reordered: bool = False
    """Whether they agree but for the order after the first name."""


def compare_names(entry: Record, version: Record, macros: Collection[str]) -> Names:
    """How an entry's authors compare with a version's. One of the `macros` may stand for many."""
    ours, theirs = _people(entry, macros), _people(version, ())
    groups = [AuthorList([a for a in r.authors if a.is_collaboration]) for r in (entry, version)]
    same_group = compare_authors(*groups)
    if not ours and (same_group == Agreement.DIFFERENT or _is_no_team(version, *groups)):
        return Names(
            False, _excerpt(entry.authors, 0, entry), _excerpt(version.authors, 0, version)
        )
    if not ours or not theirs or _is_latin(ours[0]) != _is_latin(theirs[0]):
        return Names(same_group >= Agreement.LEAD or None)
    positions = _positions(ours[: len(theirs)] if version.more_authors else ours, theirs)
    is_crowd = len(theirs) > _USUAL_CUT and AuthorList(version.authors).is_collaboration
    slip = _first_stranger(positions, len(positions) // _NAMES_PER_SLIP if is_crowd else 0)
    # Sources disagree on who comes first among a collaboration's members.
    if slip is None and positions[0] and not (is_crowd and any(each.groups for each in groups)):
        slip = 0
    elif slip is None and not is_crowd:
        # Beside a collaboration's name, some of its members will do.
        is_cut = entry.more_authors or version.more_authors or len(ours) < len(entry.authors)
        slip = None if is_cut else _first_left_out(positions, len(theirs))
    if slip is not None:
        is_most = 3 * len(ours) >= 2 * len(theirs) >= 2 * _USUAL_CUT
        lacks_a_few = is_most and positions[0] == 0 and None not in positions
        return Names(
            False, _excerpt(ours, slip, entry), _excerpt(theirs, slip, version), lacks_a_few
        )
    found = [position for position in positions if position is not None]
    return Names(True, are_reordered=not is_crowd and found != sorted(found))


def _is_no_team(version: Record, claimed: AuthorList, named: AuthorList) -> bool:
    """Whether a work is by a few people, and does not mention the group that an entry gives."""
    is_whole = version.type in ("article", "preprint") and not version.more_authors
    if not (claimed.groups and is_whole and 1 < len(version.authors) <= _SMALL_TEAM):
        return False
    # A whole list of people in one pair of braces is read as a group.
    texts = (version.title, version.abstract, version.comment, version.authors[0].family)
    text = " ".join(filter(None, texts))
    return not named.groups and set(claimed.groups).isdisjoint(words(text))


def _people(record: Record, macros: Collection[str]) -> list[Author]:
    """The authors but for groups, which a macro or a bare acronym is too."""
    return [
        each
        for each in record.authors
        if not each.is_collaboration
        and (each.given or not (each.family in macros or each.family.isupper()))
        and _name(each)
    ]


@lru_cache(maxsize=65_536)
def _name(author: Author) -> tuple[str, ...]:
    """The comparable words of a name, family name first."""
    return next(iter(AuthorList([author]).people), ())


def _is_latin(author: Author) -> bool:
    return any(map(str.isascii, _name(author)[0]))


def _positions(ours: Sequence[Author], theirs: Sequence[Author]) -> list[int | None]:
    """Where each of our people stands in their list."""
    by_family: dict[str, list[int]] = {}
    free = dict.fromkeys(range(len(theirs)))
    found: list[int | None] = []
    for position, author in enumerate(ours):
        is_there = position in free and _same_person(author, theirs[position])
        found.append(position if is_there else None)
        if is_there:
            del free[position]
    for position in free if None in found else ():
        for word in _name(theirs[position]):
            by_family.setdefault(_sound(word), []).append(position)
    for position, author in enumerate(ours):
        if found[position] is None:
            near = (n for word in _name(author) for n in by_family.get(_sound(word), ()))
            match = next((n for n in near if n in free and _same_person(author, theirs[n])), None)
            if match is not None:
                found[position] = match
                del free[match]
    # Among the right colleagues, a namesake is the same person under a nickname.
    for position in (each for each in free if 0 < each < len(ours) and found[each] is None):
        if _name(ours[position])[0] == _name(theirs[position])[0]:
            found[position] = position
    return found


def _first_stranger(positions: Sequence[int | None], tolerated: int) -> int | None:
    """The first name that the work lacks, if that is the lead or there are too many such."""
    strangers = [n for n, position in enumerate(positions) if position is None]
    return strangers[0] if strangers[:1] == [0] or len(strangers) > tolerated else None


def _first_left_out(positions: Sequence[int | None], count: int) -> int | None:
    """The first of a work's names that is missing, unless the list was cut where many cut it."""
    missing = min(set(range(count)).difference(positions), default=None)
    return None if missing == len(positions) >= _USUAL_CUT else missing


def _same_person(ours: Author, theirs: Author) -> bool:
    if (ours.family, ours.given) == (theirs.family, theirs.given):
        return True
    one, other = _name(ours), _name(theirs)
    may_be = compare_authors(AuthorList([ours]), AuthorList([theirs])) >= Agreement.LEAD
    # Catalogues disagree on which part of a name is the family's.
    if one[0] in other or other[0] in one:
        return may_be or _initial(ours) == _initial(theirs)
    # Exports drop accented letters, or leave their markup's names in the middle of a name.
    short, long = sorted(("".join(words(each.family)) for each in (ours, theirs)), key=len)
    is_garbled = _SHORTEST_GARBLED <= len(short) < len(long) - 3 and is_contraction(short, long)
    both = ours.family + theirs.family
    if "?" in both or "\ufffd" in both:
        is_garbled = bool(short) and is_contraction(f"-{short}", f"-{long}")
    if not both.isascii():
        stripped = {each.family.encode("ascii", "ignore") for each in (ours, theirs)}
        is_garbled = is_garbled or may_be or (len(stripped) == 1 and all(stripped))
    if is_garbled:
        return True
    return not _spellings(ours).isdisjoint(_spellings(theirs))


def _initial(author: Author) -> str:
    """The first sound of a given name, the same in Yakov, Iakov and Jakov."""
    return _sound("".join(words(author.given or ""))[:1])


def _spellings(author: Author) -> set[str]:
    """How a family name sounds, by its last word and with its words run together."""
    whole = Author(re.sub(r"[\s~-]", "", author.family))
    found = (_name(author)[0], *_name(whole)[:1])
    return {_sound(word) if len(word) >= _SHORTEST_RESPELT else word for word in found}


@lru_cache(maxsize=65_536)
def _sound(word: str) -> str:
    for pattern, plain in _SOUNDS:
        word = pattern.sub(plain, word)
    return word


def _excerpt(authors: Sequence[Author], position: int, record: Record) -> str:
    """The few names around a position."""
    start = max(0, position - 1) if len(authors) > _SHOWN and position >= _SHOWN - 1 else 0
    names = [each.sort_name for each in authors[start : start + _SHOWN]]
    goes_on = len(authors) > start + _SHOWN or record.more_authors
    return "; ".join(["…"] * bool(start) + names + ["…"] * goes_on)
