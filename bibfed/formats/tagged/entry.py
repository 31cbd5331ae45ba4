"""Making the record of one tagged entry."""

import re

from bibfed.formats.labels import labelled_type
from bibfed.formats.names import OTHERS, author_list, group, initials_last, line_names
from bibfed.formats.record_builder import RecordBuilder
from bibfed.formats.tagged.dialects import CITED, GROUP, INITIALS_LAST, Dialect, Pairs
from bibfed.formats.tex.decode import from_export, one_line, venue_name
from bibfed.formats.values import read_count, read_date, read_pages, with_month
from bibfed.model.author import Author
from bibfed.model.limits import check_value
from bibfed.model.record import Record
from bibfed.model.work_types import work_type

Tags = dict[str, list[str]]

# RIS has no tags for these notes, so they go in M2, which Zotero reads into its Extra field.
CUT_SHORT = "Authors: and others"
LITERAL = "Text: literal"
_NOTE_LABELS = ("arXiv: ", "ADS Bibcode: ", "Identifiers: ", CUT_SHORT, LITERAL)
_AUTHOR_TAGS = ("AU", "A1", GROUP, INITIALS_LAST)
_CODES = {
    **dict.fromkeys(("EJOUR", "JFULL", "MGZN", "NEWS", "INPR"), "article"),
    **dict.fromkeys(("EBOOK", "EDBOOK"), "book"),
    "ECHAP": "chapter",
}


def coded_type(code: str) -> str | None:
    """The kind of work that a TY line stands for, be it a code or a label."""
    return _CODES.get(code.upper()) or labelled_type(code)


class EntryReader:
    """Makes the record of one entry by taking its tags out. What remains goes to `extra`.

    There, a tag that RIS has an equivalent for is under `ris`, and any other under its format.
    """

    def __init__(self, dialect: Dialect, pairs: Pairs, line: int) -> None:
        for _, value in pairs:
            check_value(value)
        self._dialect = dialect
        self._tags: Tags = {}
        self._foreign: Tags = {}
        self._names: Pairs = []
        for tag, value in dialect.prepare(pairs):
            ris = tag if dialect.tags is None else dialect.tags.get(tag)
            if not value:
                continue
            if ris in _AUTHOR_TAGS:
                self._names.append((ris, value))
            elif ris:
                self._tags.setdefault(ris, []).append(value)
            else:
                self._foreign.setdefault(tag, []).append(value)
        self._notes = self._tags.get("M2", [])
        self._clean = one_line if LITERAL in self._notes else from_export
        self.builder = RecordBuilder(line, [self._take("ID")])

    def _all(self, *tags: str) -> list[str]:
        return next((self._tags.pop(tag) for tag in tags if tag in self._tags), [])

    def _take(self, *tags: str) -> str | None:
        for tag in tags:
            if tag in self._tags:
                first, *rest = self._tags.pop(tag)
                self._tags |= {tag: rest} if rest else {}
                return first
        return None

    def _text(self, *tags: str) -> str | None:
        return self._clean(self._take(*tags))

    def record(self) -> Record:
        """The record. Its problems are then in `builder`."""
        self._identify()
        kind = self._type()
        authors, more_authors = author_list(self._authors() + [OTHERS] * (CUT_SHORT in self._notes))
        dates = [self._take(tag) for tag in ("PY", "Y1", "DA")]
        title = self._text("TI", "T1", "CT", *["BT"] * (kind == "book"))
        venue = self._take("T2", "JF", "JO", "BT", "JA", "J2", "J1")
        attributes = self.builder.attributes(
            title=title,
            abstract=self._clean(" ".join(self._all("AB", "N2"))),
            authors=authors,
            more_authors=more_authors,
            date=with_month(read_date(*dates), dates[-1]),
            type=kind,
            venue=one_line(venue) if LITERAL in self._notes else venue_name(venue),
            volume=self._text("VL"),
            issue=self._text("IS", "CP"),
            pages=read_pages(self._text("SP") or self._text("C7"), self._text("EP")),
            publisher=self._text("PB", "PU"),
            keywords=tuple(dict.fromkeys(filter(None, map(self._clean, self._all("KW"))))),
            citation_count=read_count(self._take(CITED)),
        )
        for tag, field in (("VL", "volume"), ("IS", "issue"), ("SP", "pages")):
            if field in self.builder.placeholders:
                self._tags[tag] = [self.builder.placeholders[field]]
        self._tags["M2"] = [note for note in self._notes if not note.startswith(_NOTE_LABELS)]
        foreign = {self._dialect.name: self._foreign} if self._foreign else {}
        unread = {tag: values for tag, values in self._tags.items() if values}
        return Record(**attributes, extra={"ris": unread, **foreign})

    def _authors(self) -> list[Author | None]:
        """The names in the file's order. Some programs repeat those of AU under A1."""
        found: list[tuple[str, Author]] = []
        for tag, text in self._names:
            if tag in (GROUP, INITIALS_LAST):
                names = [group(self._clean(text)) if tag == GROUP else initials_last(text)]
            else:
                names = line_names(text)
            found += ((tag, name) for name in names if name)
        if len({tag for tag, _ in found}) < 2:
            return [name for _, name in found]
        au, a1 = (
            [(name.family.lower(), (name.given or "")[:1]) for tag, name in found if tag == wanted]
            for wanted in ("AU", "A1")
        )
        repeated = "A1" if a1 == au[: len(a1)] else "AU" if au == a1[: len(au)] else None
        return [name for tag, name in found if tag != repeated]

    def _type(self) -> str | None:
        detail = work_type(self._tags.get("M3", [""])[0])
        if detail in ("preprint", "erratum", "editorial", "proceedings"):
            return detail
        return coded_type(self._tags.get("TY", [""])[0])

    def _identify(self) -> None:
        tags, builder = self._tags, self.builder
        dois = self._all("DO") + self._all("DOI")
        tags["DO"] = [text for text in dois if not builder.add_identifier("doi", text)]
        for urls in self._all("UR"):
            for url in re.split(r"[;\s]+(?=https?://)", urls):
                builder.add_link(url)
        for tag in ("M2", "N1", "C1", "AN", "M1", "M3", "L1", "L2", "L3", "LK"):
            for text in tags.get(tag, ()):
                builder.search_note(f"doi:{text}" if text.startswith("10.") else text)
