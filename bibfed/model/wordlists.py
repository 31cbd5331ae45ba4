"""The word lists that reading, searching and merging share. The words are in lower case."""

import re
import unicodedata

UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
"""For `str.translate`: how these letters are spelt where they cannot be typed."""

PARTICLES = frozenset(
    "af al av bin da dal das de degli dei del dell della delle dem den der des di do dos du "
    "el ibn la las le los ten ter 't van vande vanden vander von zu zum zur".split()
)
"""The words that can begin a family name, as in `van der Waals`."""

SUFFIXES = frozenset("jr sr ii iii iv 2nd 3rd 4th 5th".split())
"""The words that can follow a person's name."""

SUFFIX = re.compile(r"[JS]r\.?|II|III|IV|2nd|3rd|[45]th")
"""One of `SUFFIXES` as it is written. Case matters: `JR` is initials and `Ii` a family name."""

STOP_WORDS = frozenset(
    "a an and are as at be but by for if in into is it no not of on or such that the their then "
    "there these they this to was will with".split()
)
"""Lucene's English stop words, which search engines commonly leave out of their index."""

SMALL_WORDS = frozenset(
    "a an and as at by for from in into is its of on or the through to using via with".split()
)
"""Articles, prepositions and the like, which do not tell two titles or venues apart.

Unlike `STOP_WORDS`, these leave out `no` and `not`, which change what a title says.
"""

PLACEHOLDERS = frozenset(
    {
        "unknown",
        "n/a",
        "#n/a",
        "null",
        "[anonymous]",
        "no author name available",
        "[no author name available]",
        "[no abstract available]",
    }
)
"""What database exports write in place of a missing value. `Null` is also a family name."""

NOBODY = frozenset("others et al etal unknown anonymous anon".split())
"""The words in a list of authors that name no one."""

NEGATIONS = frozenset("no non not anti without".split())
"""The words that turn what a title says into its opposite."""

MONTHS = tuple("jan feb mar apr may jun jul aug sep oct nov dec".split())

GREEK_NAMES = {
    chr(code): unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in (*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA))
}
"""The name of each Greek letter, capital or small, as TeX spells it."""
