"""Authors and the reading of their names."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from bibfed.model.text import clean_text
from bibfed.model.wordlists import PARTICLES, SUFFIX, SUFFIXES

# Capitalised in the middle of a name, these are given names more often than particles.
_ALSO_GIVEN = frozenset({"al", "bin", "da", "do", "du", "le", "la", "das"})
_GROUP_WORDS = frozenset(
    "collaboration collaborations consortium consortia team teams group groups project survey "
    "committee council observatory institute university laboratory society association "
    "organisation organization agency foundation network experiment developers contributors "
    "community initiative investigators inc ltd corporation collaborators collaborative trialists "
    "alliance partnership federation commission ministry department administration college "
    "academy".split()
)
_GROUP = re.compile(
    rf"(?i)\b(?:{'|'.join(sorted(_GROUP_WORDS))}|cent(?:er|re)s? for|task force)\b|\bcollab\."
)
# Most names are a given name, initials and a family name, either way round.
_GIVEN = r"([^\W\d_]+|[A-Z]\.)((?: [A-Z]\.)*)"
_GIVEN_FAMILY = re.compile(rf"{_GIVEN} ([^\W\d_]+)")
_FAMILY_GIVEN = re.compile(rf"([^\W\d_]+), {_GIVEN}")
# A name that has one of these words needs the full rules.
_TELLING_WORDS = _GROUP_WORDS | PARTICLES | SUFFIXES | {"for", "task"}
# Initials that cannot be taken for a word: "G", "G.E." and "J-P", but not "GE".
_INITIALS = re.compile(r"(?:[^\W\d_](?:\.-?|-)){0,3}[^\W\d_]\.?")
# Some people write their family name in capitals, and a short one then looks like initials.
_RARELY_INITIALS = frozenset(
    "DU FU GU LU QI QU SU WU XU YU CAI CAO CHO CUI DAI FAN GAO GUO HAN HOU HSU ITO JIA JIN KIM "
    "LEE LIM LIN LIU LUO PAN QIN QIU RAO REN ROY SHI SUN TAN WEI XIA XIE XUE YAN YAO ZHU".split()
)
_PINYIN = r"(?:[zcs]h|[b-df-hj-np-tw-z])(?:[iu]?(?:a[io]?|[ae]ng?|ei?|o|ong)|[iu]n?|ing|[io]u|ui)"
# LI or HU after any pinyin, or any syllable after two whose spelling is typical of Chinese.
_CHINESE_NAME = re.compile(
    rf"(?i)(?:{_PINYIN}-?){{1,2}} (?:LI|HU)"
    rf"|(?=\S*(?:[xq-]|zh|ao|ng(?![aeiou])))(?:{_PINYIN}-?){{2}} {_PINYIN}"
)
# An instrument's team signs in the shape of "Smith JAB", so only its mission can tell them apart.
_INSTRUMENT = re.compile(r"(?:Planck|Fermi|Gaia|Euclid|Herschel) [A-Z]{3}|Belle II")
_ORCID = re.compile(r"(?:\d{4}-){3}\d{3}[\dX]")


@dataclass(frozen=True, slots=True)
class Author:
    """A person or a collaboration. `Author.parse` reads a name; the constructor takes its parts.

    Attributes:
        family: The family name with its particles, or the whole name of a collaboration.
        given: The given names or initials, as they were written.
        suffix: `Jr.`, `III` or the like.
        affiliations: The author's institutions, as the source gives them.
        orcid: The bare ORCID iD, such as `0000-0002-1825-0097`.
        is_collaboration: Whether this is a group and not a person.
    """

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
        """Read `Family, Given`, `Given Family`, `Family GE` or the name of a collaboration.

        Args:
            name: One name. HTML and TeX accents in it are decoded.
            affiliations: The author's institutions. Empty and repeated ones are dropped.
            orcid: An ORCID iD, or a link that holds one. Anything else is dropped.
            given_first: Whether the source is known to put the family name last. Otherwise
                initials at the end, as in `Hinton GE` or `Hinton G. E.`, are the given names.

        Returns:
            The author. A name of one word is all `family`.

        Examples:
            >>> Author.parse("Ewine F. van Dishoeck").family
            'van Dishoeck'
        """
        author = _parse_name(name, given_first)
        if not affiliations and not orcid:
            return author
        if isinstance(affiliations, str):
            affiliations = [affiliations]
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
    """`_parse_any`, with a short cut for the commonest shapes of name."""
    if plain := _GIVEN_FAMILY.fullmatch(text):
        first, initials, family = plain.groups()
    elif plain := _FAMILY_GIVEN.fullmatch(text):
        family, first, initials = plain.groups()
    if (
        plain
        and not family.isupper()
        and _TELLING_WORDS.isdisjoint((first.lower(), family.lower()))
    ):
        return Author(family, first + initials)
    return _parse_any(text, given_first)


def _parse_any(text: str, given_first: bool) -> Author:
    name = (clean_text(text) or "").strip(", ")
    if "\\" in text or "{" in name or "~" in name:
        name = " ".join(name.replace("~", " ").replace("{", "").replace("}", "").split())
    if _GROUP.search(name) or _INSTRUMENT.fullmatch(name):
        family, _, given = name.partition(", ")
        # Reference managers turn a group round like a person: "Collaboration, Planck".
        if given and _GROUP.fullmatch(family):
            if _is_initials(given.replace(" ", "")) and family != "Collaboration":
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
    """A name that has no comma to show where its family name ends."""
    suffix = None
    # After a single word, II and IV are more often initials: "Petrov IV".
    if len(parts) > 1 and SUFFIX.fullmatch(parts[-1]):
        suffix = parts.pop() if len(parts) > 2 or parts[-1] not in ("II", "IV") else None
    if len(parts) == 1 and (glued := re.fullmatch(r"((?:\w\.-?)+)(\w{2,}.*)", parts[0])):
        parts = [glued[1], glued[2]]
    if len(parts) < 2:
        return Author("".join(parts), None, suffix)
    # The full stop that ends a list is no part of "Hinton GE."
    if not given_first and _is_run_of_initials(parts[-1][:-1], " ".join(parts[:-1])):
        parts[-1] = parts[-1].removesuffix(".") if len(parts[-1]) > 2 else parts[-1]
    if not given_first and (count := _trailing_initials(parts)):
        return Author(" ".join(parts[:-count]), " ".join(parts[-count:]), suffix)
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


def _trailing_initials(parts: list[str]) -> int:
    """How many words are initials after a family name, as in `Hinton G. E.` and `Hinton GE`."""
    count = len(list(takewhile(_is_initials, reversed(parts))))
    family = parts[: -(count or 1)]
    if not family or any(map(_is_initials, (family[0], family[-1]))):
        return 0
    return count or int(_is_run_of_initials(parts[-1], " ".join(family)))


def _is_initials(word: str) -> bool:
    return word.isupper() and bool(_INITIALS.fullmatch(word))


def _is_run_of_initials(capitals: str, before: str) -> bool:
    """Whether the last word of `Hinton GE` or `Wei LI` is initials and not a family name."""
    if len(capitals) > 3 or not (capitals.isalpha() and capitals.isupper()):
        return False
    if capitals in _RARELY_INITIALS or "." in before:
        return False
    if before.isupper():  # Case tells nothing here, but a family name has a vowel.
        return bool(re.fullmatch(r"(?!NG|LV)[B-DF-HJ-NP-TV-XZ]{2}", capitals))
    return not _CHINESE_NAME.fullmatch(f"{before} {capitals}")
