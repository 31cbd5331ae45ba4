"""Comparing titles: their words, their numbers, and the marks of an erratum, comment or reply."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from difflib import SequenceMatcher
from html import unescape

from bibfed.model.text import clean_text, words
from bibfed.model.wordlists import SMALL_WORDS

# Thresholds for the share of words that two titles have in common.
RELATED_TITLES = 0.5
CLOSE_TITLES = 0.8

_GREEK = {
    code: f" {unicodedata.name(chr(code)).split()[-1].replace('LAMDA', 'LAMBDA')} "
    for code in (*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA))
}
_GREEK_NAMES = frozenset(name.strip().lower() for name in _GREEK.values())
_COMMAND = re.compile(r"\\([A-Za-z]+)")
# HTML's quotation marks, after an export has dropped their & and ;.
_BARE_ENTITY = re.compile(r"\bl[ds]quo|r[ds]quo\b")
_LETTERS_OR_DIGITS = re.compile(r"\d+|\D+")
_NUMERALS = {
    tens + units: str(10 * t + u)
    for t, tens in enumerate(["", *"x xx xxx xl l lx lxx lxxx xc".split()])
    for u, units in enumerate(["", *"i ii iii iv v vi vii viii ix".split()])
} | {
    word: str(number)
    for spelt in (
        "one two three four five six seven eight nine ten",
        "first second third fourth fifth sixth seventh eighth ninth tenth",
    )
    for number, word in enumerate(spelt.split(), 1)
}
# How catalogues title an erratum: "... (vol 360, pg 542, 2009)", "... (Gut (2009) 9 (54-55))".
_CITATION = r"\(vol\.? \d+, pg\.? .*|\([^()]{3,}\(\d{4}\) \d+[^()]*\(.*"
# What catalogues append: "[Review] [88 refs]", "[Erratum appears in ...]", the original title.
_CATALOGUE_NOTE = re.compile(
    rf"{_CITATION}|"
    r"(?:<ORIGINAL>|(?<=\]) TO:|\[(?:erratum|comment|retraction|published erratum)\b.{0,12} in\b).*"
    r"|(?<=\S{2})[ .]*\[[^\[\]]{4,}\][ .\"}]*$",
    re.IGNORECASE,
)
_ERRATUM = re.compile(
    r"^\W*(?:errat(?:um|a)|corrigend(?:um|a)|addend(?:um|a)|retraction(?: note| notice)?(?= to|:)"
    r"|(?:publisher|author)(?:.?s)? (?:correction|note)|expression of concern"
    r"|corrections?(?= to:| to [\"“‘'`]|\s*[:.]|$))"
    rf"|[(\[:.-]\s*(?:erratum|corrigendum|addendum|correction)\W*$|{_CITATION}",
    re.IGNORECASE,
)
_REPLY = re.compile(
    r"^\W*(?:(?:authors?\W{0,2}s? )?(?:reply|response|rejoinder)(?: to\b|:)|in reply)"
    r"|[(\[:.-]\s*(?:(?:the )?authors?\W{0,2}s? |a |in )?(?:reply|response|rejoinder)\W*$",
    re.IGNORECASE,
)
_COMMENT = re.compile(
    r"^\W*(?:(?:a )?comment(?:s|ary)?(?: on\b|:)|re:)|[(\[:.-]\s*(?:a )?comment(?:ary)?\W*$",
    re.IGNORECASE,
)
_NOTICES = {"an erratum": _ERRATUM, "a reply": _REPLY, "a comment": _COMMENT}
_NOTICE_HINT = re.compile(
    r"errat|corr|addend|retract|note|concern|pg|repl|respon|rejoi|comment|re:|\d\) \d"
)
_ION = re.compile(r"[a-z]{1,2}[ivx]{2,}")
_LETTERED_PART = re.compile(r"\b(?:part|paper|volume|appendix) ([a-h])\b")

_NEGATIONS = frozenset("non not no anti without".split())
# Words for what a paper does or offers, which never name the object that it is about.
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
# The most words in an object's name, such as Ursa Minor.
_LONGEST_NAME = 2


def title_words(text: str) -> list[str]:
    """The words of a title without markup, accents, case or a catalogue's notes."""
    if "[" in text or "<" in text or "(" in text:
        while (cut := _CATALOGUE_NOTE.sub("", text)) != text and len(cut) > 12:
            text = cut
    if "&" in text or "<" in text or "\\" in text:
        text = _COMMAND.sub(_command, clean_text(unescape(text)) or "")
    if "quo" in text:
        text = _BARE_ENTITY.sub(" ", text)
    if "{" in text:
        text = text.replace("{", "").replace("}", "")
    return words(text if text.isascii() else text.translate(_GREEK))


def _command(match: re.Match[str]) -> str:
    return f" {match[1]} " if match[1].lower() in _GREEK_NAMES else ""


def notice_kind(title: str) -> str | None:
    """Whether a title is that of "an erratum", "a comment" or "a reply"."""
    if not _NOTICE_HINT.search(title.lower()):
        return None
    return next((kind for kind, pattern in _NOTICES.items() if pattern.search(title)), None)


class Title:
    """The words that carry a title's meaning, and its numbers, in digits however written."""

    __slots__ = ("letters", "numbers", "sequence", "words")

    def __init__(self, text: str) -> None:
        found = title_words(text)
        self.letters = "".join(found)
        parts: list[str] = []
        sequence: list[str] = []
        for word in found:
            for part in (word,) if word.isalpha() else _LETTERS_OR_DIGITS.findall(word):
                sequence.append(_NUMERALS.get(part, part))
                if word not in SMALL_WORDS:
                    parts.append(sequence[-1])
        self.sequence = tuple(sequence)
        self.words = tuple(dict.fromkeys(parts))
        self.numbers = (*filter(str.isdigit, parts), *_LETTERED_PART.findall(" ".join(found)))


@dataclass(frozen=True, slots=True)
class Similarity:
    """How alike two titles are."""

    share: float
    """The share of the words of both that the other has too."""
    contained: bool
    """Whether one has every word of the other."""

    @property
    def same(self) -> bool:
        """Whether the titles differ at most in spelling, small words and word order."""
        return self.share == 1


_SAME = Similarity(1, True)
_UNRELATED = Similarity(0, False)


def compare_titles(a: Title, b: Title) -> Similarity:
    """How alike two titles are. A missing title is like no other."""
    if not a.letters or not b.letters:
        return _UNRELATED
    if a.letters == b.letters:
        return _SAME
    if not a.words or not b.words:
        return _UNRELATED
    only_a, only_b = len(missing_words(a, b)), len(missing_words(b, a))
    return Similarity(
        1 - (only_a + only_b) / (len(a.words) + len(b.words)), not (only_a and only_b)
    )


def missing_words(ours: Title, theirs: Title) -> list[str]:
    """The words of our title that theirs lacks in any spelling or hyphenation."""
    spare = [word for word in theirs.words if word not in ours.words]
    return [
        word
        for word in ours.words
        if word not in theirs.words
        and not _is_respelt(word, spare)
        and not _is_rejoined(word, spare, ours, theirs)
    ]


def _is_respelt(word: str, others: list[str]) -> bool:
    """Whether one of the other words is this one in another spelling."""
    if len(word) < 4 or word.isdigit():
        return False
    for other in others:
        if other[0] == word[0] and len(other) > 3:
            long = min(len(word), len(other)) > 7 and word[:4] == other[:4]
            if is_misspelling(word, other, 2 if long else 1) and not _contrast(word, other):
                return True
    return False


def _contrast(word: str, other: str) -> bool:
    """Whether one letter makes all the difference: microlensing, macrolensing; HeII, HeIII."""
    are_ions = _ION.fullmatch(word) and _ION.fullmatch(other)
    return bool(are_ions) or {word[:5], other[:5]} == {"micro", "macro"}


def _is_rejoined(word: str, others: list[str], ours: Title, theirs: Title) -> bool:
    """Whether their title has the word split or run together: multi-depth, multidepth."""
    if word not in theirs.letters or word.isdigit():
        return False
    return any((word in other or other in word) and other in ours.letters for other in others)


def is_misspelling(word: str, other: str, slips: int = 1) -> bool:
    """Whether at most `slips` edits turn one word into the other."""
    if abs(len(word) - len(other)) > slips:
        return False
    from rapidfuzz.distance import OSA

    return OSA.distance(word, other) <= slips


def numbered_apart(a: Title, b: Title) -> bool:
    """Whether each title has a number that the other lacks, as Paper VI and Paper VII do."""
    return bool(_surplus(a, b) and _surplus(b, a)) and "".join(a.numbers) != "".join(b.numbers)


def is_sequel(a: Title, b: Title) -> bool:
    """Whether one title has a number that the other lacks. A first part need not say so."""
    if a.letters == b.letters or "".join(a.numbers) == "".join(b.numbers):
        return False
    return _surplus(a, b) + _surplus(b, a) not in ([], ["1"])


def _surplus(ours: Title, theirs: Title) -> list[str]:
    """The numbers in our title that theirs lacks."""
    left = list(ours.numbers) if ours.letters != theirs.letters else []
    for number in theirs.numbers:
        if number in left:
            left.remove(number)
    return left


def has_swapped_word(a: Title, b: Title) -> bool:
    """Whether one name, letter or opposite stands in the place of another: Fornax, Sculptor."""
    ours, theirs = sorted((a, b), key=lambda title: title.sequence)
    only_ours, only_theirs = set(missing_words(ours, theirs)), set(missing_words(theirs, ours))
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
    return all(max(map(len, pair)) <= _LONGEST_NAME for pair in replaced) and any(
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
    is_abbreviation = len(short) <= min(3, len(full) - 3) and is_contraction(short, full)
    return is_abbreviation or not _stems(word).isdisjoint(_stems(other))


def is_contraction(short: str, full: str) -> bool:
    """Whether `short` is `full` with letters left out, as Natl is National."""
    letters = iter(full)
    return short[0] == full[0] and all(letter in letters for letter in short)


def _stems(word: str) -> set[str]:
    """A word, and what is left of it without each common ending."""
    cuts = (word[:end] for end in range(4, len(word)) if _ENDING.fullmatch(word, end))
    return {word, *cuts}


_GENERIC_STEMS = frozenset(stem for word in _GENERIC for stem in _stems(word))
