"""Writing a BibTeX or biblatex file: entries as they were typed, or else built from plain text."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import BinaryIO

from bibfed.formats.bibtex import groups
from bibfed.formats.bibtex.definitions import Definitions
from bibfed.formats.bibtex.dialects import adapt
from bibfed.formats.bibtex.entries import LINKS
from bibfed.formats.bibtex.links import Contents
from bibfed.formats.bibtex.originals import Original, Value, originals_of, own_fields, sources_in
from bibfed.formats.bibtex.parser import Anchor, Block, Outline, Parser, PreambleBlock
from bibfed.formats.bibtex.rebuilding import FieldBuilder
from bibfed.formats.bibtex.revising import Revision
from bibfed.formats.bibtex.strings import String
from bibfed.formats.bibtex.vocabulary import TYPESET, entry_type_of, legal_name
from bibfed.formats.keys import Keys
from bibfed.formats.tex.encode import definitions
from bibfed.formats.tex.preamble import Preamble, statements_of
from bibfed.formats.tex.stand_ins import provided_name, stand_ins
from bibfed.model.record import Record

_Loose = str | String | PreambleBlock

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_DECLARED_ENCODING = re.compile(r"(?im)^(%?[ \t]*(?:% *!\w+ +)?encoding *[:=] *)(?!utf-?8)[\w-]+")


def write(
    records: Iterable[Record],
    stream: BinaryIO,
    *,
    biblatex: bool = False,
    normalize: bool = False,
    outlines: Sequence[Outline] = (),
) -> None:
    """Write an entry per record, each after the definitions that it is first to need.

    `normalize` rebuilds every entry from plain text. Otherwise the comments and definitions in
    `outlines`, those of the files that the records came from, are written too.
    """
    keys = Keys(records, for_bibtex=True)
    is_known_ahead = isinstance(records, Collection) and not normalize
    listed = list(records) if is_known_ahead else []
    contents = Contents(listed, list(map(keys.assign, listed)))
    file = _File(stream, keys, contents, biblatex=biblatex, normalize=normalize)
    file.start(() if normalize else outlines)
    if is_known_ahead:
        for place in range(len(listed)) if biblatex else contents.children_first():
            file.add(listed[place], contents.keys[place])
    else:
        for record in records:
            file.add(record, keys.assign(record))
    file.finish()


def write_biblatex(
    records: Iterable[Record],
    stream: BinaryIO,
    *,
    normalize: bool = False,
    outlines: Sequence[Outline] = (),
) -> None:
    """Write entries with biblatex's types and field names, in plain UTF-8."""
    write(records, stream, biblatex=True, normalize=normalize, outlines=outlines)


class _File:
    """A file being written."""

    def __init__(
        self, stream: BinaryIO, keys: Keys, contents: Contents, *, biblatex: bool, normalize: bool
    ) -> None:
        self._stream, self._keys, self._contents = stream, keys, contents
        self._biblatex, self._normalize = biblatex, normalize
        self._builder = FieldBuilder(biblatex, unicode=biblatex)
        self._definitions = Definitions(self._emit)
        self._separator = ""
        self._before: dict[str, list[_Loose]] = {}
        self._at_end: list[_Loose] = []
        self._settings: list[str] = []
        self._data_entries: dict[str, str] = {}
        self._is_unchanged: dict[str, bool] = {}

    def start(self, outlines: Sequence[Outline]) -> None:
        """Write the first file's heading and the authors' preambles, and place the rest."""
        typed = {
            s for record in self._contents.records for each in sources_in(record) for s in each
        }
        texts = [source[11:-2] for source in typed if source.startswith("@preamble{")]
        for text in (*texts, *(text for each in outlines for text in each.preambles)):
            self._definitions.expect(statements_of(text))
        heading: list[_Loose] = []
        for outline in outlines:
            self._place(outline, heading)
        self._emit_all(heading)
        for outline in outlines:
            preamble = Preamble.of(outline.preambles)
            for item in outline.items:
                if isinstance(item, PreambleBlock) and statements_of(item.typed.text):
                    self._definitions.add_block(item.typed, preamble)
        for sources in (each for outline in outlines for each in outline.data_entries):
            if isinstance(block := Parser("\n".join(sources), keep_typed=True).blocks()[-1], Block):
                self._add_data_entry(block)

    def _place(self, outline: Outline, heading: list[_Loose]) -> None:
        """Tie each comment, string and stand-in of a file to the entry that follows it."""
        waiting: list[_Loose] = []
        settings, has_entries = [], False
        for item in outline.items:
            if isinstance(item, Anchor):
                is_first = not (has_entries or self._before)
                (heading if is_first else self._before.setdefault(item.source, [])).extend(waiting)
                waiting, has_entries = [], True
            elif isinstance(item, str) and groups.is_setting(item):
                settings.append(item)
            elif not isinstance(item, PreambleBlock) or not statements_of(item.typed.text):
                waiting.append(item)
        (self._at_end if has_entries else heading).extend(waiting)
        new_keys = self._contents.new_keys_in(outline) if settings else {}
        self._settings += [groups.with_keys(s, lambda k: new_keys.get(k, k)) for s in settings]

    def add(self, record: Record, key: str) -> None:
        """Write a record's entry."""
        originals = [] if self._normalize else originals_of(record)
        if not originals:
            entry_type = entry_type_of(record, biblatex=self._biblatex)
            built = self._builder.entry(record, entry_type)
            fields = {name: Value.of(name, tex) for name, tex in built.items()}
            typeset = " ".join(tex for name, tex in built.items() if name in TYPESET)
            self._definitions.add_stand_ins(definitions(typeset).items())
            self._list_aliases(record, fields, as_typed=False)
            self._emit(self._entry(entry_type, key, fields))
            return
        for original in originals:
            if not self._definitions.add_preamble(original.entry.preamble):
                original.expand_macros()
        revision = Revision(record, key, originals, self._builder)
        fields = revision.fields
        self._link(originals[0], fields, key)
        adapt(fields, self._builder)
        self._list_aliases(record, fields, as_typed=True)
        for original in originals:
            self._emit_all(self._before.pop(original.entry.block.source, ()))
        typeset = " ".join(v.typed[0].text for name, v in fields.items() if name in TYPESET)
        self._definitions.add_stand_ins(stand_ins(typeset, characters=not self._biblatex))
        self._emit(self._entry(revision.type, key, fields))

    def finish(self) -> None:
        """Write what followed the files' last entries, and what has found no place."""
        self._emit_all([item for items in self._before.values() for item in items])
        self._emit_all([*self._at_end, *groups.joined(self._settings)])

    def _link(self, original: Original, fields: dict[str, Value], key: str) -> None:
        """Leave inherited fields to the parents that still give them, and spell out the rest."""
        self._contents.follow(fields)
        parents = original.entry.parents
        for link in LINKS if parents else ():
            linked = [each for each in parents if each.link == link]
            names = {name: there for each in linked for name, there in each.names.items()}
            place = self._contents.place_of(linked[0].block.source) if linked else None
            if link == "xdata":
                is_there = all(self._add_data_entry(each.block) for each in linked)
            else:
                is_there = place is not None and self._contents.keys[place] != key
            if linked and not (is_there and names.keys() <= fields.keys()):
                del fields[link]
                continue
            if link == "crossref" and place is not None:
                new_key = self._contents.keys[place]
                if new_key.lower() != fields[link].tex.strip().lower():
                    fields[link] = Value.of(link, new_key)
                if not self._gives_the_same(linked[0].block.source, place):
                    continue
            for name, there in names.items():
                # Plain BibTeX knows no xdata, and makes no booktitle of a parent's title.
                is_passed_on = self._biblatex or (link == "crossref" and name == there)
                if fields[name].is_inherited and is_passed_on:
                    del fields[name]

    def _gives_the_same(self, source: str, place: int) -> bool:
        """Whether a parent is written with the values that it was typed with."""
        if source not in self._is_unchanged:
            record = self._contents.records[place]
            originals = originals_of(record)
            typed = [each.fields for each in originals if each.entry.block.source == source]
            key = self._contents.keys[place]
            now = Revision(record, key, originals, self._builder).fields if typed else {}
            self._is_unchanged[source] = bool(typed) and all(
                name in now and now[name].tex == value.tex for name, value in typed[0].items()
            )
        return self._is_unchanged[source]

    def _add_data_entry(self, block: Block) -> bool:
        """Write an `@xdata` entry, once. False if it cannot be had under its key."""
        if block.type != "xdata":
            place = self._contents.place_of(block.source)
            return place is not None and self._contents.keys[place] == block.key
        if block.key.lower() not in self._data_entries:
            self._data_entries[block.key.lower()] = block.source
            self._emit_all(self._before.pop(block.source, ()))
            self._emit(self._entry(block.source[1:6], block.key, own_fields(block)))
        return self._data_entries[block.key.lower()] == block.source

    def _list_aliases(self, record: Record, fields: dict[str, Value], *, as_typed: bool) -> None:
        """Put the record's other keys in `ids`, where biblatex finds them."""
        given = [key.strip() for key in fields["ids"].tex.split(",")] if "ids" in fields else []
        aliases = self._keys.aliases([*record.keys, *given])
        if not (as_typed and set(aliases) <= set(given)):
            fields.pop("ids", None)
            fields |= {"ids": Value.of("ids", ", ".join(aliases))} if aliases else {}

    def _entry(self, entry_type: str, key: str, fields: dict[str, Value]) -> str:
        lines = [
            f"  {legal_name(typed.name)} = {self._definitions.value(typed)},\n"
            for value in fields.values()
            for typed in value.typed
        ]
        return f"@{entry_type}{{{key},\n{''.join(lines)}}}"

    def _emit_all(self, items: Iterable[_Loose]) -> None:
        for item in items:
            if isinstance(item, String):
                self._definitions.add_strings([item])
            elif isinstance(item, PreambleBlock):
                text = item.typed.text.strip()
                self._definitions.add_stand_ins([(provided_name(text), text)])
            else:
                self._emit(_DECLARED_ENCODING.sub(r"\1UTF-8", item))

    def _emit(self, block: str) -> None:
        text = _CONTROL.sub("", f"{self._separator}{block}\n")
        self._stream.write(text.encode("utf-8", "replace"))
        self._separator = "\n"
