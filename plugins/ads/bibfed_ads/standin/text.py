"""How ADS cuts text into terms, and when a document's terms hold a phrase.

A term is in lower case. An acronym is indexed in capitals as well, and asked for only so.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import unescape

from bibfed.testing import unaccented

Terms = frozenset[str]
"""The terms that share one position, or any of which may fill one position of a phrase."""

STOP_WORDS = tuple(
    "a about after all and any are as at =be been between but by can do does for from has have how "
    "if in into is it its may =no not of on or our than that the their these this to using via was "
    "we were what when where which who why will with without".split()
)
"""Ordinary English ones. ADS drops some 800. One marked `=` is kept where it is an acronym."""

# ADS has thousands of synonyms. These few, and regular plurals, stand for them.
_SPELT_OUT = {
    "CMB": "cosmic microwave background",
    "DES": "dark energy survey",
    "JWST": "james webb space telescope",
    "SDSS": "sloan digital sky survey",
}
_GREEK = {
    code: unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in (*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA))
}
_NUMBER = r"(?:-|\s+)([0-9]+[A-Z]*)\b"
_CATALOGUED = re.compile(
    rf"(?i)\b([34]CR?|ABELL|H[DHR]|IC|[MNW]|MESSIER|MKN|NGC|PKS|PSR[BJ]?|SAO|UGC){_NUMBER}"
)
_INDEXED_TWICE = re.compile(rf"(?i)\b(ABELL|MESSIER|N){_NUMBER}")
# A blank beside a hyphen does not end a token.
_BETWEEN_TOKENS = re.compile(r"(?<![-\s])\s+(?![-\s])")
_POSSESSIVE = re.compile(r"(?<=[^\W\d_])'[sS](?![^\W_])")
# Lucene takes the three superscripts of Latin-1 for punctuation.
_PART = re.compile(r"[^\W_¹²³]+")
_LONGEST_TOKEN = 50


class Analyser:
    """Cuts documents and queries into terms, dropping the given stop words."""

    def __init__(self, stop_words: Iterable[str]) -> None:
        self._stop_words = frozenset(stop_words)
        self._indexed = lru_cache(maxsize=65_536)(self._index_token)

    def positions(self, html: str) -> list[Terms]:
        """A document's terms in order. Stop words leave no gap, but a lone sign does."""
        text = unescape(re.sub(r"</?[A-Za-z][^<>]*>", _untagged, html))
        text = _INDEXED_TWICE.sub(_with_short_form, text)
        positions = [terms for token in _tokens(text) for terms in self._indexed(token)]
        lowered = text.lower()
        for acronym, name in _SPELT_OUT.items():
            if name in lowered:
                first = name.split()[0]
                positions = [t | {f"={acronym}"} if first in t else t for t in positions]
        return positions

    def readings(self, text: str, *, synonyms: bool) -> list[list[list[Terms]]]:
        """For each token of a query that is not dropped, its readings: in parts, and joined up."""
        found = []
        for token in _tokens(text):
            parts = _parts(token)
            forms = [parts, ["".join(parts)]] if len(parts) > 1 else [parts]
            asked = (
                [_asked(word, synonyms) for word in form if self._keeps(word)] for form in forms
            )
            if readings := [each for each in asked if each]:
                found.append(readings)
        return found

    def _index_token(self, token: str) -> list[Terms]:
        parts = _parts(token)
        if not parts or len(token) > _LONGEST_TOKEN:
            return [frozenset()]
        positions = [self._index_word(part) for part in parts]
        if len(parts) > 1:
            positions[0] |= self._index_word("".join(parts))
        return [terms for terms in positions if terms]

    def _index_word(self, word: str) -> Terms:
        if not self._keeps(word):
            return frozenset()
        synonym = [f"={word}"] if word in _SPELT_OUT else []
        return frozenset([_term(word), _term(word).lower(), *synonym])

    def _keeps(self, word: str) -> bool:
        spelling = word if is_acronym(word) else word.lower()
        return word in _SPELT_OUT or self._stop_words.isdisjoint([word.lower(), f"={spelling}"])


def is_acronym(word: str) -> bool:
    """Whether two or more capitals make up three quarters of a word, a digit counting half."""
    capitals = sum(map(str.isupper, word))
    return capitals >= 2 and capitals + sum(map(str.isdigit, word)) / 2 >= 0.75 * len(word)


def has_phrase(positions: Sequence[Terms], phrase: Sequence[Terms], slop: int) -> bool:
    """Whether the phrase is there, with its words moved apart by at most `slop` positions."""
    starts = [
        [at - place for at, terms in enumerate(positions) if not terms.isdisjoint(wanted)]
        for place, wanted in enumerate(phrase)
    ]
    return any(
        all(any(0 <= start - first <= slop for start in each) for each in starts)
        for first in {start for each in starts for start in each}
    )


def _untagged(tag: re.Match[str]) -> str:
    """HTML's inline tags vanish. Any other, such as MathML's, parts words."""
    return "" if re.match(r"(?i)</?(?:a|b|em|i|sub|sup)\b", tag[0]) else " "


def _with_short_form(name: re.Match[str]) -> str:
    catalogue = "NGC" if len(name[1]) == 1 else name[1]
    return f"{catalogue}-{name[2]} {name[1][0].upper()}{name[2]}"


def _tokens(text: str) -> list[str]:
    return _BETWEEN_TOKENS.split(_CATALOGUED.sub(r"\1-\2", text.strip()))


def _parts(token: str) -> list[str]:
    return _PART.findall(_POSSESSIVE.sub("", token.translate(_GREEK)))


def _term(word: str) -> str:
    return unaccented(word).upper() if is_acronym(word) else unaccented(word).lower()


def _asked(word: str, synonyms: bool) -> Terms:
    term = _term(word)
    if synonyms and word in _SPELT_OUT:
        return frozenset([f"={word}"])
    if not synonyms or len(term) < 3 or not term.islower():
        return frozenset([term])
    guesses = (term[:-1], term[:-2], term[:-3] + "y")
    singulars = [each for each in guesses if len(each) > 2 and _plural(each) == term]
    return frozenset([term, _plural(term), *singulars])


def _plural(word: str) -> str:
    if re.search("[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if word.endswith(("s", "x", "z", "ch", "sh")) else "s")
