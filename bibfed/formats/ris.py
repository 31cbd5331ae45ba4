"""Writing RIS, with Zotero's tags. `tagged` reads it."""

import re
from collections.abc import Iterable
from typing import BinaryIO

from bibfed.formats.extra_fields import is_web_page, shared_editors, shared_fields
from bibfed.formats.spelling import plain_spelling
from bibfed.formats.tagged.entry import CUT_SHORT, LITERAL, Tags, coded_type
from bibfed.formats.tex.decode import from_export, one_line
from bibfed.formats.values import identifier_note, split_pages, url_unless_doi
from bibfed.model.record import Record
from bibfed.model.work_types import work_type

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
    notes = identifier_note(record) + [CUT_SHORT] * record.more_authors
    notes += [LITERAL] * any(from_export(text) != text for text in texts)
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
    if re.fullmatch("[A-Z]{3,7}", original) and coded_type(original) == kind:
        return original
    return _TYPES.get(kind, "ELEC" if is_web_page(record) else "GEN")
