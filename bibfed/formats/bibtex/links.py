"""Fields that name other entries, such as `crossref`, in a file whose keys may have changed."""

import re
from collections.abc import Callable, Sequence

from bibfed.formats.bibtex.entries import LINKS, Parent
from bibfed.formats.bibtex.originals import Original, Value, originals_of, sources_in
from bibfed.formats.bibtex.parser import Block, Outline
from bibfed.formats.bibtex.rebuilding import FieldBuilder
from bibfed.formats.bibtex.revising import Revision
from bibfed.model.record import Record

_NAMING_KEYS = ("crossref", "xref", "related", "entryset")
_NO_PARENT = re.compile(r"(?i)@(?:string|preamble|xdata)\{")


class Contents:
    """The records of a file being written, with their keys. A stream's are not known ahead."""

    def __init__(self, records: Sequence[Record] = (), keys: Sequence[str] = ()) -> None:
        self.records, self.keys = records, list(keys)
        self.preambles: set[str] = set()
        """The TeX of the preambles that the records bring along."""
        self._places: dict[str, int] = {}
        self._children: list[tuple[int, str]] = []
        self._new_keys = {key.lower(): key for key in keys}
        last_places: dict[str, int] = {}
        for place, (record, key) in enumerate(zip(records, keys, strict=True)):
            for old in record.keys:
                self._new_keys.setdefault(old.lower(), key)
            for sources in sources_in(record):
                self._places.setdefault(sources[-1], place)
                last_places[sources[-1]] = place
                self.preambles.update(s[11:-2] for s in sources if s.startswith("@preamble{"))
                self._children += [(place, s) for s in sources[:-1] if not _NO_PARENT.match(s)]
        # BibTeX looks for a parent after its children, so of several copies the last keeps the key.
        for source in {source for _, source in self._children} & last_places.keys():
            first, last = self._places[source], last_places[source]
            if not (records[first].members or records[last].members):
                self.keys[first], self.keys[last] = self.keys[last], self.keys[first]
                self._places[source] = last

    def place_of(self, source: str) -> int | None:
        """The index of the record that holds this typed entry, if there is one."""
        return self._places.get(source)

    def children_first(self) -> list[int]:
        """The indices in order, but with a merged or stored parent moved after its children."""
        ranks = [(place, 0) for place in range(len(self.records))]
        for child, source in self._children * 2:  # Twice, for parents that have parents.
            parent = self._places.get(source, child)
            if parent != child and (self.records[parent].members or self.records[parent].sources):
                ranks[parent] = max(ranks[parent], (ranks[child][0], ranks[child][1] + 1))
        return sorted(range(len(ranks)), key=ranks.__getitem__)

    def new_key(self, key: str) -> str:
        """The key of the entry that took this key's place, or else the key itself."""
        new = self._new_keys.get(key.lower(), key)
        return key if new.lower() == key.lower() else new

    def new_keys_in(self, outline: Outline) -> dict[str, str]:
        """The new key for each key of one file. Another file may use a key for another work."""
        places = ((each.key, self.place_of(each.source)) for each in reversed(outline.anchors()))
        return {key: self.keys[place] for key, place in places if place is not None}


class Links:
    """Settles what the entries of one file say of each other.

    `add_data_entry` has an `@xdata` entry written, and says whether it is there under its key.
    """

    def __init__(
        self, contents: Contents, builder: FieldBuilder, add_data_entry: Callable[[Block], bool]
    ) -> None:
        self._contents, self._builder, self._add_data_entry = contents, builder, add_data_entry
        self._is_unchanged: dict[str, bool] = {}

    def settle(self, original: Original, fields: dict[str, Value], key: str) -> None:
        """Name entries by their new keys, and leave fields to the parents that still give them."""
        for name in _NAMING_KEYS:
            if name in fields:
                old = [each.strip() for each in fields[name].tex.split(",")]
                if (new := list(map(self._contents.new_key, old))) != old:
                    fields[name] = Value.of(name, ", ".join(dict.fromkeys(new)))
        for link in LINKS:
            if parents := [each for each in original.entry.parents if each.link == link]:
                self._settle_link(link, parents, fields, key)

    def _settle_link(
        self, link: str, parents: Sequence[Parent], fields: dict[str, Value], key: str
    ) -> None:
        names = {name: there for each in parents for name, there in each.names.items()}
        keys = [self._key_of(each.block) for each in parents]
        typed_keys = [each.block.key for each in parents]
        is_there = keys == typed_keys if link == "xdata" else keys[0] not in ("", key)
        # A link would bring back an inherited field that the record has lost.
        if not is_there or not names.keys() <= fields.keys():
            del fields[link]
            return
        if link == "crossref" and keys[0].lower() != fields[link].tex.strip().lower():
            fields[link] = Value.of(link, keys[0])
        if all(self._gives_the_same(each.block.source) for each in parents):
            for name, there in names.items():
                # Plain BibTeX knows no xdata, and makes no booktitle of a parent's title.
                is_passed_on = self._builder.biblatex or (link == "crossref" and name == there)
                if fields[name].is_inherited and is_passed_on:
                    del fields[name]

    def _key_of(self, parent: Block) -> str:
        """The key under which a parent is written; empty if it is not."""
        if parent.type == "xdata":
            return parent.key if self._add_data_entry(parent) else ""
        place = self._contents.place_of(parent.source)
        return "" if place is None else self._contents.keys[place]

    def _gives_the_same(self, source: str) -> bool:
        """Whether a parent is written with the values that it was typed with."""
        if (place := self._contents.place_of(source)) is None:
            return True  # A data entry, which no record stands for.
        if source not in self._is_unchanged:
            record, key = self._contents.records[place], self._contents.keys[place]
            originals = originals_of(record)
            typed = [each.fields for each in originals if each.entry.block.source == source]
            now = Revision(record, key, originals, self._builder).fields if typed else {}
            self._is_unchanged[source] = bool(typed) and all(
                name in now and now[name].tex == value.tex for name, value in typed[0].items()
            )
        return self._is_unchanged[source]
