"""Writing values and groups in arXiv's language, which has no precedence and no escapes."""

import re
import string
from collections.abc import Iterable

# These end a phrase, or act as syntax even between quotes.
_SYNTAX = re.compile(r'["“”\\*?|<>\[\]]|&&+')
# An underscore is part of a word to arXiv, and a hyphen or an apostrophe part of a name.
_EDGES = " " + re.sub("[-_'()]", "", string.punctuation)


def any_of(parts: Iterable[str]) -> str:
    """The parts ORed, each once."""
    return _group("OR", parts)


def all_of(parts: Iterable[str]) -> str:
    """The parts ANDed, each once."""
    return _group("AND", parts)


def literal(text: str) -> str:
    """A word or phrase that the server can only read as text."""
    text = " ".join(_SYNTAX.sub(" ", text).split()).strip(_EDGES)
    text = re.sub(r"\b(?:AND|OR|NOT|ANDNOT)\b", lambda match: match[0].lower(), text)
    # Each Chinese or Japanese character is a word, and only quotes keep them in order.
    return text if text.isalnum() and max(text) < "\u3040" else f'"{text}"'


def _group(operator: str, parts: Iterable[str]) -> str:
    unique = list(dict.fromkeys(parts))
    return unique[0] if len(unique) == 1 else f"({f' {operator} '.join(unique)})"
