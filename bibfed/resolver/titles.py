"""Comparing titles, as sequences of words, numbers and symbols."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

from bibfed.model.text import words
from bibfed.model.wordlists import PLACEHOLDERS, SMALL_WORDS
from bibfed.resolver.notices import without_notes
from bibfed.resolver.spelling import same_word
from bibfed.resolver.symbols import spell_out

# Thresholds for the share of words that two titles have in common.
RELATED_TITLES = 0.5
CLOSE_TITLES = 0.8

ARTICLES = frozenset({"a", "an", "the"})
_DRAFT = "(?:title|paper|manuscript|article|draft)?"
# Matches a placeholder's words, run together.
_NO_TITLE = re.compile(
    "|".join("".join(words(each)) for each in sorted(PLACEHOLDERS))
    + rf"|title|none|xxx|notitle(?:available)?|(?:private|personal)communication|{_DRAFT}"
    r"(?:tb[acd]|todo|untitled|unknown|tobe(?:announced|determined)|inprep(?:aration)?|inpress"
    rf"|submitted|forthcoming|unpublished|preprint|workinprogress){_DRAFT}"
)
_LETTERS_OR_DIGITS = re.compile(r"(\d+)(?:(?:st|nd|rd|th)$)?|(\D+)")
_NUMERALS = {
    tens + units: str(10 * t + u)
    for t, tens in enumerate(["", *"x xx xxx xl l lx lxx lxxx xc".split()])
    for u, units in enumerate(["", *"i ii iii iv v vi vii viii ix".split()])
} | {
    word: str(number)
    for spelt in (
        "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
        "sixteen seventeen eighteen nineteen twenty",
        "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
        "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth",
    )
    for number, word in enumerate(spelt.split(), 1)
}
_LETTERED_PART = re.compile(r"\b(?:part|paper|volume|appendix) ([a-h])\b")
# In "Centaurus A" and "vitamin A levels", the A is no article.
_NAMED_A = re.compile(r"\b([A-Za-z]{4,}) A\b(?! [A-Z])")
_NAME_AND_NUMBER = re.compile(r"([a-z]{2,})-?(\d+)")
_ACRONYM = re.compile(r"\b([A-Z]{2,8})(s?)\b")


@lru_cache(maxsize=8192)
def title_words(text: str) -> tuple[str, ...]:
    """A title's words and symbols, without markup, accents, case or a catalogue's notes.

    A placeholder such as "TBD" has none.
    """
    found = words(spell_out(without_notes(text)))
    return () if len(found) <= 4 and _NO_TITLE.fullmatch("".join(found)) else tuple(found)


def content_words(sequence: Iterable[str]) -> list[str]:
    """The words that carry a title's meaning."""
    return [word for word in sequence if word not in SMALL_WORDS]


class Usage:
    """The words that several of the titles at hand have, and which are therefore no slips."""

    def __init__(self, titles: Iterable[str]) -> None:
        self._titles = titles

    def __contains__(self, word: object) -> bool:
        return self._counts[word] > 1

    @cached_property
    def _counts(self) -> Counter[object]:
        distinct = set(map(title_words, self._titles))
        return Counter(chain.from_iterable(map(set, distinct)))


class Title:
    """A title prepared for comparing.

    `sequence` has all its words, with numbers in digits however they were written, and `words`
    those that carry meaning. `usage` has words that are real though no dictionary may know them.
    """

    __slots__ = ("letters", "numbers", "sequence", "text", "usage", "words")

    def __init__(self, text: str, usage: Container[str] = ()) -> None:
        found = title_words(text)
        self.text, self.usage = text, usage
        self.letters = "".join(found)
        parts: Sequence[str] = found
        if not self.letters.isalpha():
            parts = [part for word in found for part in _parts(word)]
        self.sequence = tuple([_NUMERALS.get(part, part) for part in parts])
        self.words = tuple(content_words(self.sequence))
        self.numbers = (*filter(str.isdigit, self.words), *_LETTERED_PART.findall(" ".join(found)))


def _parts(word: str) -> list[str]:
    """A word's runs of letters and of digits, without the ending of an ordinal."""
    return [word] if word.isalpha() else list(map("".join, _LETTERS_OR_DIGITS.findall(word)))


class Similarity(NamedTuple):
    """How alike two titles are. Each of the first three implies the next."""

    same: bool
    """Whether they differ at most in markup, case, punctuation and the writing of numbers."""
    equivalent: bool
    """Whether they differ at most in spelling, acronyms and articles."""
    contained: bool
    """Whether one has every word of the other, in the same order."""
    share: float
    """The share of the words of both that the other has too."""
    common: int = 0
    """How many words they have in common."""
    sequences: tuple[Sequence[str], Sequence[str]] = ((), ())
    """The words of each, spelt alike where they are the same word."""


_UNRELATED = Similarity(False, False, False, 0)


def may_be_related(a: Title, b: Title) -> bool:
    """A quick test that unrelated titles fail: over a third of the shorter is in the longer."""
    shorter = min(len(a.words), len(b.words))
    return (
        3 * len(set(a.words).intersection(b.words)) > shorter
        or a.letters == b.letters
        or shorter < 4
    )


def compare_titles(a: Title, b: Title) -> Similarity:
    """How alike two titles are. A missing title is like no other."""
    if not a.letters or not b.letters:
        return _UNRELATED
    if a.letters == b.letters or a.sequence == b.sequence:
        return Similarity(True, True, True, 1, len(a.words))
    if not a.words or not b.words:
        return _UNRELATED
    sequences = _spelt_alike(a, b) if a.letters < b.letters else _spelt_alike(b, a)
    shorter, longer = sorted(map(content_words, sequences), key=len)
    rest = list(longer)
    for word in shorter:
        if word in rest:
            rest.remove(word)
    common = len(longer) - len(rest)
    following = iter(longer)
    contained = common == len(shorter) and all(word in following for word in shorter)
    ours, theirs = ([word for word in each if word not in ARTICLES] for each in sequences)
    share = 2 * common / (len(shorter) + len(longer))
    equivalent = ours == theirs and not _differ_by_an_a(a, b)
    return Similarity(False, equivalent, contained, share, common, sequences)


def _differ_by_an_a(a: Title, b: Title) -> bool:
    return _lacks_an_a(a, b) or _lacks_an_a(b, a)


def _lacks_an_a(ours: Title, theirs: Title) -> bool:
    """Whether their title has a name that ends in A, and ours has that name with no letter."""
    names = _NAMED_A.findall(theirs.text) if " A" in theirs.text else ()
    return any(
        name in ours.words
        and not any(word == name and len(letter) == 1 for word, letter in pairwise(ours.sequence))
        for name in map(str.lower, names)
    )


def _spelt_alike(a: Title, b: Title) -> tuple[Sequence[str], Sequence[str]]:
    """Both sequences, with each word that the other has in another form put into that form."""
    only_a = [word for word in a.words if word not in b.words]
    only_b = [word for word in b.words if word not in a.words]
    ours, theirs = _expansions(only_a, a, b), _expansions(only_b, b, a)
    for word in only_a:
        for other in only_b:
            if word[0] == other[0] and word not in ours and same_word(word, other, a.usage):
                ours[word] = (other,)
    return _rewritten(a.sequence, ours), _rewritten(b.sequence, theirs)


def _rewritten(sequence: Sequence[str], forms: dict[str, Sequence[str]]) -> Sequence[str]:
    if not forms:
        return sequence
    return tuple(part for word in sequence for part in forms.get(word, (word,)))


def _expansions(unmatched: list[str], ours: Title, theirs: Title) -> dict[str, Sequence[str]]:
    """Those of our words that their title has as several: multi-depth, or an acronym in full."""
    found: dict[str, Sequence[str]] = {}
    for word in unmatched:
        if word in theirs.letters and not word.isdigit() and (run := _run(word, theirs.sequence)):
            found[word] = run
    if unmatched and (acronyms := _ACRONYM.findall(ours.text)):
        initials = "".join([word[0] for word in theirs.words])
        for letters, plural in acronyms:
            word, start = letters.lower() + plural, initials.find(letters.lower())
            if start >= 0 and word in unmatched:
                run = theirs.words[start : start + len(letters)]
                if set(run).isdisjoint(ours.words):
                    found[word] = run
    return found


def _run(word: str, sequence: Sequence[str]) -> Sequence[str]:
    """The two or three successive words that make up this one; empty if none do."""
    for start, first in enumerate(sequence):
        if word.startswith(first):
            for end in (start + 2, start + 3):
                if "".join(sequence[start:end]) == word:
                    return sequence[start:end]
    return ()


def numbered_apart(a: Title, b: Title) -> bool:
    """Whether each title has a number that the other lacks, as Paper VI and Paper VII do."""
    return bool(_surplus(a, b) and _surplus(b, a)) and "".join(a.numbers) != "".join(b.numbers)


def is_sequel(a: Title, b: Title) -> bool:
    """Whether one title has a number that the other lacks. A first part need not say so."""
    if a.letters == b.letters:
        return False
    if _differ_by_an_a(a, b):
        return True
    if "".join(a.numbers) == "".join(b.numbers):
        return False
    return _surplus(a, b) + _surplus(b, a) not in ([], ["1"])


def _surplus(ours: Title, theirs: Title) -> list[str]:
    """The numbers in our title that theirs lacks."""
    left = list(ours.numbers) if ours.letters != theirs.letters else []
    for number in theirs.numbers:
        if number in left:
            left.remove(number)
    if not left:
        return left
    # A number goes with its name: COVID-19 and SARS-CoV-2 are two terms, not two of a series.
    for name, number in _NAME_AND_NUMBER.findall(ours.text.lower()):
        if number in left and name not in theirs.words:
            left.remove(number)
    return left
