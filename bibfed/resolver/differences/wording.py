"""Whether an entry has a work's title word for word, whatever became of its mathematics."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from itertools import dropwhile

from bibfed.model.text import fold, split_math
from bibfed.model.wordlists import NEGATIONS, SMALL_WORDS
from bibfed.resolver.features import Features
from bibfed.resolver.titles import ARTICLES, Title, compare_titles, content_words

# Where a subtitle starts. A full stop counts after a word, not after "vs." or a numeral.
_SUBTITLE = re.compile(r"\s*(?::|\s[-–—]+\s|[—?]|(?<=[a-z]{3})\.(?=\s)|\()")
# Publishers put a notice or the name of a journal's section before the title of the work.
_HEADING = re.compile(
    r"(?i)\W*(?:(?:retracted|withdrawn)(?: article)?|(?:topical |invited )?review(?: article)?"
    r"|letter to the editor|(?:fast track|rapid) communication)\s*[:\]]"
)
_SHORTEST_MAIN_TITLE = 2
_PROSE = re.compile(r"[a-z]{2,}")
_WORDS_IN_A_MACRO = 4
_LONGEST = 200


def same_wording(cited: Features, version: Features, macros: Collection[str]) -> bool | None:
    """Whether the titles differ at most in spelling, symbols, `macros` or a missing subtitle."""
    ours, theirs = (_without_heading(each.title) for each in (cited, version))
    if not ours.letters or not theirs.letters or _is_latin(ours) != _is_latin(theirs):
        return None
    if _agree(ours, theirs, macros):
        return True
    if cited.notice != version.notice:
        return False
    return any(_agree(ours, main, macros) for main in _main_titles(theirs)) or (
        # Publishers deposit a title without its subtitle.
        any(_agree(main, theirs, macros) for main in _main_titles(ours, numbered=False))
    )


def is_one_word_apart(a: Title, b: Title) -> bool:
    """Whether one title is the other but for small words and one more, not a number or negation."""
    further = set(a.words) ^ set(b.words)
    is_harmless = all(word.isalpha() and word not in NEGATIONS for word in further)
    return len(further) <= 1 and is_harmless and compare_titles(a, b).contained


def _without_heading(title: Title) -> Title:
    heading = _HEADING.match(title.text)
    return Title(title.text[heading.end() :]) if heading else title


def _is_latin(title: Title) -> bool:
    """Whether a title is mostly in Latin letters. Otherwise the other may be its translation."""
    return 2 * sum(map(str.isascii, title.letters)) > len(title.letters)


def _main_titles(title: Title, *, numbered: bool = True) -> list[Title]:
    """The title cut before each subtitle; unless `numbered`, not before the number of a part."""
    cuts = [each.start() for each in _SUBTITLE.finditer(title.text)][:3]
    mains = (Title(title.text[:cut]) for cut in cuts)
    return [
        main
        for main in mains
        if len(main.words) >= _SHORTEST_MAIN_TITLE
        and (numbered or not "".join(title.words[len(main.words) :][:1]).isdigit())
    ]


def _agree(ours: Title, theirs: Title, macros: Collection[str]) -> bool:
    similarity = compare_titles(ours, theirs)
    if similarity.same:
        return True
    if _differ_in_number(ours, theirs):
        return False
    if similarity.equivalent:
        return True
    if not similarity.common or max(len(ours.sequence), len(theirs.sequence)) > _LONGEST:
        return False
    unknown = {part for name in macros for part in Title(name).sequence}
    prose = (_prose(ours) | _prose(theirs)) - unknown
    one, other = map(_telling, similarity.sequences)
    changes = SequenceMatcher(None, one, other, autojunk=False).get_opcodes()
    return all(
        kind == "equal" or _is_notation(one[start:end], other[left:right], prose, unknown)
        for kind, start, end, left, right in changes
    )


def _telling(sequence: Sequence[str]) -> list[str]:
    """A title's words but for articles and a first "On", which copy editors add and drop."""
    return [w for w in dropwhile(SMALL_WORDS.__contains__, sequence) if w not in ARTICLES]


def _differ_in_number(a: Title, b: Title) -> bool:
    """Whether one has a plural for the other's singular, which merging takes for one word."""
    unshared = set(a.words) ^ set(b.words)
    return any(f"{w}s" in unshared and (w in a.words) != (f"{w}s" in a.words) for w in unshared)


def _prose(title: Title) -> set[str]:
    """A title's ordinary words: those outside formulae, and not made of symbols or commands."""
    text = re.sub(r"\\[A-Za-z]+", " ", " ".join(split_math(title.text)[::2]))
    return set(_PROSE.findall(fold(text)))


def _is_notation(
    one: Sequence[str], other: Sequence[str], prose: set[str], unknown: set[str]
) -> bool:
    """Whether one run of words in place of another may be the same thing, written otherwise."""
    short, long = sorted((one, other), key=len)
    is_acronym = len(long) > 1 and "".join(short) == "".join(word[0] for word in long)
    if is_acronym or "".join(short) == "".join(long):
        return True
    if any(run and unknown.issuperset(run) for run in (short, long)):
        return len(content_words(long)) <= _WORDS_IN_A_MACRO
    numbers = ["".join(filter(str.isdigit, run)) for run in (short, long)]
    # A first part need not say that it is one.
    if numbers[0] != numbers[1] and (all(numbers) or "".join(numbers) != "1"):
        return False
    symbolic = [run for run in (short, long) if prose.isdisjoint(run)]
    if len(symbolic) == 2:
        return not len(short) == len(long) == 1
    # A symbol may be spelt out: electron neutrino.
    has_symbol = any(len(word) > 1 and word.isalpha() for run in symbolic for word in run)
    return has_symbol and len(long) <= 2
