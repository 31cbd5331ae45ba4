"""A BibTeX file cut into entries, with `@string`, `#` and the macros of `@preamble` resolved."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from bibfed.errors import FormatError
from bibfed.formats.bibtex.fields import NAME, Malformed, end_of_comment, read_body, read_value
from bibfed.formats.bibtex.vocabulary import DECODED
from bibfed.formats.decoding import mend
from bibfed.formats.tex.custom import Definitions
from bibfed.formats.tex.journals import JOURNALS
from bibfed.formats.values import MONTHS
from bibfed.plugin.specs import Problem

_START = re.compile(
    r"(?m)^[ \t]*%.*+(?:\n[ \t]*%.*)*+(?!\n[ \t]*[\w-]+[ \t]*=)"
    r"|@[ \t]*(?P<type>[A-Za-z]\w*)\s*(?P<open>[{(])"
    rf"|^[ \t]*(?P<damaged>@(?![ \t]*[A-Za-z]\w*\s*[{{(])[^\n@]*,)\s*{NAME}\s*="
    r"""|(?P<stray>(?i:\b(?:title|author))\s*=\s*[{"])"""
)
_NEXT_ENTRY = re.compile(
    r"(?im)^[ \t]*@[ \t]*(?:\w+\s*[{(]\s*+[^\n,{}]*+\s*,|(?:string|comment|preamble)\s*[{(])"
)
_NOT_WORKS = ("comment", "preamble")
_ADDED_UP = {"keywords": ", ", "author": " and ", "editor": " and "}


@dataclass(slots=True)
class Block:
    """An entry with its values still in TeX, and its place in the text."""

    type: str
    key: str
    fields: dict[str, str]
    line: int
    start: int
    end: int
    remarks: list[str]


def read_blocks(text: str) -> list[Block | Problem]:
    """Every entry in a text, or the reason why it cannot be read."""
    text = re.sub(r"\r(?!\n)", "\n", text).replace("\ufeff", " ")  # Offsets stay the same.
    cutter = _Cutter(text)
    found = list(cutter.blocks())
    if not found and re.search(r"(?m)^\s*[^%\s]", text) and not re.search(r"@\w+\s*[{(]", text):
        raise FormatError("no BibTeX entry in it; an entry starts like @article{key,")
    if definitions := Definitions(" ".join(cutter.preambles)):
        for fields in (each.fields for each in found if isinstance(each, Block)):
            fields |= {name: definitions.expand(fields[name]) for name in DECODED & fields.keys()}
    return found


class _Cutter:
    def __init__(self, text: str) -> None:
        self._text = text
        self._strings = {month: month for month in MONTHS}
        self._line, self._counted = 1, 0
        self.preambles: list[str] = []

    def blocks(self) -> Iterator[Block | Problem]:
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
                start = f"{mend(match['damaged'])[:50]!r} should look like '@article{{key,'"
                yield Problem(f"cannot read an entry: {start}", self._line_at(match.start()))
            elif match["type"]:
                if limit < position:
                    following = _NEXT_ENTRY.search(text, position)
                    limit = following.start() if following else len(text)
                found, position = self._mended(match, limit)
                is_reported = any(isinstance(each, Problem) for each in found)
                yield from found

    def _mended(self, match: re.Match[str], limit: int) -> tuple[list[Block | Problem], int]:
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
            key = mend(re.split(r"[,=\s]", text[match.end() : limit].lstrip(), maxsplit=1)[0])
            message = f"cannot read @{kind} {key[:80]!r}: {error}"
            return [Problem(message, self._line_at(start), lost=kind != "string")], match.end()
        if kind == "string":
            self._strings |= {each.name: self._expand(each.parts, []) for each in body.fields}
        if kind == "string" or (not body.fields and _is_in_prose(text, start)):
            return [], body.end
        block = self._block(kind, body.key, (each[:2] for each in body.fields), start, body.end)
        if body.repair:
            block.remarks.append(f"read, although {body.repair}")
        return [block], body.end

    def _block(
        self, kind: str, key: str, fields: Iterable[tuple[str, list[str]]], start: int, end: int
    ) -> Block:
        values: dict[str, str] = {}
        remarks: list[str] = []
        for name, parts in fields:
            name, value = mend(name), self._expand(parts, remarks)
            if not value or values.setdefault(name, value) == value:
                continue
            if name in _ADDED_UP:
                values[name] += _ADDED_UP[name] + value
            else:
                remarks.append(f"{name!r} is given twice; as in BibTeX, the first counts")
        return Block(kind.lower(), mend(key), values, self._line_at(start), start, end, remarks)

    def _expand(self, parts: list[str], remarks: list[str]) -> str:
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
                remarks.append(f"no @string defines {mend(part)!r}, so the name itself is used")
            pieces.append(part)
        return mend("".join(pieces))

    def _line_at(self, position: int) -> int:
        self._line += self._text.count("\n", self._counted, position)
        self._counted = position
        return self._line


def _is_in_prose(text: str, start: int) -> bool:
    """Whether an @ is part of a comment, as in an e-mail address."""
    before = text[max(0, start - 200) : start].rpartition("\n")[2].strip()
    return bool(before) and not before.endswith(("}", ")", ","))
