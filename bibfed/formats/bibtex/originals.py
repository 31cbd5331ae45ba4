"""The entry that a record was read from, taken back out of its `extra`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bibfed.errors import FormatError
from bibfed.formats.bibtex.entries import Entry, read_entries
from bibfed.formats.bibtex.parser import Block
from bibfed.formats.bibtex.reader import record_of
from bibfed.formats.bibtex.rebuilding import delimit
from bibfed.formats.bibtex.strings import TypedField
from bibfed.formats.bibtex.vocabulary import DECODED, JOINED_IF_REPEATED, TYPED
from bibfed.model.record import Record


class Value(NamedTuple):
    """One field of an entry that is to be written."""

    typed: tuple[TypedField, ...]
    """What is written: more than one only if the entry gave the field twice."""
    tex: str
    """What it reads as, with `@string`s and the author's macros expanded."""
    is_inherited: bool = False

    @staticmethod
    def of(name: str, tex: str) -> Value:
        """A field that nobody typed."""
        return Value((TypedField(name, (delimit(name, tex),), tex, {}),), tex)

    def named(self, name: str) -> Value:
        """The same value as a field of the entry's own, under this name."""
        first = self.typed[0]
        return Value(
            (first if first.name.lower() == name else first._replace(name=name),), self.tex
        )


@dataclass
class Original:
    """An entry as it was typed, with its inherited fields, and the `record` that it reads as."""

    entry: Entry
    fields: dict[str, Value]
    record: Record

    @property
    def typed_type(self) -> str:
        """The entry type, in its own case."""
        return self.entry.block.source[1:].partition("{")[0]

    def expand_macros(self) -> None:
        """Spell the author's macros out, for a file in which they mean something else."""
        for name in DECODED & self.fields.keys():
            value = self.fields[name]
            if value.tex != value.typed[0].text:
                self.fields[name] = Value.of(name, value.tex)._replace(
                    is_inherited=value.is_inherited
                )


def sources_in(record: Record) -> Iterator[tuple[str, ...]]:
    """The typed blocks of each entry in a record: those of its members, or else its own."""
    found = list(filter(None, map(_sources, record.members))) or [_sources(record)]
    return filter(None, found)


def originals_of(record: Record) -> list[Original]:
    """The entries in a record, the cited version's first."""
    return list(filter(None, map(_original, sources_in(record))))


def own_fields(block: Block) -> dict[str, Value]:
    """The fields that were typed in an entry itself."""
    fields: dict[str, Value] = {}
    repeats: dict[str, list[TypedField]] = {}
    for typed in block.typed:
        name = typed.name.lower()
        if name in fields:
            repeats.setdefault(name, [*fields[name].typed]).append(typed)
        else:
            fields[name] = Value((typed,), block.fields.get(name, ""))
    for name, given in repeats.items():
        distinct = {each.text: each for each in given if each.text}
        if name in JOINED_IF_REPEATED and len(distinct) > 1:
            fields[name] = Value.of(name, fields[name].tex)
        elif distinct:
            fields[name] = Value(tuple(distinct.values()), fields[name].tex)
    return fields


def _sources(record: Record) -> tuple[str, ...]:
    # A program or a JSON file may have put anything there.
    sources = record.extra.get(TYPED, {}).get("bibtex")
    return sources if type(sources) is tuple and all(type(s) is str for s in sources) else ()


def _original(sources: Sequence[str]) -> Original | None:
    try:
        *_, entry = None, *read_entries("\n".join(sources), keep_typed=True)
    except FormatError:
        return None
    if not isinstance(entry, Entry):
        return None
    fields = own_fields(entry.block)
    for parent in entry.parents:
        theirs = own_fields(parent.block)
        for name, there in parent.names.items():
            fields[name] = theirs[there].named(name)._replace(is_inherited=True)
    block = entry.block
    return Original(entry, fields, record_of(block.type, block.key, entry.fields, tuple(sources)))
