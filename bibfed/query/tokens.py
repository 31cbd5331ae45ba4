"""Cutting query text into tokens, and telling syntax from the punctuation of a pasted title."""

import re
from typing import NamedTuple

from bibfed.errors import InputError, QueryError
from bibfed.model.identifier import Identifier
from bibfed.model.text import words
from bibfed.model.wordlists import PARTICLES, SMALL_WORDS
from bibfed.query import values
from bibfed.query.ads_syntax import refuse_ads_syntax
from bibfed.query.dialect import OPTIONAL_FIELDS

_ALIASES = {
    "any": "all",
    "title": "ti",
    "abstract": "abs",
    "author": "au",
    "affiliation": "aff",
    "category": "cat arxiv_class",
    "database": "collection",
    "added": "entdate entry_date",
    "page": "pages",
    "comment": "co",
    "venue": "jr journal journal_ref",
    "report_number": "rn",
    "identifier": "id doi arxiv bibcode",
    "date": "submitteddate pubdate",
    "updated": "lastupdateddate",
    "type": "doctype",
    "citations": "citation_count",
}
_FIELD_NAMES = {name: name for name in values.FIELDS} | {
    alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()
}
# Fields of arXiv and INSPIRE that bibfed lacks. Searched as text, they would find nothing.
_SERVICE_FIELDS = frozenset("cn fa prim recid refersto topcite".split())
_OPERATORS = {"AND": "AND", "OR": "OR", "NOT": "NOT", "ANDNOT": "NOT", "|": "OR", "||": "OR"}
_TITLE_WORDS = 6
_BLANKS = re.compile(r"\s*")
_PREFIX = re.compile(r"([A-Za-z][A-Za-z_-]*):")
# A sign before a term, but not that of a number, as in "w = -1" or "spin -1/2".
# The signs ~ and ! negate only a field or a bracket.
_SIGN = re.compile(r'(?:[+-](?=[\w("“*])(?!\d{1,3}(?:[./]\d+)?(?!\w))|[~!](?=\(|[a-z_]+:\S))')
_PHRASE = re.compile(r'["“„]((?:\\["“”\\]|[^"“”])*+)["”“]')
# After a field, other quotes do too. An apostrophe before a letter closes nothing.
_FIELD_PHRASE = re.compile(r"['‘«]((?:[^'‘’«»:]|(?<=\w)['’](?=\w))++)['’»](?![^\s)])")
_NO_COLON = re.compile(rf"({'|'.join(values.FIELDS)})(?:=|(?=[<>]))([<>=]*[\w\"][^\s)]*)")
_ET_AL = re.compile(r"et\.? al\.?,?(?![^\s)])")
_AMID_WORDS = re.compile(r"[^\W\d_]+\s+[^\W\d_]+(?!\S)")
_REFEREED = re.compile(r'(?i)property:(?:"?(not[ _]?)?refereed"?)(?![^\s)])')
_RANGE = re.compile(r"\[[^\]]*\]")
_INITIALS = r"(?:[^\W\d_]\.-?)+"
# A name that is plainly one value though it has no quotes: `Hinton, G. E.`, `G. E. Hinton` or
# `van der Waals`.
_OPEN_NAME = re.compile(
    rf"[\w'-]++, (?!(?:AND|OR|NOT)\b)[^\W\d_][\w-]*+\.?(?: ?{_INITIALS})*(?![^\s)])"
    rf"|(?:{_INITIALS} |(?:{'|'.join(sorted(PARTICLES))}) (?=[^:\s]+ [A-Z]|[A-Z]))+"
    r"(?!(?:AND|OR|NOT)\b)[\w'-]++(?![^\s)])"
)

_NAME_WORD = rf"(?:[^\W\d_a-z][^\W\d_]*+(?:['’-][^\W\d_]++)*|{'|'.join(sorted(PARTICLES))})"
_GIVEN = rf"(?:{_NAME_WORD} )?[A-ZÀ-Þ]\.(?: ?-?[A-ZÀ-Þ]\.)*"
_FAMILY = rf"(?:{_NAME_WORD} ){{0,2}}{_NAME_WORD}"
# A name with initials at the start of a query, up to a year, a field or a word in lower case.
_PLAIN_NAME = re.compile(
    rf"(?:{_GIVEN} ?{_FAMILY}|{_FAMILY}, {_GIVEN})(?=\s*$| \(?\d{{4}}| -?[a-z])"
)


class Token(NamedTuple):
    """A word, phrase, name, field, operator or bracket, and where it starts in the text."""

    kind: str
    value: str
    position: int


def tokenize(text: str) -> list[Token]:
    tokens: list[Token] = []
    position = _skip_blanks(text, 0)
    if (name := _PLAIN_NAME.match(text, position)) and _OPERATORS.keys().isdisjoint(
        name[0].split()
    ):
        tokens.append(Token("name", name[0], position))
        position = _skip_blanks(text, name.end())
    while position < len(text):
        field = tokens[-1].value if tokens and tokens[-1].kind == "field" else None
        # "Riess et al." names one author, and no record has the words.
        if tokens and tokens[-1].kind == "word" and (others := _ET_AL.match(text, position)):
            position = _skip_blanks(text, others.end())
            continue
        token, end = _next_token(text, position, field)
        if token.value == "-" and _continues_word(text, position, tokens):
            token = token._replace(kind="word")
        # Free-standing punctuation, such as a dash between the halves of a title, says nothing.
        if token.kind != "word" or field or words(token.value):
            tokens.append(token)
        position = _skip_blanks(text, end)
    if _is_title_in_capitals(text):
        tokens = [each._replace(kind="word") if each.value == "NOT" else each for each in tokens]
    if _is_text(tokens):
        # With no field or operator, brackets can only be punctuation, paired or not.
        return [token for token in tokens if token.kind not in ("(", ")")]
    return tokens


def _continues_word(text: str, position: int, tokens: list[Token]) -> bool:
    """Whether a minus is a hyphen, and not a NOT: in "(VR)-based", "$x$ -ray", "J. -L.", or a
    long text's "N -body"."""
    if not tokens:
        return False
    if tokens[-1].kind == "word":
        before = tokens[-1].value
        is_symbol = len(before) == 1 and len(text.split(maxsplit=_TITLE_WORDS)) > _TITLE_WORDS
        is_tex = before[-1] in "$}" or before[0] == "\\"
        return is_tex or bool(re.fullmatch(_INITIALS, before)) or (is_symbol and _is_text(tokens))
    after_lone_word = [token.kind for token in tokens[-3:]] == ["(", "word", ")"]
    return text[position - 1] == ")" and (after_lone_word or _is_text(tokens))


def _is_title_in_capitals(text: str) -> bool:
    """Whether a text is prose in capitals, whose NOT would exclude the paper itself."""
    if not text.isupper() or len(found := text.lower().split()) < _TITLE_WORDS:
        return False
    return any(len(word) > 1 and word in SMALL_WORDS - {"and", "or"} for word in found)


def _is_text(tokens: list[Token]) -> bool:
    return all(token.kind in ("word", "phrase", "name", "(", ")") for token in reversed(tokens))


def _skip_blanks(text: str, position: int) -> int:
    match = _BLANKS.match(text, position)
    return match.end() if match else position


def _next_token(text: str, position: int, field: str | None) -> tuple[Token, int]:
    char = text[position]
    if char in "()":
        return Token(char, char, position), position + 1
    if char == '"' and not _PHRASE.match(text, position):
        raise QueryError("This quote is never closed.", text=text, position=position)
    # A typographic quote that is never closed comes from a pasted title, and is punctuation.
    if phrase := _PHRASE.match(text, position) or (field and _FIELD_PHRASE.match(text, position)):
        return Token("phrase", re.sub(r'\\(["“”\\])', r"\1", phrase[1]), position), phrase.end()
    whole = _RANGE if char == "[" else _OPEN_NAME if field in ("author", "first_author") else None
    if whole and (match := whole.match(text, position)) and (field or " TO " in match[0]):
        return Token("word", match[0], position), match.end()
    if field not in values.RANGE_FIELDS and _SIGN.match(text, position):
        return Token("+" if char == "+" else "NOT", char, position), position + 1
    if not field and (refereed := _REFEREED.match(text, position)):
        return Token("refereed", "false" if refereed[1] else "true", position), refereed.end()
    refuse_ads_syntax(text, position, after_field=bool(field))
    if not field and (slip := _NO_COLON.match(text, position)):
        message = f"A field takes a colon: {slip[1]}:{slip[2]}. To search for it as text, quote it."
        raise QueryError(message, text=text, position=position)
    if not field and (prefix := _PREFIX.match(text, position)) and (name := _field(text, prefix)):
        return Token("field", name, position), prefix.end()
    word = _word(text, position)
    return Token(_OPERATORS.get(word, "word"), word, position), position + len(word)


def _word(text: str, position: int) -> str:
    """Up to a blank or a closing bracket that is not the word's own, as it is in f(R)."""
    depth = 0
    for end in range(position, len(text)):
        char = text[end]
        depth += (char == "(") - (char == ")")
        after_operator = char in '("' and end - position <= 6 and text[position:end] in _OPERATORS
        if char.isspace() or depth < 0 or after_operator:
            return text[position:end]
    return text[position:]


def _field(text: str, prefix: re.Match[str]) -> str | None:
    """The field that `word:` names, or None where the colon is punctuation."""
    written, value_at = prefix[1], prefix.end()
    name = _FIELD_NAMES.get(written.lower().replace("-", "_"))
    following = text[value_at : value_at + 1]
    if following.isspace():
        # These are common in titles: "the full: ...", "in a finite volume: results".
        if name in OPTIONAL_FIELDS:
            return None
        return name if name and written.islower() and _takes(name, text, value_at) else None
    if name:
        # Ti:sapphire and CO:H2 are chemistry; "the first year:results from" is a title.
        is_range = name in values.RANGE_FIELDS
        in_title = is_range and _is_amid_words(text, prefix) and not _takes(name, text, value_at)
        return None if in_title or written in ("Ti", "Au", "Co", "CO", "Rn") else name
    if not following or following in "/:" or Identifier.try_parse(_word(text, prefix.start())):
        return None
    if meant := _misspelt_field(text, prefix):
        hint = f"Did you mean {meant!r}?"
    elif written.islower() and len(written) > 1 and not _is_prose(text, prefix):
        hint = f"The fields are {', '.join(values.FIELDS)}."
    else:
        return None
    message = f"Unknown field {written!r}. {hint} To search for it as text, put it in quotes."
    raise QueryError(message, text=text, position=prefix.start())


def _misspelt_field(text: str, prefix: re.Match[str]) -> str | None:
    """The field that a word misspells or shortens, and that could take the value after it."""
    from rapidfuzz.distance import OSA

    if prefix[1].istitle() and _word(text, prefix.end()).islower() and _is_prose(text, prefix):
        return None  # As in "Venus:atmosphere and surface".
    # Such as "intitle" and "categories".
    written = re.sub("ies$", "y", re.sub("^in(?=.{5})", "", prefix[1].lower()))
    slips = 0 if len(written) < 4 else 1 if len(written) < 8 else 2
    may_be_short = len(written) > 2 and not _is_amid_words(text, prefix)
    for name, field in _FIELD_NAMES.items():
        is_slip = name[0] == written[0] and OSA.distance(written, name) <= slips
        is_short = may_be_short and name.startswith(written) and "_" not in name
        if (is_slip or is_short) and len(name) > 3 and _takes(field, text, prefix.end()):
            return name
    return None


def _is_prose(text: str, prefix: re.Match[str]) -> bool:
    """Whether an unknown `word:` reads as part of a title: it has a plain word beside it."""
    written, value = prefix[1], _word(text, prefix.end())
    if written in _SERVICE_FIELDS or "_" in written or not value[:1].isalnum():
        return False
    if len(written) < 4 and value[0].isdigit():  # As in "yr:2020".
        return False
    next_word = _word(text, _skip_blanks(text, prefix.end() + len(value)))
    return _follows_word(text, prefix) or _is_plain(next_word)


def _is_amid_words(text: str, prefix: re.Match[str]) -> bool:
    return bool(_AMID_WORDS.match(text, prefix.end())) and _follows_word(text, prefix)


def _follows_word(text: str, prefix: re.Match[str]) -> bool:
    before = text[max(0, prefix.start() - 100) : prefix.start()].split()
    return bool(before) and _is_plain(before[-1])


def _is_plain(word: str) -> bool:
    return bool(words(word)) and ":" not in word[:-1] and word not in _OPERATORS


def _takes(field: str, text: str, position: int) -> bool:
    """Whether what follows `field:` can be its value; in "the first year: results" it cannot."""
    position = _skip_blanks(text, position)
    if text[position : position + 1] in '("“[':
        return True
    try:
        values.clause(field, _word(text, position))
    except InputError:
        return False
    return True
