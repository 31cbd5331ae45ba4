"""Parsing the key and fields of one entry, with each field's place for editing it later."""

import re
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from bibfed.formats.bibtex.limits import MAX_BRACE_DEPTH
from bibfed.formats.decoding import decode_stray_bytes

NAME = r"""[^\s=,{}()"#%@]+"""

_MORE_FIELDS = re.compile(rf"""\s*+,?\s*+{NAME}\s*=\s*[{{"\d]""")
"""What follows an entry that a stray brace has closed too early."""
_NEXT_BLOCK = re.compile(r"(?i)[ \t,]*+[\r\n][\s,]*+@[ \t]*(?:\w+\s*[{(]|string|comment|preamble)")
"""What follows an entry that lacks its closing brace."""
_GAP = re.compile(r"(?:[\s,]+|%[^\r\n]*)*+")
_KEY = re.compile(r"\s*([^,={}\r\n]*?)\s*(?=,|[\r\n]|[})]\s*(?:$|@))", re.MULTILINE)
_ASSIGNMENT = re.compile(rf"({NAME}(?:[ \xa0]{NAME}){{0,3}})\s*=\s*")
_WORD = {"}": re.compile(r'[^,{}"#%=\r\n]*'), ")": re.compile(r'[^,{}"#%=\r\n)]*')}
_JOIN = re.compile(r"\s*#\s*")
# The marks that delimit a value. The first takes \} for text, and the second for a brace.
_SKIPPING_ESCAPES = re.compile(r'\\.|[{}"]')
_COUNTING_ESCAPES = re.compile(r'\\"|[{}"]')
_FIELD_IN_VALUE = re.compile(
    rf"""[\r\n]\s*\}}$|[}}",]\s*[\r\n]\s*{NAME}\s*=|,\s*{NAME}\s*=\s*[{{"]"""
)


class Malformed(Exception):
    """An entry cannot be read without guessing."""


class OverLimit(Malformed):
    """An entry is larger or more deeply nested than bibfed reads."""


class Field(NamedTuple):
    """A field as it was typed. Its name is in lower case; the numbers are offsets in the text."""

    name: str
    typed_name: str
    parts: list[str]
    """The pieces that `#` joins, each with its braces or quotation marks."""
    start: int
    value_start: int
    end: int


class Body(NamedTuple):
    """What stands between an entry's braces. `repair` names a slip that was read past."""

    key: str
    fields: list[Field]
    end: int
    repair: str | None
    comments: list[str]


def read_body(text: str, start: int, limit: int, *, keyed: bool = True) -> Body:
    """Parse from the opening brace at `start`, going no further than `limit`."""
    # BibTeX itself knows no escapes, so {C:\papers\} is a whole value.
    as_bibtex = partial(_read_body, text, start, limit, keyed, _COUNTING_ESCAPES)
    try:
        body = _read_body(text, start, limit, keyed, _SKIPPING_ESCAPES)
    except Malformed as error:
        try:
            return as_bibtex()
        except Malformed:
            raise error from None
    if body.repair:
        with suppress(Malformed):
            if not (sound := as_bibtex()).repair:
                return sound
    return body


def read_value(
    text: str,
    position: int,
    limit: int,
    closer: str = "}",
    marks: re.Pattern[str] = _SKIPPING_ESCAPES,
) -> tuple[list[str], int]:
    """The parts of the value at `position`, and where it ends."""
    parts = []
    while True:
        if text.startswith(("{", '"'), position, limit):
            end = _end_of_part(text, position, limit, marks)
        else:
            word = _WORD[closer].match(text, position, limit)
            end = position + len(word[0].rstrip() if word else "")
        parts.append(text[position:end])
        if not (join := _JOIN.match(text, end, limit)):
            return parts, end
        position = join.end()


def end_of_comment(text: str, start: int, limit: int) -> int:
    """Where the free text that opens with a brace or parenthesis at `start` ends."""
    if text[start] == "{":
        return _end_of_part(text, start, limit, _SKIPPING_ESCAPES)
    # Parentheses need not pair up in a comment, so only its first plain words are skipped.
    word = _WORD[")"].match(text, start, limit)
    return word.end() if word else start + 1


def _end_of_part(text: str, start: int, limit: int, marks: re.Pattern[str]) -> int:
    """Where the braces or quotation marks that open at `start` close."""
    quoted = text[start] == '"'
    depth = 0 if quoted else 1
    for mark in marks.finditer(text, start + 1, limit):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if depth < 0:
            break
        if depth > MAX_BRACE_DEPTH:
            raise OverLimit(f"braces are nested past the limit of {MAX_BRACE_DEPTH}")
        if not depth and (not quoted or mark[0] == '"'):
            return mark.end()
    raise Malformed("a brace or quotation mark is not closed")


def _read_body(text: str, start: int, limit: int, keyed: bool, marks: re.Pattern[str]) -> Body:
    closer = "}" if text[start] == "{" else ")"
    key = _KEY.match(text, start + 1, limit) if keyed else None
    position = key.end() if key else start + 1
    fields: list[Field] = []
    comments: list[str] = []
    repair = None
    while True:
        end = position
        gap = _GAP.match(text, position, limit)
        position = gap.end() if gap else position
        if position == limit or _NEXT_BLOCK.match(text, end, limit):
            _check_unclosed(fields)
            return Body(
                key[1] if key else "", fields, end, "its closing brace is missing", comments
            )
        if "%" in text[end:position]:
            comments += re.findall(r"%[^\r\n]*", text[end:position])
        if text[position] == closer:
            position += 1
            if not _MORE_FIELDS.match(text, position, limit):
                return Body(key[1] if key else "", fields, position, repair, comments)
            repair = "it has a closing brace too many"
            continue
        assignment = _ASSIGNMENT.match(text, position, limit)
        has_comma = "," in text[end:position] or not fields
        if not assignment or not (has_comma or re.search(r"[\r\n]", text[end:position])):
            after = f" after {decode_stray_bytes(fields[-1].name)!r}" if fields else ""
            found = decode_stray_bytes(text[position:limit][:30]).split("\n")[0]
            raise Malformed(f"expected a field{after}, not {found!r}")
        if not has_comma:
            repair = f"a comma is missing after {decode_stray_bytes(fields[-1].name)!r}"
        try:
            parts, end = read_value(text, assignment.end(), limit, closer, marks)
        except Malformed as error:
            raise type(error)(f"{error} in {decode_stray_bytes(assignment[1])!r}") from None
        name = assignment[1].replace(" ", "-").replace("\xa0", "-")
        fields.append(Field(name.lower(), name, parts, position, assignment.end(), end))
        position = end


def _check_unclosed(fields: list[Field]) -> None:
    """Refuse an entry without its last brace if an open value has taken that brace."""
    if not fields:
        raise Malformed("it ends before its first field")
    last = fields[-1]
    if _FIELD_IN_VALUE.search(last.parts[-1]) or not last.parts[-1]:
        raise Malformed(f"a brace is not closed in {decode_stray_bytes(last.name)!r}")
