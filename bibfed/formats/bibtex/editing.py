"""Editing single entries of a BibTeX file, and leaving every other byte alone."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from bibfed.formats.bibtex.fields import Field, read_body
from bibfed.formats.bibtex.parser import Block, Outline
from bibfed.formats.bibtex.reader import read_text
from bibfed.formats.bibtex.rebuilding import FieldBuilder, ads_url, delimit
from bibfed.formats.bibtex.vocabulary import (
    TYPESET,
    describes_preprint,
    entry_type_for,
    publisher_field,
)
from bibfed.formats.decoding import decode_exactly, decode_stray_bytes, encode_exactly
from bibfed.formats.tex.encode import definitions, to_tex
from bibfed.formats.tex.preamble import preamble_block
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem
from bibfed.resolver.versions import is_status

_HEAD = re.compile(r"@[ \t]*(\w+)\s*[{(]")
_NEWLINE = re.compile(r"\r\n|\r|\n")
_BIBLATEX_FIELDS = frozenset({"journaltitle", "date"})
_VENUE_FIELDS = ("journal", "journaltitle", "booktitle")
_STATUS_FIELDS = ("note", "addendum", "pubstate", "status", "howpublished", "year", "date")
_NEED_NO_VENUE = ("book", "proceedings", "thesis", "report")


@dataclass(frozen=True, eq=False)
class BibEntry:
    """An entry as it was when the file was read: its `key`, first `line` and `record`."""

    key: str
    line: int
    record: Record
    _block: Block = field(repr=False)


class BibFile:
    """A BibTeX or biblatex file in memory, with its `entries` and the `problems` in reading it.

    The definitions in `outlines` hold in this file too, and its own outline is added to them.
    """

    def __init__(
        self, data: bytes, encoding: str | None = None, outlines: list[Outline] | None = None
    ) -> None:
        self._data = data
        self._text, self._codec = decode_exactly(data, encoding)
        items = list(read_text(self._text, outlines))
        pairs = [item for item in items if not isinstance(item, Problem)]
        self.problems = tuple(item for item in items if isinstance(item, Problem))
        self.entries = tuple(
            BibEntry(e.block.key, e.block.line, record, e.block) for e, record in pairs
        )
        self._edits: dict[BibEntry, tuple[str, list[str]]] = {}

    def publish(self, entry: BibEntry, record: Record) -> None:
        """Make an entry cite the published `record`. Its key, title and authors stay."""
        self._edit(entry, *_changes(entry, record))

    def correct(self, entry: BibEntry, values: Mapping[str, str]) -> None:
        """Set an entry's `year`, `volume`, `pages`, `doi`, `arxiv` or `bibcode`."""
        self._edit(entry, entry._block.type, _corrections(entry._block.fields, values))

    def _edit(self, entry: BibEntry, entry_type: str, changes: Mapping[str, str]) -> None:
        block = entry._block
        editor = _EntryEditor(self._text[block.start : block.end])
        editor.retype(entry_type)
        # Fields are added before any is removed, because a new one copies the others' layout.
        for name, tex in changes.items():
            if tex:
                editor.set(name, tex)
        for name, tex in changes.items():
            if not tex:
                editor.remove(name)
        typeset = " ".join(tex for name, tex in changes.items() if name in TYPESET)
        self._edits[entry] = editor.text, list(definitions(typeset).values())

    @property
    def original_text(self) -> str:
        """The file as it was read, for showing."""
        return _shown(self._text)

    @property
    def text(self) -> str:
        """The file as it is now, for showing."""
        return _shown(self._edited())

    def to_bytes(self) -> bytes:
        """The file as it is now, in its own encoding."""
        return encode_exactly(self._edited(), self._codec) if self._edits else self._data

    def _edited(self) -> str:
        pieces, position = [], 0
        defined: set[str] = set()
        for entry in sorted(self._edits, key=lambda entry: entry._block.start):
            text, needed = self._edits[entry]
            missing = [each for each in needed if each not in defined and each not in self._text]
            defined.update(needed)
            newline = _NEWLINE.search(text)
            gap = (newline[0] if newline else " ") * 2
            preamble = "".join(preamble_block(each) + gap for each in missing)
            pieces += [self._text[position : entry._block.start], preamble, text]
            position = entry._block.end
        return "".join(pieces) + self._text[position:]


def _shown(text: str) -> str:
    return decode_stray_bytes(text).removeprefix("\ufeff")


def _corrections(old: Mapping[str, str], values: Mapping[str, str]) -> dict[str, str]:
    """The fields that take these values, under the names that the entry uses."""
    builder = FieldBuilder(biblatex=not _BIBLATEX_FIELDS.isdisjoint(old) or "eprinttype" in old)
    dois = (Identifier("doi", values["doi"]),) if "doi" in values else ()
    record = Record(volume=values.get("volume"), pages=values.get("pages"), identifiers=dois)
    changes = builder.publication(record, "article") | {"adsurl": ads_url(values.get("bibcode"))}
    if changes["pages"] and "eid" in old and old.get("pages", old["eid"]) == old["eid"]:
        changes["eid"] = changes["pages"] if "pages" in old else changes.pop("pages")
    if year := values.get("year"):
        for name in [each for each in ("year", "date") if each in old] or ["year"]:
            text, count = re.subn(r"\d{4}", year, old.get(name, ""), count=1)
            changes[name] = text if count else year
    if "arxiv" in values:
        changes |= builder.eprint(values["arxiv"])
    return {name: tex for name, tex in changes.items() if tex}


def _changes(entry: BibEntry, record: Record) -> tuple[str, dict[str, str]]:
    """The new entry type, and the fields to set; an empty one is to be removed."""
    old, entry_type = entry._block.fields, entry._block.type
    biblatex = not _BIBLATEX_FIELDS.isdisjoint(old)
    changes = {"doi": ""} if describes_preprint("doi", old.get("doi", "")) and record.doi else {}
    if not record.venue and record.journal_ref:
        # A journal reference has its own volume and year, so it becomes the venue as a whole.
        record = record.replace(venue=record.journal_ref, type="article", date=None)
    if record.venue or record.type in _NEED_NO_VENUE:
        kind = "article" if record.type in (None, "preprint", "other") else record.type
        entry_type = entry_type_for(kind, entry_type, biblatex=biblatex)
        changes |= dict.fromkeys(_outdated(entry), "")
        changes |= _publication(old, record, entry_type, biblatex)
    elif record.doi:
        changes["doi"] = FieldBuilder(biblatex).publication(record, entry_type)["doi"]
    if bibcode := next(
        (i.value for i in record.identifiers if i.scheme == "bibcode" and not i.implied), None
    ):
        changes["adsurl"] = ads_url(bibcode)
        changes |= {"bibcode": bibcode} if "bibcode" in old else {}
    arxiv = entry.record.arxiv or record.arxiv
    if arxiv and "eprint" not in old:
        changes |= FieldBuilder(biblatex or "eprinttype" in old).eprint(arxiv)
    elif arxiv and "eprint" in entry.record.extra["bibtex"] and arxiv not in old["eprint"]:
        changes["arxivid"] = arxiv  # `eprint` holds another archive's id.
    return entry_type, changes


def _outdated(entry: BibEntry) -> list[str]:
    """The fields that only say that the work is not out yet, or hold a place for its numbers."""
    old, record = entry._block.fields, entry.record
    places = {"volume": record.volume, "number": record.issue, "pages": record.pages}
    return [
        name
        for name, value in old.items()
        if (name in _STATUS_FIELDS and is_status(value)) or not places.get(name, True)
    ]


def _publication(
    old: Mapping[str, str], record: Record, entry_type: str, biblatex: bool
) -> dict[str, str]:
    """The changes that replace a preprint's venue and date with those of `record`."""
    changes = {name: "" for name, value in old.items() if describes_preprint(name, value)}
    changes |= {name: "" for name in _VENUE_FIELDS if name in old}
    new = FieldBuilder(biblatex).publication(record, entry_type)
    if "journal" in old and "journaltitle" in new and "journaltitle" not in old:
        new["journal"] = new.pop("journaltitle")
    if record.date:
        changes |= {name: "" for name in ("year", "month", "day") if name in old}
        if "month" not in old:
            new.pop("month", None)
        if "year" in old:
            new["year"] = str(record.year)
    if record.publisher and entry_type != "article" and record.publisher != "arXiv":
        new[publisher_field(entry_type)] = to_tex(record.publisher)
    return changes | {name: tex for name, tex in new.items() if tex}


class _EntryEditor:
    """Changes the type and fields in the text of one entry, keeping its layout."""

    def __init__(self, text: str) -> None:
        self.text = text

    def _head(self) -> re.Match[str]:
        head = _HEAD.match(self.text)
        assert head, "the entry has been read before"
        return head

    def _fields(self) -> list[Field]:
        return read_body(self.text, self._head().end() - 1, len(self.text)).fields

    def _splice(self, start: int, end: int, text: str) -> None:
        self.text = self.text[:start] + text + self.text[end:]

    def retype(self, entry_type: str) -> None:
        """Change the entry type, in the case that the old one had."""
        head = self._head()
        if head[1].lower() != entry_type:
            self._splice(*head.span(1), entry_type.upper() if head[1].isupper() else entry_type)

    def set(self, name: str, tex: str) -> None:
        """Replace or add a field, delimited as most of the others are."""
        fields = self._fields()
        value = delimit(name, tex)
        quoted = sum(each.parts[0].startswith('"') for each in fields) > len(fields) / 2
        if quoted and value.startswith("{") and '"' not in tex:
            value = f'"{tex}"'
        if old := next((each for each in fields if each.name == name), None):
            bare = tex.isdigit() and old.parts[0].isdigit()
            self._splice(old.value_start, old.end, tex if bare else value)
        elif fields:
            self._append(fields, name, value)
        else:
            end = len(self.text[:-1].rstrip(", \t\r\n"))
            self._splice(end, end, f", {name} = {value}")

    def _append(self, fields: list[Field], name: str, value: str) -> None:
        last = fields[-1]
        prefix = self._field_prefix(last, name, fields)
        # A comment at the end of the line stays with its field.
        rest = re.match(r"[ \t]*(,?)[ \t]*%[^\r\n]*", self.text[last.end :])
        if rest and _NEWLINE.match(prefix):
            self._splice(last.end + rest.end(), last.end + rest.end(), prefix + value + rest[1])
            self._splice(last.end, last.end, "" if rest[1] else ",")
        else:
            self._splice(last.end, last.end, f",{prefix}{value}")

    def _field_prefix(self, last: Field, name: str, fields: list[Field]) -> str:
        """All that precedes a new field's value, laid out like the other fields."""
        space = self._space_before(last)
        label = self.text[last.start : last.value_start].partition("=")
        old_name = label[0].rstrip()
        gap = label[0][len(old_name) :]
        columns = {len(self._space_before(each)) + self._name_width(each) for each in fields}
        if len(columns) == 1 and len({len(each.name) for each in fields}) > 1 and "\t" not in gap:
            # The equals signs line up, after names set flush right (as by ADS) or flush left.
            if len({self._space_before(each) for each in fields}) > 1:
                width = len(space) + len(old_name) - len(name)
                space = space.rstrip(" ").ljust(width)
            else:
                gap = " " * max(1, len(label[0]) - len(name))
        name = name.upper() if old_name.isupper() and len(old_name) > 4 else name
        return f"{space}{name}{gap}={label[2] if not _NEWLINE.search(label[2]) else ' '}"

    def _name_width(self, each: Field) -> int:
        return self.text.index("=", each.start) - each.start

    def _space_before(self, each: Field) -> str:
        before = self.text[: each.start]
        space = before[len(before.rstrip()) :]
        breaks = list(_NEWLINE.finditer(space))
        return space[breaks[-1].start() :] if breaks else space

    def remove(self, name: str) -> None:
        """Remove every field of this name, with its comma."""
        for old in reversed([each for each in self._fields() if each.name == name]):
            comma = re.match(r"\s*,", self.text[old.end :])
            start = old.start - len(self._space_before(old))
            end = old.end + (comma.end() if comma else 0)
            # Keep the line if something else is on it.
            alone = _NEWLINE.match(self.text[end:].lstrip(" \t")) or not _NEWLINE.match(
                self.text, start
            )
            self._splice(start if alone else old.start, end, "")
