"""Writing a BibTeX or biblatex file: entries as they were typed, or else built from plain text."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import BinaryIO

from bibfed.formats.bibtex.definitions import Definitions
from bibfed.formats.bibtex.dialects import adapt
from bibfed.formats.bibtex.links import Contents, Links
from bibfed.formats.bibtex.originals import Value, originals_of, own_fields
from bibfed.formats.bibtex.parser import Block, Outline, Parser, PreambleBlock
from bibfed.formats.bibtex.rebuilding import FieldBuilder
from bibfed.formats.bibtex.revising import Revision
from bibfed.formats.bibtex.strings import String
from bibfed.formats.bibtex.surroundings import Item, Surroundings
from bibfed.formats.bibtex.vocabulary import TYPESET, entry_type_of, legal_name
from bibfed.formats.keys import Keys
from bibfed.formats.tex.encode import definitions
from bibfed.formats.tex.preamble import statements_of
from bibfed.formats.tex.stand_ins import lowered_macros, provided_name, stand_ins
from bibfed.model.record import Record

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
    listed = list(records) if isinstance(records, Collection) and not normalize else []
    contents = Contents(listed, list(map(keys.assign, listed)))
    builder = FieldBuilder(biblatex, unicode=biblatex)
    file = _File(stream, keys, contents, () if normalize else outlines, builder)
    if listed:
        for place in range(len(listed)) if biblatex else contents.children_first():
            file.add(listed[place], contents.keys[place])
    else:
        add = file.add_rebuilt if normalize else file.add
        for record in records:
            add(record, keys.assign(record))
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
        self,
        stream: BinaryIO,
        keys: Keys,
        contents: Contents,
        outlines: Sequence[Outline],
        builder: FieldBuilder,
    ) -> None:
        self._stream, self._keys, self._contents, self._builder = stream, keys, contents, builder
        self._definitions = Definitions(self._emit)
        self._surroundings = Surroundings(outlines, contents)
        self._links = Links(contents, builder, self._add_data_entry)
        self._data_entries: dict[str, str] = {}
        self._separator = ""
        self._start(outlines)

    def _start(self, outlines: Sequence[Outline]) -> None:
        """Write all that comes before the first entry."""
        for text in (*self._contents.preambles, *(t for each in outlines for t in each.preambles)):
            self._definitions.expect(statements_of(text))
        self._emit_all(self._surroundings.heading)
        for item, preamble in self._surroundings.preambles:
            self._definitions.add_block(item.typed, preamble)
        for sources in (each for outline in outlines for each in outline.data_entries):
            if isinstance(block := Parser("\n".join(sources), keep_typed=True).blocks()[-1], Block):
                self._add_data_entry(block)

    def add_rebuilt(self, record: Record, key: str) -> None:
        """Write a record's entry from its plain text."""
        entry_type = entry_type_of(record, biblatex=self._builder.biblatex)
        built = self._builder.entry(record, entry_type)
        fields = {name: Value.of(name, tex) for name, tex in built.items()}
        typeset = " ".join(tex for name, tex in built.items() if name in TYPESET)
        self._definitions.add_stand_ins(definitions(typeset).items())
        self._list_aliases(record, fields, as_typed=False)
        self._emit(self._entry(entry_type, key, fields))

    def add(self, record: Record, key: str) -> None:
        """Write a record's entry, as it was typed if it ever was."""
        if not (originals := originals_of(record)):
            self.add_rebuilt(record, key)
            return
        for original in originals:
            if not self._definitions.add_preamble(original.entry.preamble):
                original.expand_macros()
        revision = Revision(record, key, originals, self._builder)
        fields = revision.fields
        self._links.settle(originals[0], fields, key)
        adapt(fields, self._builder)
        self._list_aliases(record, fields, as_typed=True)
        for original in originals:
            self._emit_all(self._surroundings.take_before(original.entry.block.source))
        typeset = " ".join(v.typed[0].text for name, v in fields.items() if name in TYPESET)
        self._definitions.add_stand_ins(stand_ins(typeset, characters=not self._builder.biblatex))
        if "title" in fields and not self._builder.biblatex:
            self._definitions.add_stand_ins(lowered_macros(fields["title"].typed[0].text))
        self._emit(self._entry(revision.type, key, fields))

    def finish(self) -> None:
        """Write all that comes after the last entry."""
        self._emit_all(self._surroundings.rest())

    def _add_data_entry(self, block: Block) -> bool:
        """Write an `@xdata` entry, once. False if another has its key."""
        if block.key.lower() not in self._data_entries:
            self._data_entries[block.key.lower()] = block.source
            self._emit_all(self._surroundings.take_before(block.source))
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

    def _emit_all(self, items: Iterable[Item]) -> None:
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
