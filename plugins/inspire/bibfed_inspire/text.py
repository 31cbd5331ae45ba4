"""Words, phrases and wildcards in INSPIRE's text fields.

INSPIRE does no stemming, and folds accents only in titles and names. So a word is sent in each of
the forms that bibfed takes for the same.
"""

import re
from collections.abc import Iterable
from itertools import product
from math import prod

from bibfed.plugin import Text, Wider, fold, word_forms
from bibfed_inspire.journals import short_titles
from bibfed_inspire.syntax import joined, quoted, reads_as_date, unquoted

_PREFIXES = {
    "any": [""],
    "title": ["t "],
    "abstract": ["abstracts.value:"],
    "keyword": ["k "],
    "comment": ["public_notes.value:"],
    # `r` matches only a whole report number.
    "report_number": ["report_numbers.value:"],
    # `ft` covers only the documents that are attached to a record.
    "full": ["ft ", "t ", "abstracts.value:", "k "],
}
# The index behind `t` lacks all that stands between dollars. This one lacks subtitles.
_TITLE_WITH_FORMULAS = "titles.title:"
_PRINTED_AFFILIATION = "authors.raw_affiliations.value:"
# To INSPIRE, O'Hara and Phys.Rev.D are one word each.
_WORD = re.compile(r"(\w+(?:['’.:]\w+)*)")
# A phrase with more spellings is sent as its longest words, and checked locally.
_MOST_SPELLINGS = 6
_MOST_WORDS = 6
_LONGEST_REGEX = 1000


def text_query(text: Text) -> str | Wider | None:
    """The native text for a Text clause, as `Dialect.clause` returns it."""
    if text.field == "venue":
        return _venue(text)
    if text.field == "affiliation":
        return _affiliation(text)
    return _wildcard(text.field, text.value) if text.wildcard else _phrase(text.field, text.value)


def _forms(word: str) -> tuple[str, ...]:
    """A word, with its plural or singular and without its accents."""
    plain = fold(word)
    if not (plain.isascii() and word.isalpha()):
        return (word,)
    return tuple(dict.fromkeys((*word_forms(word.lower()), *word_forms(plain))))


def _phrase(field: str, phrase: str) -> str | Wider:
    pieces = _WORD.split(phrase)  # Words, at odd positions, and what stands between them.
    forms = list(map(_forms, pieces))
    varying = [piece for piece, each in zip(pieces, forms, strict=True) if len(each) > 1]
    if len(varying) > 1 and prod(map(len, forms)) > _MOST_SPELLINGS:
        if field == "full":  # There is no text to check locally, so only the last word varies.
            start, _, end = phrase.rpartition(varying[-1])
            return _any_spelling(field, (start + each + end for each in _forms(varying[-1])))
        longest = sorted(dict.fromkeys(varying), key=len, reverse=True)[:_MOST_WORDS]
        return Wider(joined("and", (_any_spelling(field, _forms(each)) for each in longest)))
    return _any_spelling(field, map("".join, product(*forms)))


def _any_spelling(field: str, spellings: Iterable[str]) -> str:
    first, *others = spellings
    terms = [quoted(prefix, each) for prefix in _PREFIXES[field] for each in (first, *others)]
    if field == "title":
        # A word within a formula has no plural, but a word beside one may.
        with_formulas = (first,) if first.isalpha() else (first, *others)
        terms += [quoted(_TITLE_WITH_FORMULAS, each) for each in with_formulas]
    return joined("or", terms)


def _wildcard(field: str, pattern: str) -> str | Wider:
    """INSPIRE has `*` but no `?`."""
    sent = pattern.lower().replace("?", "*")
    if reads_as_date(fold(sent)):
        sent = f"*{sent}"
    prefixes = [*_PREFIXES[field], *([_TITLE_WITH_FORMULAS] if field == "title" else [])]
    native = joined("or", (unquoted(p, each) for p in prefixes for each in (sent, fold(sent))))
    return native if sent == pattern.lower() else Wider(native)


def _venue(text: Text) -> str | None:
    # Not `j`, which stands for this field: before further words it makes the query free text.
    titles = [] if text.wildcard else short_titles(text.value)
    terms = [quoted("journal_title_variants:", each) for each in titles]
    return joined("or", terms) if terms else None


def _affiliation(text: Text) -> str | None:
    """Words of INSPIRE's name for an institution, or of the affiliation as the paper printed it.

    That name is indexed as one term, so it takes a regular expression to find words in it.
    """
    value = text.value.lower()
    if text.wildcard:
        if "?" in value or reads_as_date(value):
            return None  # It would have to be checked locally, and records lack the printed form.
        printed, patterns = unquoted(_PRINTED_AFFILIATION, value), [value.replace("*", "[a-z0-9]*")]
    else:
        printed = quoted(_PRINTED_AFFILIATION, text.value)
        patterns = [f"({'|'.join(_forms(word))})" for word in re.findall(r"[^\W_]+", value)]
    regex = f"(.*[^a-z0-9])?{'[^a-z0-9]+'.join(patterns)}([^a-z0-9].*)?"
    return joined("or", [f"aff /{regex}/", printed]) if len(regex) <= _LONGEST_REGEX else printed
