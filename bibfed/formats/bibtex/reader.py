"""Reading BibTeX and biblatex entries as records."""

import re
from collections.abc import Iterator, Mapping
from typing import BinaryIO

from bibfed.formats.bibtex.entries import Entry, read_entries
from bibfed.formats.bibtex.parser import Outline
from bibfed.formats.bibtex.vocabulary import (
    DECODED,
    ENTRY_TYPE,
    SUBTYPES,
    TYPED,
    publisher_field,
    type_of,
    venue_field,
)
from bibfed.formats.decoding import decode_exactly, encoding_note
from bibfed.formats.names import author_list, bibtex_names, group
from bibfed.formats.record_builder import ARXIV_VENUE, RecordBuilder
from bibfed.formats.tex.decode import from_tex, venue_name
from bibfed.formats.tex.preamble import MAX_DEPTH, MAX_GROWTH
from bibfed.formats.tex.stand_ins import unknown_macros
from bibfed.formats.values import (
    read_date,
    read_keywords,
    read_notices,
    read_pages,
    with_month,
)
from bibfed.model.dates import PartialDate
from bibfed.model.identifier import tidy
from bibfed.model.record import Record
from bibfed.model.wordlists import MONTHS
from bibfed.plugin.specs import Problem

_AND = re.compile(r"(?i)\band\b")
# A year field that says more than a date can hold: 2010a, 1999/2000, "2010, in press".
_MORE_THAN_A_DATE = re.compile(
    rf"(?i)\d{{4}}(?:[a-z]\b|.*\d{{4}}|[/–]\d\d$)|\b(?!{'|'.join(MONTHS)})[a-z]{{2,}}"
)


def read(
    stream: BinaryIO, *, encoding: str | None = None, outlines: list[Outline] | None = None
) -> Iterator[Record | Problem]:
    """The records and problems of a BibTeX or biblatex file.

    The definitions in `outlines` hold in this file too, and its own outline is added to them.
    """
    text, _ = decode_exactly(stream.read(), encoding)
    noted: set[str] = set()
    for item in read_text(text, outlines):
        if isinstance(item, Problem):
            yield item
            continue
        entry, record = item
        for message in _reading_notes(entry, record, noted):
            message = f"{entry.block.key}: {message}".removeprefix(": ")
            yield Problem(message, entry.block.line, lost=False)
        yield record


def _macro_note(name: str, *, is_defined: bool) -> str:
    outcome = "so in plain text its name or argument stands for it"
    if is_defined:
        limits = f"the limits are {MAX_DEPTH} levels and {MAX_GROWTH:,} added characters"
        return f"the macro \\{name} cannot be expanded ({limits}), {outcome}"
    return f"the macro \\{name} is unknown, {outcome}; define it in a @preamble"


def _reading_notes(entry: Entry, record: Record, noted: set[str]) -> Iterator[str]:
    """Notes on what reading loses. An unknown macro is named once, and added to `noted`."""
    block = entry.block
    for name, tex in block.fields.items():
        for macro in unknown_macros(tex) if "\\" in tex and name in DECODED else ():
            if macro not in noted:
                noted.add(macro)
                yield _macro_note(macro, is_defined=macro in entry.preamble.macros)
    names = block.fields.get("author")
    if names and len(record.authors) > 1 + len(_AND.findall(names)):
        yield "BibTeX needs 'and' between all its authors; --normalize writes them so"
    for name in ("year", "date"):
        given = from_tex(block.fields.get(name)) or ""
        if record.date and _MORE_THAN_A_DATE.search(given):
            yield f"the {name} {given[:80]!r} is read as {record.date}"


def read_text(
    text: str, outlines: list[Outline] | None = None
) -> Iterator[tuple[Entry, Record] | Problem]:
    """The entries and problems in a text that `decode_exactly` gave."""
    for entry in read_entries(text, outlines):
        if isinstance(entry, Problem):
            yield entry
            continue
        block = entry.block
        builder = RecordBuilder(block.line, [block.key])
        record = _EntryReader(block.type, entry.fields, builder).record(entry.sources)
        for note in block.notes:
            builder.report(note)
        yield from builder.problems
        yield entry, record
    if guess := encoding_note(text):
        yield guess


def record_of(
    entry_type: str, key: str, fields: Mapping[str, str], sources: tuple[str, ...] = ()
) -> Record:
    """The record that an entry with these values reads as."""
    return _EntryReader(entry_type, fields, RecordBuilder(0, [key])).record(sources)


class _EntryReader:
    """Makes the record of one entry by taking its fields out. What remains goes to `extra`."""

    def __init__(self, entry_type: str, fields: Mapping[str, str], builder: RecordBuilder) -> None:
        self._type, self._builder = entry_type, builder
        self._fields = {name: " ".join(value.split()) for name, value in fields.items()}
        for name in ("note", "annote", "annotation", "howpublished"):
            if name in fields:
                builder.search_note(re.sub(r"\\url\b|\\href\b|\\texttt\b|[{}~]", " ", fields[name]))

    def _take(self, *names: str) -> str | None:
        return next((self._fields.pop(name) for name in names if name in self._fields), None)

    def _text(self, *names: str) -> str | None:
        return from_tex(self._take(*names))

    def record(self, sources: tuple[str, ...]) -> Record:
        fields = self._fields
        before = dict(fields)
        self._identify()
        authors, more_authors = author_list(bibtex_names(self._take("author") or ""))
        if not authors and (name := from_tex(fields.get("collaboration"))):
            is_whole = "collaboration" in name.lower()
            authors, _ = author_list([group(name if is_whole else f"{name} Collaboration")])
        title = ": ".join(filter(None, (self._text("title"), self._text("subtitle"))))
        categories = read_keywords(self._text("primaryclass", "eprintclass"))
        venue_from = self._venue_field()
        if notices := read_notices(fields.get("notices")):
            self._take("notices")
        attributes = self._builder.attributes(
            title=title or None,
            abstract=self._text("abstract"),
            authors=authors,
            more_authors=more_authors,
            date=self._date(),
            type=self._take("entrysubtype")
            if fields.get("entrysubtype") in SUBTYPES
            else type_of(self._type),
            venue=venue_name(self._take(venue_from), is_tex=True),
            volume=self._text("volume"),
            issue=self._text("number", "issue"),
            pages=read_pages(self._text("pages") or from_tex(fields.get("eid"))),
            publisher=self._text(publisher_field(self._type), "publisher"),
            report_numbers=read_keywords(self._text("reportnumber")),
            categories=categories,
            primary_category=next(iter(categories), None),
            keywords=read_keywords(self._text("keywords", "keyword")),
            notices=notices,
        )
        # Values that the record dropped, such as "arXiv e-prints", are kept to be written again.
        has_doi = any(each.scheme == "doi" for each in tidy(attributes["identifiers"]))
        values = {venue_from: attributes["venue"], "volume": attributes["volume"]}
        values |= {"pages": attributes["pages"], "number": attributes["issue"], "doi": has_doi}
        fields |= {name: before[name] for name in values if name in before and not values[name]}
        unread = {ENTRY_TYPE: self._type, **fields}
        return Record(**attributes, extra={"bibtex": unread, TYPED: {"bibtex": sources}})

    def _venue_field(self) -> str:
        """The field that names the venue. A real venue wins over one that says arXiv."""
        usual = venue_field(self._type, biblatex=False)
        present = [
            name
            for name in (usual, "journal", "journaltitle", "booktitle", "howpublished")
            if name in self._fields
            and not (name == "howpublished" and re.search(r"\\url|://|www\.", self._fields[name]))
        ]
        published = (name for name in present if not ARXIV_VENUE.match(self._fields[name]))
        return next(published, None) or next(iter(present), "")

    def _date(self) -> PartialDate | None:
        date = read_date(self._fields.get("year"), self._fields.get("date"))
        dated = with_month(date, from_tex(self._fields.get("month")))
        if dated:
            for name in ("year", "date", *["month"] * bool(dated.month)):
                self._take(name)
        return dated

    def _identify(self) -> None:
        """Give the builder every field that can hold an identifier or link."""
        fields, builder = self._fields, self._builder
        archive = (fields.get("archiveprefix") or fields.get("eprinttype") or "arxiv").strip("{}")
        if "eprint" in fields and archive.lower().startswith("arxiv"):
            eprint = fields["eprint"]
            if re.fullmatch(r"\d{7}(?:v\d+)?", eprint):  # An old id, without its archive.
                eprint = f"{fields.get('primaryclass') or fields.get('eprintclass')}/{eprint}"
            is_claimed = "archiveprefix" in fields or "eprinttype" in fields
            if builder.add_identifier("arxiv", eprint, quiet=not is_claimed):
                for name in ("eprint", "archiveprefix", "eprinttype"):
                    self._take(name)
        if builder.add_identifier("doi", fields.get("doi")):
            self._take("doi")
        if builder.add_identifier("bibcode", fields.get("adsurl"), quiet=True):
            self._take("adsurl")
        builder.add_identifier("bibcode", fields.get("bibcode"))
        if builder.add_identifier_list(fields.get("identifiers")):
            self._take("identifiers")
        for name in ("arxivid", "arxiv"):
            if name in fields and (found := re.sub(r"(?i)^arxiv:\s*", "", fields[name])):
                builder.add_hint(f"arXiv:{found}")
        url = re.sub(r"^\\url\{(.*)\}$|^\{(.*)\}$", r"\1\2", self._take("url") or "")
        builder.add_link(re.sub(r"\{\\([_%&#~])\}|\\([_%&#~])(?:\{\})?", r"\1\2", url))
        for name in ("adsurl", "ee", "link", "eid", "eprint"):
            if "/" in fields.get(name, "") or ":" in fields.get(name, ""):
                builder.add_hint(fields[name])
