"""Bringing a typed entry into line with its record, changing only the fields that disagree.

The entry is read again and compared with the record, topic by topic. Where they differ, the
fields come from a member that typed the record's value, or else they are rebuilt.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from bibfed.formats.bibtex.originals import Original, Value
from bibfed.formats.bibtex.reader import record_of
from bibfed.formats.bibtex.rebuilding import FieldBuilder, extra_values, further_identifiers
from bibfed.formats.bibtex.vocabulary import (
    TYPESET,
    describes_preprint,
    entry_type_of,
    publisher_field,
    venue_field,
)
from bibfed.formats.tex.encode import is_balanced
from bibfed.formats.values import first_link
from bibfed.model.record import Record
from bibfed.resolver.versions import is_status

# The fields that can say each thing that a Record says.
_TOPICS = {
    "authors": ("author",),
    "title": ("title", "subtitle"),
    "venue": ("journal", "journaltitle", "booktitle", "howpublished"),
    "volume": ("volume",),
    "issue": ("number", "issue"),
    "pages": ("pages",),
    "date": ("year", "month", "day", "date"),
    "doi": ("doi",),
    "publisher": ("publisher", "school", "institution"),
    "arxiv": ("eprint", "archiveprefix", "eprinttype", "arxivid", "arxiv"),
    "category": ("primaryclass", "eprintclass"),
    "bibcode": ("adsurl", "bibcode"),
    "link": ("url",),
    "identifiers": ("identifiers",),
    "notices": ("notices",),
    "report_numbers": ("reportnumber",),
    "keywords": ("keywords", "keyword"),
    "abstract": ("abstract",),
    "type": ("entrysubtype",),
}
# Reading may leave these in `extra`, but they only repeat their topic, and must change with it.
_REPEATS = {
    name: topic
    for topic, names in {
        "venue": ("journal", "journaltitle"),
        "arxiv": ("arxivid", "arxiv"),
        "bibcode": ("bibcode",),
        **{each: _TOPICS[each] for each in ("date", "category", "volume", "pages", "doi")},
    }.items()
    for name in names
}
_OF_ONE_VERSION = frozenset(
    {*TYPESET, *(name for names in _TOPICS.values() for name in names)}
    | {"pubstate", "eventtitle", "eventdate", "venue", "shortjournal", "numpages", "pagetotal"}
)
_BIBLATEX_NAMES = frozenset({"date", "journaltitle", "eprinttype", "eprintclass"})


class Revision:
    """The `type` and `fields` to write for a record, starting from the first of its entries."""

    def __init__(
        self, record: Record, key: str, originals: Sequence[Original], builder: FieldBuilder
    ) -> None:
        self._record, self._originals, self._builder = record, originals, builder
        self._base = originals[0]
        self.type = self._base.typed_type
        self.fields = dict(self._base.fields)
        if record != self._base.record or key != self._base.entry.block.key:
            self._revise(key)

    def _revise(self, key: str) -> None:
        record, base = self._record, self._base
        if record.type != base.record.type:
            alike = (each.typed_type for each in self._originals if each.record.type == record.type)
            self.type = next(alike, None) or entry_type_of(record, biblatex=self._builder.biblatex)
        wanted = self._statements(record, self.type)
        typed = [self._statements(each.record, each.typed_type) for each in self._originals]
        self._revise_extra(wanted, typed)
        rebuilt = set()
        for topic in (topic for topic in _TOPICS if wanted[topic] != typed[0][topic]):
            donors = zip(self._originals, typed, strict=True)
            offers = (
                _fields_on(topic, each) for each, says in donors if says[topic] == wanted[topic]
            )
            # A member's field must not displace another of the same name, such as a HAL `eprint`.
            taken = self.fields.keys() - _fields_on(topic, base).keys()
            offer = next((each for each in offers if each and taken.isdisjoint(each)), None)
            self._replace(topic, offer or self._rebuilt(topic))
            if not offer:
                rebuilt.add(topic)
        if record.journal_ref and not record.venue and "note" not in self.fields:
            self.fields["note"] = Value.of("note", self._builder.tex(record.journal_ref))
        if self.fields == base.fields and key == base.entry.block.key:
            return
        # A value may have stood in a field that is gone, as an arXiv id does in `journal`.
        values = {name: value.tex for name, value in self.fields.items() if value.tex}
        read = self._statements(record_of(self.type.lower(), key, values), self.type)
        for topic in _TOPICS:
            if wanted[topic] and wanted[topic] != read[topic] and topic not in rebuilt:
                self._replace(topic, self._rebuilt(topic))

    def _statements(self, record: Record, entry_type: str) -> dict[str, Any]:
        """What a record says on each topic, as far as an entry of this type can say it."""
        entry_type, base = entry_type.lower(), self._base.record
        # An id without a version stays true when a look-up finds the version.
        is_versioned = record.arxiv and base.arxiv and base.identifiers[0].version
        names = [(a.family, a.given, a.suffix, a.is_collaboration) for a in record.authors]
        return {
            "authors": names and (names, record.more_authors),
            "title": record.title,
            "venue": record.venue and (record.venue, venue_field(entry_type, biblatex=False)),
            "volume": record.volume,
            "issue": record.issue,
            "pages": record.pages,
            "date": str(record.date or "").partition("T")[0],
            "doi": (record.doi or "").lower(),
            "publisher": record.publisher and (record.publisher, publisher_field(entry_type)),
            "arxiv": str(record.identifiers[0]) if is_versioned else record.arxiv,
            "category": record.primary_category,
            "bibcode": record.bibcode,
            "link": first_link(record),
            "identifiers": further_identifiers(record),
            "notices": record.notices,
            "report_numbers": record.report_numbers,
            "keywords": record.keywords,
            "abstract": record.abstract,
            "type": record.type,
        }

    def _replace(self, topic: str, fields: Mapping[str, Value]) -> None:
        for name in _fields_on(topic, self._base).keys() - fields.keys():
            self.fields.pop(name, None)
        self.fields |= {name: value.named(name) for name, value in fields.items()}

    def _rebuilt(self, topic: str) -> dict[str, Value]:
        """New fields on a topic, with biblatex's names if the entry used those."""
        builder = self._builder
        if not _BIBLATEX_NAMES.isdisjoint(_fields_on(topic, self._base)):
            builder = replace(builder, biblatex=True)
        built = builder.attributes(self._record, self.type.lower(), extra_values(self._record))
        return {name: Value.of(name, built[name]) for name in _TOPICS[topic] if name in built}

    def _revise_extra(self, wanted: Mapping[str, Any], typed: Sequence[Mapping[str, Any]]) -> None:
        """Bring the fields that no attribute of a Record stands for into line."""
        record = self._record
        values = _further_fields(record, wanted)
        theirs = [
            (each, _further_fields(each.record, says))
            for each, says in zip(self._originals, typed, strict=True)
        ]
        before = theirs[0][1]
        for name in before.keys() - values.keys():
            self.fields.pop(name, None)
        for name, tex in values.items():
            if tex != before.get(name):
                offers = (each.fields[name] for each, given in theirs if given.get(name) == tex)
                offer = next(offers, None) or Value.of(name, self._changed_value(name, tex))
                self.fields[name] = offer.named(name)
        for each, given in theirs[1:]:
            # The resolver leaves out another version's fields, but few of them depend on it.
            for name, tex in given.items():
                is_bound = (
                    name in _OF_ONE_VERSION or describes_preprint(name, tex) or is_status(tex)
                )
                if not is_bound and name not in self.fields:
                    self.fields[name] = each.fields[name].named(name)
        for name, tex in self._builder.from_other_formats(record).items():
            self.fields.setdefault(name, Value.of(name, tex))

    def _changed_value(self, name: str, tex: str) -> str:
        """The TeX to write for a value in `extra` that no entry has as it stands."""
        if not is_balanced(tex) or not (self._record.members or "\\" in tex):
            return self._builder.extra(self._record)[name]
        for each in self._originals:  # Remarks that a merge joined get their paragraphs back.
            if given := each.entry.fields.get(name, "").strip():
                tex = tex.replace(" ".join(given.split()), given, 1)
        return tex


def _fields_on(topic: str, original: Original) -> dict[str, Value]:
    """The fields in which an entry says what it does on a topic."""
    unread = original.record.extra["bibtex"]
    return {
        name: original.fields[name]
        for name in _TOPICS[topic]
        if name in original.entry.fields and (name not in unread or name in _REPEATS)
    }


def _further_fields(record: Record, statements: Mapping[str, Any]) -> dict[str, str]:
    """The values in `extra`, less those that belong to a topic on which the record speaks."""
    values = extra_values(record).items()
    return {name: tex for name, tex in values if not statements.get(_REPEATS.get(name, ""))}
