"""Finding a word, phrase or wildcard in a text."""

import re
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import lru_cache

from bibfed.model.text import fold, words
from bibfed.model.wordlists import GREEK_NAMES
from bibfed.query.evaluate.venues import names_venue
from bibfed.query.tree import Text

_GREEK_NAMED = str.maketrans({letter: f" {name} " for letter, name in GREEK_NAMES.items()})
_GREEK_NAME = re.compile(rf"\b(?:var)?({'|'.join(GREEK_NAMES.values())})\b")


def has_text(text: str, wanted: Text) -> bool:
    if _text_pattern(wanted.value, wanted.wildcard)(spaced(text)):
        return True
    if wanted.wildcard:
        return False
    if wanted.field == "venue":
        return names_venue(text, wanted.value)
    named = _greek_phrase(wanted.value)
    return bool(named and _text_pattern(named, False)(spaced(_name_greek(text))))


def word_forms(word: str) -> tuple[str, ...]:
    """A folded word with its regular plurals or singulars: the only stemming done locally."""
    if len(word) < 3 or not word.isalpha():
        return (word,)
    if word.endswith("y") and word[-2] not in "aeiou":
        return word, word[:-1] + "ies"
    if word.endswith(("ss", "x", "ch", "sh")):
        return word, word + "es", word + "s"
    if not word.endswith("s"):
        return word, word + "s"
    forms = [word, word + "es", word[:-1]]
    if word.endswith("ies"):
        forms.append(word[:-3] + "y")
    elif word.endswith(("ses", "xes", "ches", "shes")):
        forms.append(word[:-2])
    return tuple(form for form in forms if len(form) > 2)


@lru_cache(maxsize=64)
def spaced(text: str) -> str:
    """A text's folded words, each between blanks."""
    return f" {' '.join(words(text))} "


@lru_cache(maxsize=4096)
def _text_pattern(value: str, wildcard: bool) -> Callable[[str], object]:
    if wildcard:
        pattern = fold(value)
        return lambda text: any(fnmatchcase(word, pattern) for word in text.split())
    phrase = " ".join(f"(?:{'|'.join(word_forms(word))})" for word in words(value))
    return re.compile(f" {phrase} ").search


@lru_cache(maxsize=4096)
def _greek_phrase(value: str) -> str | None:
    """A phrase with its Greek symbols named, so that Lyα, Ly$\\alpha$ and Ly alpha agree.
    None if it has no such symbol, as in a word of the Greek language."""
    named = _name_greek(value)
    is_symbolic = len(value) == 1 or re.search("[a-z]", fold(value))
    return named if is_symbolic and _GREEK_NAME.search(named) else None


def _name_greek(text: str) -> str:
    return _GREEK_NAME.sub(r"\1", spaced(text).translate(_GREEK_NAMED))
