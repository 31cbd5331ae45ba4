"""How arXiv's index cuts text and names into terms."""

import re
from functools import lru_cache

from bibfed.testing import unaccented

STOP_WORDS = frozenset(
    "a an and are as at be but by for if in into is it no not of on or such that the their then "
    "there these they this to was will with".split()
)
GAP = ""
"""The term that stands in the place of a stop word."""

_IDEOGRAPHS = "\u3040-\u309f\u3400-\u9fff"
# Unicode's word rules leave out superscripts, subscripts and fractions, which `\w` takes.
_RUN = rf"[^\W{_IDEOGRAPHS}²³¹¼-¾⁰₀-₉⁴-⁹⅐-⅟]+"
_JOINER = r"(?<=[^\W\d_])[.:'’·](?=[^\W\d_])|(?<=\d)[.,;'’](?=\d)|[\u0300-\u036f]+"
_WORD = re.compile(rf"[{_IDEOGRAPHS}]|{_RUN}(?:(?:{_JOINER}){_RUN})*")
_HAS_SYLLABLE = re.compile("(?:[aeiou]|[^aeiou]y)[^aeiou]")
_DIGRAPH = re.compile("(a)[aeo]|(o)[eo]|(?<![aeiouyq])(u)e")


def plain_terms(text: str) -> list[str]:
    """Every word, in lower case."""
    return _WORD.findall(text.lower())


def stopped_terms(text: str) -> list[str]:
    """The terms of comments, journal references and report numbers."""
    return [GAP if word in STOP_WORDS else word for word in plain_terms(text)]


def stemmed_terms(text: str) -> list[str]:
    """The terms of titles and abstracts."""
    return list(map(_stem, plain_terms(text)))


@lru_cache(maxsize=2**16)
def name_terms(name: str) -> tuple[str, ...]:
    """The terms of a name. It is cut at blanks only, and Müller, Mueller and Muller agree."""
    folded = unaccented(re.sub("[.,;]", "", name).casefold()).replace("’", "'")
    return tuple(_DIGRAPH.sub(r"\1\2\3", folded).split())


@lru_cache(maxsize=2**17)
def _stem(word: str) -> str:
    """Porter's stem as Lucene has it, which departs from Snowball's in three rules."""
    word = word[:-2] if word.endswith(("'s", "’s")) else word
    if word in STOP_WORDS:
        return GAP
    if len(word) < 3 or word[-1].isdigit():
        return word
    stem = _snowball(word)
    if stem.endswith("logi") and _HAS_SYLLABLE.search(stem[:-4]):
        return stem[:-1]
    if stem.endswith("bli") and _HAS_SYLLABLE.search(stem[:-3]):
        return _snowball(stem[:-1] + "e")
    return stem


def _snowball(word: str) -> str:
    import snowballstemmer

    # A stemmer keeps state, so the server's threads cannot share one.
    return str(snowballstemmer.stemmer("porter").stemWord(word))
