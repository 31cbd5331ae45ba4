"""Parsing a BibTeX file into entries, with `@string`, `#` and `@preamble` macros resolved."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from bibfed.errors import FormatError
from bibfed.formats.bibtex.fields import (
    NAME,
    Body,
    Malformed,
    end_of_comment,
    read_body,
    read_value,
)
from bibfed.formats.bibtex.vocabulary import DECODED
from bibfed.formats.decoding import decode_stray_bytes
from bibfed.formats.tex.journals import JOURNALS
from bibfed.formats.tex.user_macros import Definitions
from bibfed.formats.values import MONTHS
from bibfed.plugin.specs import Problem

_START = re.compile(
    # Lines of % comments, unless fields follow them: then the entry is still live, as in BibTeX.
    r"(?m)^[ \t]*%.*+(?:\n[ \t]*%.*)*+(?!\n[ \t]*[\w-]+[ \t]*=)"
    r"|@[ \t]*(?P<type>[A-Za-z]\w*)\s*[{(]"
    # An entry's head without its type or opening brace.
    rf"|^[ \t]*(?P<damaged>@(?![ \t]*[A-Za-z]\w*\s*[{{(])[^\n@]*,)\s*{NAME}\s*="
    # A field outside any entry.
    r"""|(?P<stray>(?i:\b(?:title|author))\s*=\s*[{"])"""
)
# A block ends before the next one's line, so that an open brace costs only one entry.
_NEXT_ENTRY = re.compile(
    r"(?im)^[ \t]*@[ \t]*(?:\w+\s*[{(]\s*+[^\n,{}]*+\s*,|(?:string|comment|preamble)\s*[{(])"
)
_NOT_WORKS = ("comment", "preamble")
_JOINED_IF_REPEATED = {"keywords": ", ", "author": " and ", "editor": " and "}


@dataclass(slots=True)
class Block:
    """An entry with its values still in TeX, its place in the text, and notes for the user."""

    type: str
    key: str
    fields: dict[str, str]
    line: int
    start: int
    end: int
    notes: list[str]


def read_blocks(text: str) -> list[Block | Problem]:
    """Every entry in a text, or the reason why it cannot be read."""
    text = re.sub(r"\r(?!\n)", "\n", text).replace("\ufeff", " ")  # Offsets stay the same.
    parser = _Parser(text)
    found = list(parser.blocks())
    if not found and re.search(r"(?m)^\s*[^%\s]", text) and not re.search(r"@\w+\s*[{(]", text):
        raise FormatError("no BibTeX entry in it; an entry starts like @article{key,")
    if definitions := Definitions(" ".join(parser.preambles)):
        for fields in (each.fields for each in found if isinstance(each, Block)):
            fields |= {name: definitions.expand(fields[name]) for name in DECODED & fields.keys()}
    return found


class _Parser:
    """One pass over a file's text, which collects `@string`s and preambles as it goes."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._strings = {month: month for month in MONTHS}
        self._line, self._counted = 1, 0
        self.preambles: list[str] = []

    def blocks(self) -> Iterator[Block | Problem]:
        """The entries and problems, in the file's order."""
        text = self._text
        position = limit = 0
        is_reported = False
        while match := _START.search(text, position):
            position = match.end()
            if match["stray"] and not is_reported:
                # Taking away its @ is BibTeX's way to comment an entry out.
                message = "these fields follow no @, so they count as a comment, as in BibTeX"
                yield Problem(message, self._line_at(match.start()), lost=False)
                is_reported = True
            elif match["damaged"]:
                is_reported = True
                head = decode_stray_bytes(match["damaged"])[:50]
                message = f"cannot read an entry: {head!r} should look like '@article{{key,'"
                yield Problem(message, self._line_at(match.start()))
            elif match["type"]:
                if limit < position:
                    following = _NEXT_ENTRY.search(text, position)
                    limit = following.start() if following else len(text)
                found, position = self._read_block(match, limit)
                is_reported = any(isinstance(each, Problem) for each in found)
                yield from found

    def _read_block(self, match: re.Match[str], limit: int) -> tuple[list[Block | Problem], int]:
        """What the block that starts at `match` gives, and where to go on reading."""
        text, kind, start = self._text, match["type"].lower(), match.start()
        try:
            if kind == "preamble":
                value = text[match.end() : limit].lstrip()
                with suppress(Malformed):
                    self.preambles.append(self._expand(read_value(value, 0, len(value))[0], []))
            if kind in _NOT_WORKS:
                return [], end_of_comment(text, match.end() - 1, limit)
            body = read_body(text, match.end() - 1, limit, keyed=kind != "string")
        except Malformed as error:
            if kind in _NOT_WORKS or _is_in_prose(text, start):
                return [], match.end()
            key = re.split(r"[,=\s]", text[match.end() : limit].lstrip(), maxsplit=1)[0]
            message = f"cannot read @{kind} {decode_stray_bytes(key[:80])!r}: {error}"
            return [Problem(message, self._line_at(start), lost=kind != "string")], match.end()
        if kind == "string":
            self._strings |= {each.name: self._expand(each.parts, []) for each in body.fields}
        if kind == "string" or (not body.fields and _is_in_prose(text, start)):
            return [], body.end
        return [self._block(kind, body, start)], body.end

    def _block(self, kind: str, body: Body, start: int) -> Block:
        """The block of a parsed entry, with `@string`s expanded and repeated fields settled."""
        values: dict[str, str] = {}
        notes: list[str] = []
        for field in body.fields:
            name, value = decode_stray_bytes(field.name), self._expand(field.parts, notes)
            if not value or values.setdefault(name, value) == value:
                continue
            if name in _JOINED_IF_REPEATED:
                values[name] += _JOINED_IF_REPEATED[name] + value
            else:
                notes.append(f"{name!r} is given twice; as in BibTeX, the first counts")
        if body.repair:
            notes.append(f"read, although {body.repair}")
        key = decode_stray_bytes(body.key)
        return Block(kind, key, values, self._line_at(start), start, body.end, notes)

    def _expand(self, parts: list[str], notes: list[str]) -> str:
        """The text of a value: its parts joined, with each `@string` name replaced."""
        pieces = []
        for part in parts:
            name = part.lower()
            if part.startswith(("{", '"')):
                part = part[1:-1]
            elif name in self._strings:
                part = self._strings[name]
            elif name in JOURNALS:
                part = JOURNALS[name].replace("&", r"\&")
            elif part[:1].isalpha() and name[:3] not in MONTHS:
                notes.append(
                    f"no @string defines {decode_stray_bytes(part)!r}, so the name itself is used"
                )
            pieces.append(part)
        return decode_stray_bytes("".join(pieces))

    def _line_at(self, position: int) -> int:
        """The line number of a position. Positions must be asked for in rising order."""
        self._line += self._text.count("\n", self._counted, position)
        self._counted = position
        return self._line


def _is_in_prose(text: str, start: int) -> bool:
    """Whether an @ is part of a comment, as in an e-mail address."""
    before = text[max(0, start - 200) : start].rpartition("\n")[2].strip()
    return bool(before) and not before.endswith(("}", ")", ","))
