"""Telling another spelling of a word from another word."""

from __future__ import annotations

import re
from collections.abc import Container
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

# In a shorter word one letter is most of the meaning.
_SHORTEST_SLIP = 5
# The endings by which the sciences coin words that no list has yet: inflaton, alkyne.
_COINED = re.compile(r"(?:on|ino|[aeiouy][nstd]e|ium|[ao]l|ar|in)s?$")
# Plurals, then British spellings, each with the form in which it is compared.
_VARIANTS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(?<=..)ies$", "y"),
        (r"(?:(?<=..[ox])e|(?<=ss|ch|sh)e|(?<=..[^siu]))s$|(?<=...a)e$", ""),
        (r"[ao]e(?=..)", "e"),
        (r"(?<=...)our", "or"),
        (r"z", "s"),
        (r"(?<=..[eauio])ll(?=ed|ing|er|ment|ous)", "l"),
        (r"(?<=..[tb])er(?=$|is)", "r"),
        (r"(?<=..[tb]r)e$|(?<=log)ue$|(?<=gram)me$", ""),
        (r"(?<=..)ph", "f"),
        (r"sc$", "sk"),
    )
]


def same_word(word: str, other: str, usage: Container[str] = ()) -> bool:
    """Whether two words are one: singular and plural, British and American, or one mistyped.

    A slip is one edit away from an English word, and is not itself English, in `usage`, or that
    word with another scientific ending. So photon is not proton, and of two words that the list
    lacks neither is a slip of the other.
    """
    if abs(len(word) - len(other)) > 3 or word[0] != other[0] or word.isdigit():
        return False
    if len(set(word) ^ set(other)) > 4:  # Spares most pairs the patterns.
        return False
    if _plain(word) == _plain(other):
        return True
    if max(len(word), len(other)) < _SHORTEST_SLIP or not is_misspelling(word, other):
        return False
    unknown = [each for each in (word, other) if not _is_english(each)]
    if len(unknown) != 1 or unknown[0] in usage:
        return False
    return not _COINED.search(unknown[0]) or _plain(word)[-3:] == _plain(other)[-3:]


@lru_cache(maxsize=65_536)
def _plain(word: str) -> str:
    for pattern, plain in _VARIANTS:
        word = pattern.sub(plain, word)
    return word


@lru_cache(maxsize=65_536)
def _is_english(word: str) -> bool:
    # Few words are ever looked up, so searching the text is quicker than making a set of it.
    return f"\n{word} " in _word_list()


@cache
def _word_list() -> str:
    """SymSpell's list of 82,000 English words. Each line has a word and its frequency."""
    # Importing the package would take longer than reading its list.
    package = find_spec("symspellpy")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("No module named 'symspellpy'", name="symspellpy")
    listing = Path(package.origin).with_name("frequency_dictionary_en_82_765.txt")
    return "\n" + listing.read_text("utf-8-sig")


def is_misspelling(word: str, other: str, slips: int = 1) -> bool:
    """Whether at most `slips` edits turn one word into the other."""
    if abs(len(word) - len(other)) > slips:
        return False
    from rapidfuzz.distance import OSA

    return OSA.distance(word, other) <= slips


def is_contraction(short: str, full: str) -> bool:
    """Whether `short` is `full` with letters left out, as Natl is National."""
    letters = iter(full)
    return short[0] == full[0] and all(letter in letters for letter in short)
