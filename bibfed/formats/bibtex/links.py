"""Fields that name other entries, such as `crossref`, in a file whose keys may have changed."""

import re
from collections.abc import Sequence

from bibfed.formats.bibtex.originals import Value, sources_in
from bibfed.formats.bibtex.parser import Outline
from bibfed.model.record import Record

_NAMING_KEYS = ("crossref", "xref", "related", "entryset")
_NO_PARENT = re.compile(r"(?i)@(?:string|preamble|xdata)\{")


class Contents:
    """The records of a file being written, with their keys. A stream's are not known ahead."""

    def __init__(self, records: Sequence[Record] = (), keys: Sequence[str] = ()) -> None:
        self.records, self.keys = records, list(keys)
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
        """The indices in order, but a parent that a merge or library placed after its children."""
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

    def follow(self, fields: dict[str, Value]) -> None:
        """Make the fields that name entries name them by their new keys."""
        for name in _NAMING_KEYS:
            if name in fields:
                old = [key.strip() for key in fields[name].tex.split(",")]
                if (new := list(map(self.new_key, old))) != old:
                    fields[name] = Value.of(name, ", ".join(dict.fromkeys(new)))
