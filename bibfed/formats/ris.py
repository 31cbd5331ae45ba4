"""Reading RIS as databases and reference managers export it, and writing it for Zotero."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from bibfed.errors import FormatError
from bibfed.formats.extra_fields import shared_editors, shared_fields
from bibfed.formats.names import OTHERS, author_list, plain_name
from bibfed.formats.record_builder import RecordBuilder
from bibfed.formats.spelling import plain_spelling
from bibfed.formats.tex.decode import from_export, one_line, venue_name
from bibfed.formats.values import (
    identifier_note,
    read_date,
    read_pages,
    split_pages,
    url_unless_doi,
    with_month,
)
from bibfed.model.record import Record
from bibfed.model.work_types import work_type
from bibfed.plugin.specs import Problem

Tags = dict[str, list[str]]

_TAG = re.compile(r"\s*([A-Z][A-Z0-9])(?:\s\s[-–]|\s-(?=\s|$))(.*)", re.DOTALL)
# An indented line that starts like any other tag is the wrapped rest of a value.
_KNOWN_TAGS = frozenset(
    "A1 A2 A3 A4 AB AD AN AU C1 C2 C3 C4 C5 C6 C7 C8 CA CN CY DA DB DO DP EP ER ET ID IS J2 JA JF "
    "JO KW L1 L2 L4 LA LB M1 M3 N1 N2 NV OP PB PY RI RN RP SE SN SP ST T1 T2 T3 TA TI TT TY UK UR "
    "VL Y1 Y2".split()
)
_LISTS = frozenset("AU A1 A2 A3 A4 ED KW UR SN DB N1 M2 L1 L2".split())
_TYPES = {
    **dict.fromkeys(("article", "erratum", "editorial"), "JOUR"),
    "preprint": "UNPB",
    "inproceedings": "CONF",
    "chapter": "CHAP",
    "book": "BOOK",
    "proceedings": "BOOK",
    "thesis": "THES",
    "report": "RPRT",
    "abstract": "ABST",
    "software": "COMP",
    "dataset": "DATA",
}
_SYNONYMS = {
    **dict.fromkeys(("EJOUR", "JFULL", "MGZN", "NEWS", "INPR"), "article"),
    **dict.fromkeys(("EBOOK", "EDBOOK"), "book"),
    "ECHAP": "chapter",
}
# RIS has no tags for these notes, so they go in M2, which Zotero reads into its Extra field.
_CUT_SHORT = "Authors: and others"
_LITERAL = "Text: literal"
_NOTE_LABELS = ("arXiv: ", "ADS Bibcode: ", "Identifiers: ", _CUT_SHORT, _LITERAL)


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """The records and problems of a RIS file."""
    for line, tags, is_closed in _entries(lines):
        entry = _EntryReader(tags, line)
        if "TY" not in tags:
            entry.builder.report("read, although its TY line is missing")
        elif not is_closed:
            entry.builder.report("read, although its ER line is missing")
        record = entry.record()
        yield from entry.builder.problems
        yield record


def _entries(lines: Iterable[str]) -> Iterator[tuple[int, Tags, bool]]:
    """Each entry's first line number, its tags, and whether an ER line closes it."""
    tags: Tags = {}
    start, last, has_text = 0, "", False
    for number, line in enumerate(lines, 1):
        match = _TAG.match(line)
        if match and line[0] in " \t" and tags and match[1] not in _KNOWN_TAGS:
            match = None
        if not match:
            has_text = has_text or bool(line.strip())
            if tags and line.strip():
                # EndNote puts the items of a list on lines of their own; others wrap and indent.
                if last in _LISTS and not line[0].isspace():
                    tags[last].append(line.strip())
                else:
                    tags[last][-1] += " " + line.strip()
            continue
        last = match[1]
        if last in ("TY", "ER") and tags and (last == "ER" or "TY" in tags or len(tags) > 1):
            yield start, tags, last == "ER"
            tags = {}
        if last not in ("ER", "EF", "FN", "VR"):
            start = start if tags else number
            tags.setdefault(last, []).append(match[2].strip())
        elif tags:
            last = next(reversed(tags))
    if tags:
        yield start, tags, False
    elif has_text and not start:
        raise FormatError("no RIS entry in it; an entry starts with a line like 'TY  - JOUR'")


class _EntryReader:
    """Makes the record of one entry by taking its tags out. What remains goes to `extra`."""

    def __init__(self, tags: Tags, line: int) -> None:
        self._tags = {
            tag: kept for tag, values in tags.items() if (kept := list(filter(None, values)))
        }
        self._notes = self._tags.get("M2", [])
        self._clean = one_line if _LITERAL in self._notes else from_export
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
        self._identify()
        kind = self._type()
        names = [plain_name(name) for name in self._all("AU", "A1")]
        authors, more_authors = author_list(names + [OTHERS] * (_CUT_SHORT in self._notes))
        dates = [self._take(tag) for tag in ("PY", "Y1", "DA")]
        title = self._text("TI", "T1", "CT", *["BT"] * (kind == "book"))
        venue = self._take("T2", "JF", "JO", "BT", "JA", "J2", "J1")
        record = self.builder.build(
            title=title,
            abstract=self._clean(" ".join(self._all("AB", "N2"))),
            authors=authors,
            more_authors=more_authors,
            date=with_month(read_date(*dates), dates[-1]),
            type=kind,
            venue=one_line(venue) if _LITERAL in self._notes else venue_name(venue),
            volume=self._text("VL"),
            issue=self._text("IS", "CP"),
            pages=read_pages(self._text("SP") or self._text("C7"), self._text("EP")),
            publisher=self._text("PB", "PU"),
            keywords=tuple(dict.fromkeys(filter(None, map(self._clean, self._all("KW"))))),
        )
        for tag, field in (("VL", "volume"), ("IS", "issue"), ("SP", "pages")):
            if field in self.builder.placeholders:
                self._tags[tag] = [self.builder.placeholders[field]]
        self._tags["M2"] = [note for note in self._notes if not note.startswith(_NOTE_LABELS)]
        return record.replace(extra={"ris": {tag: v for tag, v in self._tags.items() if v}})

    def _type(self) -> str | None:
        code = self._tags.get("TY", [""])[0].upper()
        detail = work_type(self._tags.get("M3", [""])[0])
        if detail in ("preprint", "erratum", "editorial", "proceedings"):
            return detail
        return _SYNONYMS.get(code) or work_type(code)

    def _identify(self) -> None:
        tags, builder = self._tags, self.builder
        tags["DO"] = [text for text in self._all("DO") if not builder.add_identifier("doi", text)]
        for urls in self._all("UR"):
            for url in re.split(r"[;\s]+(?=https?://)", urls):
                builder.add_link(url)
        for tag in ("M2", "N1", "C1", "AN", "M1", "M3", "L1", "L2", "L3", "LK"):
            for text in tags.get(tag, ()):
                builder.search_note(f"doi:{text}" if text.startswith("10.") else text)


def write(records: Iterable[Record], stream: BinaryIO) -> None:
    """Write an entry per record."""
    for record in records:
        tags = _tags(record) | {"ER": [""]}
        lines = "".join(f"{tag}  - {value}\n" for tag, values in tags.items() for value in values)
        stream.write(f"{lines}\n".encode("utf-8", "replace"))


def _tags(record: Record) -> Tags:
    """The values of each tag in a record's entry, in the order of writing."""
    kind = record.type or ("article" if record.venue else "other")
    first_page, last_page = split_pages(record.pages)
    date = record.date
    single = {
        "TY": _entry_type(record, kind),
        "ID": next(iter(record.keys), None),
        "TI": record.title,
        "T2": record.venue,
        "PY": date and f"{date.year:04}",
        "DA": date
        and date.month
        and f"{date.year:04}/{date.month:02}/{f'{date.day:02}' if date.day else ''}/",
        "VL": record.volume,
        "IS": record.issue,
        "SP": first_page,
        "EP": last_page,
        "PB": record.publisher,
        "DO": record.doi,
        "UR": url_unless_doi(record),
        "M3": kind.title() if work_type(_TYPES.get(kind, "misc")) != kind else None,
        "AB": record.abstract,
    }
    texts = map(one_line, (record.title, record.abstract, record.venue, *record.keywords))
    notes = identifier_note(record) + [_CUT_SHORT] * record.more_authors
    notes += [_LITERAL] * any(from_export(text) != text for text in texts)
    tags: Tags = {tag: [str(value)] for tag, value in single.items() if value}
    tags["AU"] = [plain_spelling(author, ",") for author in record.authors]
    tags["A2"] = [plain_spelling(editor, ",") for editor in shared_editors(record, "ris")]
    tags["KW"] = list(record.keywords)
    tags["N1"] = [record.journal_ref] if record.journal_ref and not record.venue else []
    extra = {tag: [text] for tag, text in shared_fields(record, "ris").items()}
    for tag, values in record.extra.get("ris", {}).items():
        if re.fullmatch("[A-Z][A-Z0-9]", tag) and tag != "ER" and isinstance(values, tuple):
            extra[tag] = list(map(str, values))
    tags["M2"] = notes + extra.pop("M2", [])
    tags |= {tag: values for tag, values in extra.items() if not tags.get(tag)}
    return {tag: list(filter(None, map(one_line, values))) for tag, values in tags.items()}


def _entry_type(record: Record, kind: str) -> str:
    """The TY code for a kind of work. The original one is kept if it still fits."""
    original = str(next(iter(record.extra.get("ris", {}).get("TY", ())), ""))
    fits = original.isalpha() and (_SYNONYMS.get(original) or work_type(original)) == kind
    return original if fits else _TYPES.get(kind, "GEN")
