"""Reading and writing CSL-JSON, the format of Pandoc, Zotero and Manubot."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from bibfed.errors import FormatError
from bibfed.formats import csl_schema
from bibfed.formats.decoding import decode_exactly, decode_stray_bytes, encoding_note
from bibfed.formats.extra_fields import is_web_page, shared_editors, shared_fields
from bibfed.formats.json_items import json_items
from bibfed.formats.jsonl import as_row, beyond_limits, from_json
from bibfed.formats.keys import Keys
from bibfed.formats.names import author_list, csl_name, plain_names
from bibfed.formats.record_builder import ARXIV_PLACE, RecordBuilder
from bibfed.formats.tex.decode import from_export, one_line
from bibfed.formats.values import (
    identifier_note,
    join_keywords,
    join_notices,
    read_csl_date,
    read_date,
    read_keywords,
    read_notices,
    read_pages,
    url_unless_doi,
)
from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.frozen import thaw
from bibfed.model.limits import check_json
from bibfed.model.record import Record
from bibfed.model.work_types import work_type
from bibfed.plugin.specs import Problem

_TYPES = {
    **dict.fromkeys(("article", "erratum", "editorial", "abstract"), "article-journal"),
    **{name: name for name in ("chapter", "book", "thesis", "report", "software", "dataset")},
    "preprint": "article",
    "inproceedings": "paper-conference",
    "proceedings": "book",
}
_GENRES = ("preprint", "erratum", "editorial", "abstract", "proceedings")
_ITEM_KEYS = csl_schema.TEXTS | csl_schema.NAMES | {"issued"}
_ONLY_CSL = frozenset({"issued", "container-title"})
_OWN_NOTE = re.compile(r"(?m)^(?:arXiv|ADS Bibcode|Identifiers): \S+(?: \w+:\S+)*$\n?")


def read(stream: BinaryIO, *, encoding: str | None = None) -> Iterator[Record | Problem]:
    """The records and problems of a CSL-JSON file, or of a JSON array of bibfed's records."""
    text, _ = decode_exactly(stream.read(), encoding)
    noted: set[str] = set()
    for found in json_items(re.sub(r"\r\n?", "\n", decode_stray_bytes(text)).replace("\ufeff", "")):
        if isinstance(found, Problem):
            yield found
            continue
        line, value = found
        for item in _without_envelope(value):
            try:
                check_json(item)
            except FormatError as error:
                yield beyond_limits(error, line)
            else:
                yield from _read_item(item, line, noted)
    if guess := encoding_note(text):
        yield guess


def _without_envelope(value: Any) -> list[Any]:
    """The works in a reply of Crossref, which are nearly CSL items; else just the value."""
    if isinstance(value, dict) and str(value.get("message-type")).startswith("work"):
        message = value.get("message")
        items = message.get("items") if isinstance(message, dict) else None
        return items if isinstance(items, list) else [message]
    return [value]


def _read_item(item: Any, line: int, noted: set[str]) -> Iterable[Record | Problem]:
    """An object as what it is: bibfed's record, a CSL item or the row of a table."""
    if isinstance(item, dict):
        if "format_version" in item or "authors" in item:
            return from_json(item, line, noted)
        is_surely_csl = str(item.get("type")) in csl_schema.TYPES or not _ONLY_CSL.isdisjoint(item)
        if not is_surely_csl and not _ITEM_KEYS.issuperset(item.keys() - {"id", "type"}):
            row = as_row(item, noted)
            if row and not {"title", "doi"}.isdisjoint(map(str.lower, item)):
                return row.read(line)
        is_cited = "id" in item and not {"author", "editor", "URL", "note"}.isdisjoint(item)
        if is_surely_csl or is_cited or not {"title", "DOI", "doi"}.isdisjoint(item):
            return _ItemReader(item).read(line)
    return [Problem("not a CSL item, which is an object with a type, a title or a DOI", line)]


class _ItemReader:
    """Makes the record of one item by taking its variables out. What remains goes to `extra`."""

    def __init__(self, item: dict[str, Any]) -> None:
        self._item = item
        custom = item.pop("custom", None)
        self._custom = custom if isinstance(custom, dict) else {}
        self._clean = one_line if self._custom.pop("literal", None) else from_export

    def _take(self, *names: str) -> str | None:
        for name in names:
            value = self._item.get(name)
            if isinstance(value, list) and value:  # Crossref gives titles as lists.
                value = value[0]
            if isinstance(value, str | int | float) and value != "":
                del self._item[name]
                return str(value).removesuffix(".0" * isinstance(value, float))
        return None

    def _text(self, *names: str) -> str | None:
        return self._clean(self._take(*names))

    def read(self, line: int) -> Iterator[Record | Problem]:
        item = self._item
        others = self._custom.pop("keys", None)
        # Zotero's own ids are numbers or links; the key that people cite is beside them.
        is_internal = re.match(r"\d+$|\d+/\w{8}$|https?://", str(item.get("id", "0")))
        key = self._take(*["citation-key"] * bool(is_internal), "id")
        builder = RecordBuilder(line, [key, *map(str, others if isinstance(others, list) else ())])
        if not builder.add_identifier("doi", doi := self._take("DOI", "doi")):
            item["DOI"] = doi
        builder.add_link(self._take("URL", "url"))
        for name in ("note", "number", "archive_location", "id"):
            builder.search_note(str(item.get(name, "")))
        if isinstance(item.get("note"), str):
            item["note"] = _OWN_NOTE.sub("", item["note"]).strip()
        names = item.pop("author", None) or []
        authors, cut = author_list(
            plain_names(names)
            if isinstance(names, str)
            else map(csl_name, names if isinstance(names, list) else [names])
        )
        more_authors = bool(self._custom.pop("more_authors", None)) or cut
        genre = work_type(str(item.get("genre", "")))
        kind = genre if genre in _GENRES else work_type(str(item.get("type", "")))
        number = _number_variable(kind, item)
        if ARXIV_PLACE.match(str(item.get(number))):
            number = "issue"
        if notices := read_notices(self._custom.get("notices")):
            del self._custom["notices"]
        has_reference = isinstance(self._custom.get("journal_ref"), str)
        attributes = builder.attributes(
            title=": ".join(filter(None, (self._text("title"), self._text("subtitle")))) or None,
            abstract=self._text("abstract"),
            authors=authors,
            more_authors=more_authors,
            date=self._date(),
            type=kind,
            venue=self._text("container-title", "event-title", "journalAbbreviation"),
            volume=self._text("volume"),
            issue=self._text("issue", number),
            pages=read_pages(self._text("page", "page-first", "article-number")),
            publisher=self._text("publisher"),
            keywords=read_keywords(self._text("keyword")),
            notices=notices,
            journal_ref=one_line(self._custom.pop("journal_ref")) if has_reference else None,
        )
        for name, field in (("volume", "volume"), ("issue", "issue"), ("page", "pages")):
            if field in builder.placeholders:
                item[name] = builder.placeholders[field]
        if not attributes["date"] and any(map(str.isdigit, str(item.get("issued")))):
            builder.report(f"{str(item['issued'])[:60]} is not a date")
        item["custom"] = self._custom
        yield from builder.problems
        yield Record(**attributes, extra={"csl": {k: v for k, v in item.items() if v}})

    def _date(self) -> PartialDate | None:
        date = read_csl_date(self._item.get("issued")) or read_csl_date(self._item.get("year"))
        if date:
            self._item.pop("issued", None)
        return date


def write(records: Iterable[Record], stream: BinaryIO) -> None:
    """Write a JSON array with an item per record."""
    keys = Keys(records)
    opening = "[\n"
    for record in records:
        item = json.dumps(_item(record, keys.assign(record)), ensure_ascii=False, indent=2)
        stream.write((opening + "  " + item.replace("\n", "\n  ")).encode("utf-8", "replace"))
        opening = ",\n"
    stream.write(b"[]\n" if opening == "[\n" else b"\n]\n")


def _item(record: Record, key: str) -> dict[str, Any]:
    extra: dict[str, Any] = dict(shared_fields(record, "csl"))
    if "accessed" in extra:
        extra["accessed"] = _date_parts(read_date(extra["accessed"]))
    extra |= thaw(record.extra.get("csl", {}))
    number = _number_variable(record.type, extra)
    is_on_arxiv = record.arxiv and record.type == "preprint"
    notes = [*identifier_note(record), extra.pop("note", None)]
    item: dict[str, Any] = {
        "id": key,
        "type": _type(record, extra.pop("type", None)),
        "title": record.title,
        "author": list(map(_name, record.authors)),
        "editor": list(map(_name, shared_editors(record, "csl"))),
        "issued": _date_parts(record.date),
        "container-title": record.venue,
        "volume": record.volume,
        number if number not in extra else "issue": record.issue,
        "page": record.pages,
        "publisher": record.publisher,
        "genre": record.type.title() if record.type in _GENRES else None,
        **({"number": f"arXiv:{record.arxiv}"} if is_on_arxiv else {}),
        "DOI": record.doi,
        "URL": url_unless_doi(record),
        "keyword": join_keywords(record.keywords),
        "abstract": record.abstract,
        "note": "\n".join(map(str, filter(None, notes))),
    }
    texts = map(one_line, (record.title, record.abstract, record.venue))
    custom = {
        "keys": [each for each in record.keys if each != key] if key in record.keys else [],
        "more_authors": record.more_authors,
        "journal_ref": record.journal_ref,
        "notices": join_notices(record),
        "literal": any(from_export(text) != text for text in texts),
    }
    custom |= own if isinstance(own := extra.pop("custom", None), dict) else {}
    extra.pop("id", None)
    if record.type != "preprint" and work_type(str(extra.get("genre"))) == "preprint":
        del extra["genre"]
    for name, value in extra.items():
        if not item.get(name):  # The schema allows no variables but its own.
            (item if csl_schema.allows(name, value) else custom)[name] = value
    item["custom"] = {name: value for name, value in custom.items() if value}
    return {name: value for name, value in item.items() if value}


def _type(record: Record, original: object) -> str:
    """The CSL type of a record. The original one is kept if it still fits."""
    if (
        isinstance(original, str)
        and original in csl_schema.TYPES
        and work_type(original) == record.type
    ):
        return original
    kind = record.type or ("article" if record.venue else "")
    return _TYPES.get(kind, "webpage" if is_web_page(record) else "document")


def _number_variable(kind: str | None, item: dict[str, Any]) -> str:
    """The variable for `Record.issue`, which also holds a report's number, or one in a series."""
    if kind in ("report", "thesis"):
        return "number"
    is_book = kind in ("book", "chapter", "proceedings", "inproceedings")
    return "collection-number" if is_book and "collection-title" in item else "issue"


def _date_parts(date: PartialDate | None) -> dict[str, Any] | None:
    return {"date-parts": [list(filter(None, (date.year, date.month, date.day)))]} if date else None


def _name(author: Author) -> dict[str, str]:
    if author.is_collaboration:
        return {"literal": author.name}
    parts = {"family": author.family, "given": author.given, "suffix": author.suffix}
    return {name: value for name, value in parts.items() if value}
