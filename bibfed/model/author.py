"""Authors and the reading of their names."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from bibfed.model.text import clean_text
from bibfed.model.wordlists import PARTICLES as PARTICLES
from bibfed.model.wordlists import SUFFIX, SUFFIXES

# Capitalised in the middle of a name, these are given names more often than particles.
_ALSO_GIVEN = frozenset({"al", "bin", "da", "do", "du", "le", "la", "das"})
_GROUP_WORDS = frozenset(
    "collaboration collaborations consortium consortia team teams group groups project survey "
    "committee council observatory institute university laboratory society association "
    "organisation organization agency foundation network experiment developers contributors "
    "community initiative investigators inc ltd corporation".split()
)
_GROUP = re.compile(rf"(?i)\b(?:{'|'.join(sorted(_GROUP_WORDS))}|cent(?:er|re) for)\b|\bcollab\.")
# Most names are a given name, initials and a family name, either way round.
_GIVEN = r"([^\W\d_]+|[A-Z]\.)((?: [A-Z]\.)*)"
_GIVEN_FAMILY = re.compile(rf"{_GIVEN} ([^\W\d_]+)")
_FAMILY_GIVEN = re.compile(rf"([^\W\d_]+), {_GIVEN}")
_TELLING_WORDS = _GROUP_WORDS | PARTICLES | SUFFIXES | {"for"}
_TRAILING_INITIALS = re.compile(r"(?:[A-Z]\.-?){1,3}")
_ORCID = re.compile(r"(?:\d{4}-){3}\d{3}[\dX]")


@dataclass(frozen=True, slots=True)
class Author:
    """A person, or a collaboration whose whole name is in `family`."""

    family: str
    given: str | None = None
    suffix: str | None = None
    affiliations: tuple[str, ...] = ()
    orcid: str | None = None
    is_collaboration: bool = False

    @classmethod
    def parse(
        cls,
        name: str,
        *,
        affiliations: Iterable[str] = (),
        orcid: str | None = None,
        given_first: bool = False,
    ) -> Author:
        """Read `Family, Given`, `Given Family` or the name of a collaboration.

        `Hinton G. E.` is read family name first, unless the source is known to put `given_first`.
        """
        author = _parse_name(name, given_first)
        if not affiliations and not orcid:
            return author
        match = _ORCID.search(orcid.upper()) if orcid else None
        return cls(
            author.family,
            author.given,
            author.suffix,
            tuple(dict.fromkeys(filter(None, map(clean_text, affiliations)))),
            match[0] if match else None,
            author.is_collaboration,
        )

    @property
    def name(self) -> str:
        """The name in reading order: `Ewine F. van Dishoeck`."""
        name = f"{self.given} {self.family}" if self.given else self.family
        return f"{name} {self.suffix}" if self.suffix else name

    @property
    def sort_name(self) -> str:
        """The name as catalogues list it: `van Dishoeck, Ewine F.`."""
        return ", ".join(filter(None, (self.family, self.given, self.suffix)))

    def __str__(self) -> str:
        return self.name


@lru_cache(maxsize=16_384)
def _parse_name(text: str, given_first: bool) -> Author:
    if plain := _GIVEN_FAMILY.fullmatch(text):
        first, initials, family = plain.groups()
    elif plain := _FAMILY_GIVEN.fullmatch(text):
        family, first, initials = plain.groups()
    if plain and first.lower() not in _TELLING_WORDS and family.lower() not in _TELLING_WORDS:
        return Author(family, first + initials)
    return _parse_unusual(text, given_first)


def _parse_unusual(text: str, given_first: bool) -> Author:
    name = (clean_text(text) or "").strip(", ")
    if "\\" in text or "{" in name or "~" in name:
        name = " ".join(name.replace("~", " ").replace("{", "").replace("}", "").split())
    if _GROUP.search(name):
        family, _, given = name.partition(", ")
        # Reference managers turn a group round like a person: "Collaboration, Planck".
        if given and _GROUP.fullmatch(family):
            if _TRAILING_INITIALS.fullmatch(given.replace(" ", "")) and family != "Collaboration":
                return Author(family, given)
            name = f"{given} {family}"
        return Author(name, is_collaboration=True)
    if "," not in name:
        return _from_words(name.split(), given_first)
    family, *rest = (part.strip() for part in name.split(","))
    suffix = next((part for part in rest if SUFFIX.fullmatch(part)), None)
    given = " ".join(part for part in rest if part and part != suffix)
    if suffix and not given:
        return _from_words([*family.split(), suffix], given_first)
    head, _, last = family.rpartition(" ")
    if head and not suffix and SUFFIX.fullmatch(last):
        family, suffix = head, last
    return Author(family, given or None, suffix)


def _from_words(parts: list[str], given_first: bool) -> Author:
    suffix = parts.pop() if len(parts) > 2 and SUFFIX.fullmatch(parts[-1]) else None
    if len(parts) == 1 and (glued := re.fullmatch(r"((?:\w\.-?)+)(\w{2,}.*)", parts[0])):
        parts = [glued[1], glued[2]]
    if len(parts) < 2:
        return Author("".join(parts))
    if parts[-1].endswith(".") and not given_first:
        given = [part for part in parts if _TRAILING_INITIALS.fullmatch(part)]
        if 0 < len(given) < len(parts) and parts[-len(given) :] == given:  # "Hinton G. E."
            return Author(" ".join(parts[: -len(given)]), " ".join(given), suffix)
    start = len(parts) - 1
    for index in range(start):
        part = parts[index]
        # A leading capitalised word is a given name: Van Morrison, Di Li.
        if part in PARTICLES or (
            index and part.lower() in PARTICLES and part.lower() not in _ALSO_GIVEN
        ):
            start = index
            break
    return Author(" ".join(parts[start:]), " ".join(parts[:start]) or None, suffix)
