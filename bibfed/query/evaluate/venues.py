"""Finding a venue's name, whole or abbreviated, in a venue or journal reference."""

import re
import unicodedata
from functools import lru_cache

from bibfed.model.text import fold
from bibfed.model.wordlists import SMALL_WORDS


def names_venue(text: str, value: str) -> bool:
    """Whether a venue or journal reference has the words of `value` in a row, either of the two
    being abbreviated or compact: Physical Review D, Phys. Rev. D 76 and Phys.Rev.D76 agree."""
    held, wanted = _venue_words(text), _venue_words(value)
    if len(wanted) == 1:
        # One word is too little to tell Nature from Nat. or JHEP from J.
        (word,) = wanted
        return any(each.startswith(word[:-1]) if "." in word else each == word for each in held)
    starts = range(len(held) - len(wanted) + 1) if wanted else ()
    return any(all(map(_same_venue_word, held[start:], wanted)) for start in starts)


@lru_cache(maxsize=4096)
def _venue_words(text: str) -> list[str]:
    """Words, each with its dot if it has one, and numbers apart from them: D76 is D and 76."""
    found = re.findall(r"[^\W\d_]+\.?|\d+", unicodedata.normalize("NFC", text).lower())
    # A is a series as well as an article.
    return [fold(word) for word in found if len(word) == 1 or word not in SMALL_WORDS]


def _same_venue_word(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=lambda word: len(word.rstrip(".")))
    stem = short.rstrip(".")
    # A letter may be a series, and only J., R. and Z. are the usual initials of words.
    may_be_cut = stem.isalpha() and (stem in "jrz" or len(stem) + short.endswith(".") > 2)
    return long.startswith(stem) if may_be_cut else long.rstrip(".") == stem
