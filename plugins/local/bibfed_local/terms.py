"""A record's text as the full-text index holds it: just the words that `words` would give."""

import re
from collections.abc import Iterable
from functools import lru_cache

from bibfed import Record
from bibfed.plugin import fold, name_forms

SEARCHED_BY_ANY = ("title", "abstract", "keyword", "venue", "comment", "report_number", "author")
COLUMNS = (*SEARCHED_BY_ANY, "spelling", "affiliation")

BREAK = "_"
"""A token that no word equals. Between two values of a column, it stops a phrase."""

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_NOT_A_WORD = re.compile(r"[\W_]")


def indexed_text(record: Record) -> tuple[str, ...]:
    """The text of each of COLUMNS."""
    authors = record.authors
    names = [author.name for author in authors]
    spellings = [other for name in names if (other := _transliterated(name))]
    return (
        _plain(record.title),
        _plain(record.abstract),
        _separated(record.keywords),
        _separated((record.venue, record.journal_ref)),
        _plain(record.comment),
        _separated(record.report_numbers),
        _separated(names),
        _separated(spellings),
        _separated(dict.fromkeys([each for author in authors for each in author.affiliations])),
    )


def _transliterated(name: str) -> str | None:
    """Müller as Mueller, if there is such a spelling."""
    if name.isascii():
        return None
    spelling = "".join(map(_spelt_out, name.lower()))
    return spelling if spelling != name.lower() else None


@lru_cache(maxsize=4096)
def _spelt_out(letter: str) -> str:
    """The two letters that stand for an umlaut; any other letter as it is."""
    return next((form for form in name_forms(letter) if len(form) > len(fold(letter))), letter)


def _separated(values: Iterable[str | None]) -> str:
    return f" {BREAK} ".join(map(_plain, filter(None, values)))


def _plain(text: str | None) -> str:
    """Text with its non-ASCII parts folded. SQLite splits and lowers ASCII as `words` does."""
    if not text:
        return ""
    if not text.isascii():
        text = _NOT_ASCII.sub(lambda match: _folded(match[0]), text)
    return text.replace(BREAK, " ")


@lru_cache(maxsize=4096)
def _folded(run: str) -> str:
    return _NOT_A_WORD.sub(" ", fold(run))
