"""Entry types and field names, as the reader, the writer and the editor all use them."""

import re

from bibfed.formats.extra_fields import is_web_page, shared_fields
from bibfed.formats.record_builder import ARXIV_PLACE, ARXIV_VENUE
from bibfed.model.record import Record
from bibfed.model.work_types import work_type

ENTRY_TYPE = "ENTRYTYPE"
"""Where `extra["bibtex"]` holds the entry's type. Field names there are in lower case."""

TYPED = "typed"
"""The section of `extra` that holds, under "bibtex", the blocks of an entry as they were typed."""

JOINED_IF_REPEATED = {"keywords": ", ", "author": " and ", "editor": " and "}

SUBTYPES = ("erratum", "editorial", "abstract", "preprint")
"""Kinds of work that no entry type stands for. They go in biblatex's `entrysubtype`."""

PROSE = frozenset(
    "author title editor booktitle journal journaltitle howpublished note series address location "
    "institution organization school publisher collaboration".split()
)
"""The fields that styles typeset."""

SHORT = frozenset("chapter edition type key year month volume number pages eid isbn issn".split())
"""Further fields that styles typeset, and may cut up or change the case of."""

TYPESET = PROSE | SHORT

DECODED = PROSE | {"subtitle", "abstract", "keywords", "volume", "number", "pages", "year"}
"""The fields that reading turns from TeX into plain text."""

_BIBTEX_TYPES = {
    **dict.fromkeys(("article", "erratum", "editorial", "abstract"), "article"),
    **{name: name for name in ("inproceedings", "book", "proceedings")},
    "chapter": "incollection",
    "thesis": "phdthesis",
    "report": "techreport",
}
_BIBLATEX_TYPES = _BIBTEX_TYPES | {
    "preprint": "online",
    **{name: name for name in ("report", "software", "dataset")},
}
_ONLY_BIBLATEX = frozenset({"thesis", "report", "collection", "mvbook", "inreference"})
_TYPE_SYNONYMS = {"mvbook": "book", "inreference": "chapter", "periodical": "other"}
_FIELD_NAME = re.compile(r"""[^\s\d=,{}()"#%'@][^\s=,{}()"#%'@]*""")
_PLACES = ("volume", "number", "issue", "pages", "eid")
_VENUES = ("journal", "journaltitle", "booktitle", "howpublished", "publisher", "institution")


def type_of(entry_type: str) -> str | None:
    """The kind of work that an entry type stands for."""
    return _TYPE_SYNONYMS.get(entry_type) or work_type(entry_type)


def entry_type_for(kind: str | None, original: str | None, *, biblatex: bool) -> str:
    """The entry type for a kind of work. The original one is kept if it still fits."""
    fits = original and re.fullmatch("[a-z]+", original) and kind in (type_of(original), "preprint")
    if original and fits and (biblatex or original not in _ONLY_BIBLATEX):
        return original
    return (_BIBLATEX_TYPES if biblatex else _BIBTEX_TYPES).get(kind or "", "misc")


def entry_type_of(record: Record, *, biblatex: bool) -> str:
    """The entry type under which a record is rebuilt."""
    extra = record.extra.get("bibtex", {})
    original = str(extra.get(ENTRY_TYPE, ""))
    kind = record.type or ("article" if record.venue else None)
    if kind == "thesis" and original in ("", "thesis"):
        genre = extra.get("type") or shared_fields(record, "bibtex").get("type")
        if re.match(r"(?i)\W*m(?:a|\.?sc)", str(genre)):
            original = "mastersthesis"
    elif biblatex and not original and kind in (None, "other") and is_web_page(record):
        return "online"
    return entry_type_for(kind, original, biblatex=biblatex)


def legal_name(name: str) -> str:
    """A field's name, or one like it if BibTeX would stop at it."""
    return name if _FIELD_NAME.fullmatch(name) else "x-" + re.sub(r"[^\w-]", "", name)


def venue_field(entry_type: str, *, biblatex: bool) -> str:
    """The field in which this type of entry names its venue."""
    if entry_type == "article":
        return "journaltitle" if biblatex else "journal"
    if type_of(entry_type) in ("inproceedings", "chapter", "proceedings", "book"):
        return "booktitle"
    return "howpublished"


def publisher_field(entry_type: str) -> str:
    """The field in which this type of entry names its publisher."""
    if entry_type.endswith("thesis") and entry_type != "thesis":
        return "school"
    return "institution" if type_of(entry_type) in ("thesis", "report") else "publisher"


def describes_preprint(name: str, value: str) -> bool:
    """Whether a field is true only of the arXiv version of a work."""
    value = value.replace("\\url", "").replace("\\arxiv", "arxiv")
    if name in _PLACES:
        return bool(ARXIV_PLACE.match(value) or re.fullmatch(r"\d{4}\.\d{4,5}(?:v\d+)?", value))
    if name in ("pubstate", "type", "entrysubtype", *_VENUES) and re.fullmatch(
        r"(?i)\W*pre\W?p\w+\W*", value
    ):
        return True
    if name == "doi":
        return "10.48550/" in value
    return name in _VENUES and bool(ARXIV_VENUE.match(value))
