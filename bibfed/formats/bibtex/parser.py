"""Parsing a BibTeX file into entries and what stands between them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from bibfed.errors import FormatError
from bibfed.formats.bibtex.fields import (
    NAME,
    Body,
    Malformed,
    OverLimit,
    end_of_comment,
    read_body,
    read_value,
)
from bibfed.formats.bibtex.limits import MAX_STRING_DEPTH, MAX_VALUE, Allowance
from bibfed.formats.bibtex.strings import String, TypedField
from bibfed.formats.bibtex.vocabulary import JOINED_IF_REPEATED
from bibfed.formats.decoding import decode_stray_bytes
from bibfed.formats.tex.journals import JOURNALS
from bibfed.model.record import printable_key
from bibfed.model.wordlists import MONTHS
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
_END_OF_PREAMBLE = re.compile(r"\s*[})]")
_NO_STRINGS: Mapping[str, String] = {}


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
    source: str
    """The entry as it was typed, but for its layout."""
    strings: Sequence[String]
    """The definitions of the `@string` names in it."""
    typed: Sequence[TypedField]
    """Its fields as they were typed, if the parser was asked to keep them."""


class Anchor(NamedTuple):
    """The place of an entry among the comments and definitions of its file."""

    key: str
    source: str


class PreambleBlock(NamedTuple):
    """A `@preamble`."""

    typed: TypedField


@dataclass
class Outline:
    """What a file holds besides its works. `items` has it in order; plain text is a comment."""

    items: list[str | String | PreambleBlock | Anchor] = field(default_factory=list)
    strings: dict[str, String] = field(default_factory=dict)
    preambles: list[str] = field(default_factory=list)
    data_entries: list[tuple[str, ...]] = field(default_factory=list)
    """Its `@xdata` entries, each after the definitions that it needs."""

    def anchors(self) -> list[Anchor]:
        """Its entries' keys and sources."""
        return [item for item in self.items if isinstance(item, Anchor)]


class Parser:
    """One pass over a file's text, which fills in its `outline`.

    `strings` are the definitions that other files have made.
    """

    def __init__(
        self, text: str, strings: Mapping[str, String] = _NO_STRINGS, *, keep_typed: bool = False
    ) -> None:
        # Offsets stay the same.
        self._text = re.sub(r"\r(?!\n)", "\n", text).replace("\ufeff", " ")
        self._is_readable = _readable(self._text) == self._text
        self._strings = dict(strings)
        self._keep_typed = keep_typed
        self._refused: set[str] = set()
        self._line, self._counted = 1, 0
        self._comment_start = 0
        self._is_damaged = False
        self.outline = Outline()
        self.allowance = Allowance(len(text))

    def blocks(self) -> list[Block | Problem]:
        """Every entry in the file's order, or the reason why it cannot be read."""
        text, found = self._text, list(self._blocks())
        self._keep_comment(len(text), len(text))
        if (
            not found
            and re.search(r"(?m)^[ \t]*[^%\s]", text)
            and not re.search(r"@\w+\s*[{(]", text)
        ):
            raise FormatError("no BibTeX entry in it; an entry starts like @article{key,")
        return found

    def _blocks(self) -> Iterator[Block | Problem]:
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
                self._skip_damage(match.start())
                yield Problem(message, self._line_at(match.start()))
            elif match["type"]:
                if limit < position:
                    following = _NEXT_ENTRY.search(text, position)
                    limit = following.start() if following else len(text)
                found, position = self._read_block(match, limit)
                is_reported = isinstance(found, Problem)
                if found:
                    yield found

    def _read_block(self, match: re.Match[str], limit: int) -> tuple[Block | Problem | None, int]:
        """What the block that starts at `match` gives, and where to go on reading."""
        text, kind, start = self._text, match["type"].lower(), match.start()
        if kind == "comment":
            with suppress(Malformed):
                end = end_of_comment(text, match.end() - 1, limit)
                if match[0].endswith("{") and not _is_in_prose(text, start):
                    self._keep_comment(start, start)
                    self._keep_comment(end, end)
                return None, end
            return None, match.end()
        try:
            if kind == "preamble":
                return None, self._read_preamble(match, limit)
            body = read_body(text, match.end() - 1, limit, keyed=kind != "string")
            if kind == "string":
                return self._define(body, start), body.end
            if not body.fields and _is_in_prose(text, start):
                return None, body.end
            return self._block(match["type"], body, start), body.end
        except Malformed as error:
            if _is_in_prose(text, start) and not isinstance(error, OverLimit):
                return None, match.end()
            self._skip_damage(start)
            key = re.split(r"[,=\s]", text[match.end() : limit][:200].lstrip(), maxsplit=1)[0]
            message = f"cannot read @{kind} {decode_stray_bytes(key[:80])!r}: {error}"
            is_work = kind not in ("string", "preamble")
            return Problem(message, self._line_at(start), lost=is_work), match.end()

    def _read_preamble(self, match: re.Match[str], limit: int) -> int:
        """Add a preamble to the outline, and return where it ends."""
        text, position = self._text, match.end()
        while position < limit and text[position].isspace():
            position += 1
        parts, end = read_value(text, position, limit, "}" if match[0][-1] == "{" else ")")
        if not (closer := _END_OF_PREAMBLE.match(text, end, limit)):
            # It is no value, as in @preamble{\def\a{b}}, so it is kept like a comment.
            return end_of_comment(text, match.end() - 1, limit)
        typed = self._typed("preamble", parts, [])
        self._keep_comment(match.start(), closer.end())
        self.outline.items.append(PreambleBlock(typed))
        self.outline.preambles.append(typed.text)
        return closer.end()

    def _define(self, body: Body, start: int) -> Problem | None:
        """Add the definitions in a `@string` block. A problem says if one is refused."""
        self._keep_comment(start, body.end)
        problem = None
        for each in body.fields:
            name = decode_stray_bytes(each.name)
            try:
                string = String(self._typed(each.typed_name, each.parts, []))
                if string.depth > MAX_STRING_DEPTH:
                    raise OverLimit(f"it is nested past the limit of {MAX_STRING_DEPTH} @strings")
            except OverLimit as error:
                # Those that are built on a refused one are not reported again.
                if self._refused.isdisjoint(map(str.lower, each.parts)):
                    problem = Problem(
                        f"cannot read @string {name!r}: {error}", self._line_at(start)
                    )
                self._refused.add(name)
                self._strings.pop(name, None)
            else:
                self._strings[name] = self.outline.strings[name] = string
                self.outline.items.append(string)
        return problem

    def _block(self, kind: str, body: Body, start: int) -> Block:
        """The block of a parsed entry, with `@string`s expanded and repeated fields settled."""
        notes: list[str] = []
        typed = [self._typed(each.typed_name, each.parts, notes) for each in body.fields]
        values: dict[str, str] = {}
        repeats: dict[str, list[str]] = {}
        for each, (_, _, value, _) in zip(body.fields, typed, strict=True):
            name = decode_stray_bytes(each.name)
            if not value or values.setdefault(name, value) == value:
                continue
            if name in JOINED_IF_REPEATED:
                repeats.setdefault(name, [values[name]]).append(value)
            else:
                notes.append(f"{name!r} is given twice; as in BibTeX, the first counts")
        values |= {name: JOINED_IF_REPEATED[name].join(each) for name, each in repeats.items()}
        if body.repair:
            notes.append(f"read, although {body.repair}")
        key = printable_key(given := decode_stray_bytes(body.key))
        if key != given:
            notes.append("each control character in its key is read as _")
        source = f"@{kind}{{{key},\n" + ",\n".join(map(str, typed)) + "\n}"
        self._keep_comment(start, body.end)
        if body.comments:  # BibTeX allows none inside an entry, so they go before it.
            self.outline.items.append(_readable("\n".join(body.comments)))
        self.outline.items.append(Anchor(key, source))
        strings = [string for each in typed for string in each.strings.values()] or ()
        line, kept = self._line_at(start), typed if self._keep_typed else ()
        return Block(kind.lower(), key, values, line, start, body.end, notes, source, strings, kept)

    def _typed(self, name: str, parts: Sequence[str], notes: list[str]) -> TypedField:
        """A field, with the text that its parts join to."""
        if not self._is_readable:
            name, parts = decode_stray_bytes(name), list(map(_readable, parts))
        strings: dict[str, String] = {}
        pieces = [
            part[1:-1] if part.startswith(("{", '"')) else self._look_up(part, strings, notes)
            for part in parts
        ]
        size = sum(map(len, pieces))
        if size > MAX_VALUE:
            raise OverLimit(f"{name!r} is longer than the limit of {MAX_VALUE:,} characters")
        if strings:
            self.allowance.spend(size, "its @strings")
        return TypedField(name, tuple(parts), "".join(pieces), strings or _NO_STRINGS)

    def _look_up(self, word: str, used: dict[str, String], notes: list[str]) -> str:
        """The text of a bare word. If it names a `@string`, that is added to `used`."""
        name = word.lower()
        if name in self._strings:
            return used.setdefault(name, self._strings[name]).typed.text
        if name in self._refused:
            raise OverLimit(f"it uses the @string {word!r}, which is past a limit")
        if name in JOURNALS:
            return JOURNALS[name].replace("&", r"\&")
        if word[:1].isalpha() and name[:3] not in MONTHS:
            notes.append(f"no @string defines {word!r}, so the name itself is used")
        return name if name in MONTHS else word

    def _keep_comment(self, end: int, next_start: int) -> None:
        """Add the text since the last block to the outline, and go on from `next_start`."""
        text = self._text[self._comment_start : end]
        if self._is_damaged:
            text = "".join(re.findall(r"(?m)^[ \t]*%.*\n?", text))
        if text.strip(", \t\r\n"):
            self.outline.items.append(_readable(text.lstrip(",").strip()))
        self._comment_start, self._is_damaged = next_start, False

    def _skip_damage(self, start: int) -> None:
        """Keep a block that cannot be read from passing for a comment."""
        self._keep_comment(start, start)
        self._is_damaged = True

    def _line_at(self, position: int) -> int:
        """The line number of a position. Positions must be asked for in rising order."""
        self._line += self._text.count("\n", self._counted, position)
        self._counted = position
        return self._line


def definitions_of(text: str) -> Outline:
    """Just the strings and preambles of a file. The months keep their meaning in other files."""
    if not re.search(r"(?i)@[ \t]*(?:string|preamble)", text):
        return Outline()
    parser = Parser(text)
    parser.blocks()
    strings = {name: each for name, each in parser.outline.strings.items() if name not in MONTHS}
    return Outline(strings=strings, preambles=parser.outline.preambles)


def _readable(text: str) -> str:
    """Text that is the same whatever the file's encoding and line ends."""
    return decode_stray_bytes(text).replace("\r\n", "\n")


def _is_in_prose(text: str, start: int) -> bool:
    """Whether an @ is part of a comment, as in an e-mail address."""
    before = text[max(0, start - 200) : start].rpartition("\n")[2].strip()
    return bool(before) and not before.endswith(("}", ")", ","))
