"""A small search engine for stand-ins. It shares nothing with the queries that it checks."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import translate
from typing import Any

from bibfed.model.record import Record

_LETTER = r"[^\W_]"
_GAP = r"(?:[^\w\0]|_)+"
_WILDCARDS = {"*": f"{_LETTER}*", "?": _LETTER}
_PLAIN = str.maketrans(
    dict(zip("øØłŁđĐðıæÆœŒßþ", "o O l L d D d i ae Ae oe Oe ss th".split(), strict=True))
)
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})


def unaccented(text: str) -> str:
    """Text without accents, in the same case."""
    if text.isascii():
        return text
    parts = unicodedata.normalize("NFKD", text).translate(_PLAIN)
    return "".join(part for part in parts if not unicodedata.combining(part))


def spellings(name: str) -> set[str]:
    """A name as plain lower-case words: Müller gives `muller` and `mueller`."""
    name = unicodedata.normalize("NFC", name.lower())
    forms = (name,) if name.isascii() else (name, name.translate(_SPELT_OUT))
    return {" ".join(re.findall(r"(?:[^\W_]|[*?])+", unaccented(form))) for form in forms}


class Phrase:
    """Consecutive words in any case, where `*` and `?` are wildcards within a word.

    With `plurals`, a plural and its singular agree. With `acronyms`, a word in capitals
    matches only capitals.
    """

    def __init__(self, text: str, *, plurals: bool = True, acronyms: bool = False) -> None:
        self.words: list[str] = re.findall(r"(?:[^\W_]|[*?])+", text)
        patterns = [_word_pattern(word, plurals, acronyms) for word in self.words]
        self._whole = re.compile(f"(?<!{_LETTER}){_GAP.join(patterns)}(?!{_LETTER})", re.I)
        self._any_word = re.compile("|".join(patterns), re.I)
        # Looking for a substring first is many times quicker than the pattern.
        stems = (re.split("[^a-z0-9]", word.lower())[0] for word in self.words)
        self._clue = max((stem[: max(2, len(stem) - 3)] for stem in stems), key=len, default=None)

    def found_in(self, text: str) -> bool:
        """Whether the text holds the phrase. No phrase runs across a NUL character."""
        return (
            self._clue is not None and self._clue in text.lower() and bool(self._whole.search(text))
        )

    def has_word(self, word: str) -> bool:
        """Whether this word matches one of the phrase's."""
        return bool(self._any_word.fullmatch(word))


def _word_pattern(word: str, plurals: bool, acronyms: bool) -> str:
    if "*" in word or "?" in word:
        return "".join(_WILDCARDS.get(char, char) for char in re.sub(r"\*+", "*", word))
    if acronyms and word.isupper() and len(word) > 1:
        return f"(?-i:{word})"
    if not plurals or len(word) < 3:
        return word
    guesses = (word[:-1], word[:-2], word[:-3] + "y")
    singulars = [
        each for each in guesses if len(each) > 2 and _plural(each).lower() == word.lower()
    ]
    return f"(?:{'|'.join([word, _plural(word), *singulars])})"


def _plural(word: str) -> str:
    if re.search("(?i)[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if word.lower().endswith(("s", "x", "z", "ch", "sh")) else "s")


class Index:
    """Records, numbered from 0, and columns that are read from them on first use."""

    def __init__(
        self, records: Sequence[Record], readers: Mapping[str, Callable[[Record], Any]]
    ) -> None:
        self.records = records
        self.everything = frozenset(range(len(records)))
        self._readers = readers
        self._columns: dict[str, list[Any]] = {}
        self._postings: dict[str, dict[Any, list[int]]] = {}

    @staticmethod
    def text(values: Iterable[str | None]) -> str:
        """Several values as one text, such that no phrase runs from one into the next."""
        return "\0".join(filter(None, values))

    def __getitem__(self, column: str) -> list[Any]:
        if column not in self._columns:
            self._columns[column] = list(map(self._readers[column], self.records))
        return self._columns[column]

    def where(self, column: str, test: Callable[[Any], object]) -> frozenset[int]:
        """The records whose value passes a test."""
        values = enumerate(self[column])
        return frozenset(number for number, value in values if value is not None and test(value))

    def having(self, column: str, key: str, *, wildcards: bool = False) -> frozenset[int]:
        """The records that have a key, in a column of lists of keys."""
        if wildcards and ("*" in key or "?" in key):
            return self.having_any(column, re.compile(translate(key.replace("[", "[[]"))).match)
        return frozenset(self._keys(column).get(key, ()))

    def having_any(self, column: str, test: Callable[[Any], object]) -> frozenset[int]:
        """The records that have a key which passes a test, in a column of lists of keys."""
        postings = self._keys(column)
        return frozenset(number for key in postings if test(key) for number in postings[key])

    def _keys(self, column: str) -> dict[Any, list[int]]:
        if column not in self._postings:
            postings: dict[Any, list[int]] = {}
            for number, record in enumerate(self.records):
                for key in self._readers[column](record):
                    postings.setdefault(key, []).append(number)
            self._postings[column] = postings
        return self._postings[column]
