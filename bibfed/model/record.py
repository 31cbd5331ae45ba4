"""The Record: what is known of one work."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from bibfed.errors import InputError
from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.frozen import EMPTY, FrozenMap
from bibfed.model.identifier import Identifier, tidy


@dataclass(frozen=True, slots=True)
class Link:
    """A place on the web where a work can be found.

    Attributes:
        url: The address.
        kind: `page`, `pdf` or a word of the source's own.
    """

    url: str
    kind: str = "page"


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning about a work from its publisher or authors.

    Attributes:
        kind: `correction`, `retraction` or `withdrawal`.
        doi: The DOI of the notice itself, if it has one.
    """

    kind: str
    doi: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Record:
    """One work, from one source or merged from several.

    A record is immutable and hashable, any field may be missing, and reading one sends no request.
    The constructor also takes text for an author, date, identifier or link, a year or a
    `datetime.date` for a date, and a list or a single item for a tuple.

    Attributes:
        title: One line of text. Mathematics stays, as TeX or Unicode.
        abstract: One line of text, like the title.
        authors: The authors, in order.
        more_authors: Whether the author list was cut short, as by BibTeX's `and others`.
        date: When this version appeared; for a preprint, when it was first submitted.
        updated: When it was last revised.
        type: The kind of work, such as `article`, `preprint` or `thesis`.
        venue: The journal, proceedings or book that it appeared in.
        volume: The volume of the venue.
        issue: The issue of the venue.
        pages: The page, range of pages or article number.
        publisher: Who published it.
        journal_ref: Where a preprint was published, as free text.
        comment: The authors' or the source's remark.
        report_numbers: The numbers that institutions gave it.
        categories: Subject classes, such as `astro-ph.CO`.
        primary_category: The main subject class.
        keywords: Subject terms.
        refereed: Whether it was peer reviewed; None if that is unknown.
        citation_count: How often it is cited; None if that is unknown.
        read_count: How often it was read; None if that is unknown.
        links: Its pages and files on the web.
        identifiers: Grouped by scheme, the preferred one of each scheme first.
        notices: Its corrections, retractions and withdrawals.
        extra: JSON data that only one source or file format has, under that one's name.
        sources: The sources that have it.
        keys: The citation keys of the file entries that it came from. A control character in
            one becomes `_`.
        members: The records that were merged into this one; empty if none were.
        provenance: For a merged record, the source that gave each field.
        reasons: Why the members are taken for one work.

    Raises:
        InputError: An author, date, identifier, link, notice or member cannot be read.

    Examples:
        >>> Record(authors=["Smith, J."], date="2020", identifiers=["10.1086/300499"]).year
        2020
    """

    title: str | None = None
    abstract: str | None = None
    authors: tuple[Author, ...] = ()
    more_authors: bool = False
    date: PartialDate | None = None
    updated: PartialDate | None = None
    type: str | None = None
    venue: str | None = None
    volume: str | None = None
    issue: str | None = None
    pages: str | None = None
    publisher: str | None = None
    journal_ref: str | None = None
    comment: str | None = None
    report_numbers: tuple[str, ...] = ()
    categories: tuple[str, ...] = ()
    primary_category: str | None = None
    keywords: tuple[str, ...] = ()
    refereed: bool | None = None
    citation_count: int | None = None
    read_count: int | None = None
    links: tuple[Link, ...] = ()
    identifiers: tuple[Identifier, ...] = ()
    notices: tuple[Notice, ...] = ()
    extra: Mapping[str, Mapping[str, Any]] = EMPTY
    sources: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    members: tuple[Record, ...] = ()
    provenance: Mapping[str, str] = EMPTY
    reasons: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        put = object.__setattr__
        # Records are made in bulk, so a field of the right type costs only the test of that type.
        if type(self.date) not in _DATE_TYPES or type(self.updated) not in _DATE_TYPES:
            for name in ("date", "updated"):
                put(self, name, _as_date(name, getattr(self, name)))
        for name in _TUPLE_FIELDS:
            if (items := getattr(self, name)) is _NO_ITEMS:
                continue
            if type(items) is not tuple:
                put(self, name, items := _as_tuple(items))
            if kind := _ITEM_TYPES.get(name):
                for item in items:
                    if type(item) is not kind:
                        put(self, name, _as_items(name, items, kind))
                        break
        for key in self.keys:
            if type(key) is str and not key.isprintable():
                put(self, "keys", tuple(printable_key(str(each)) for each in self.keys))
                break
        if (
            type(self.citation_count) not in _COUNT_TYPES
            or type(self.read_count) not in _COUNT_TYPES
        ):
            for name in ("citation_count", "read_count"):
                count = getattr(self, name)
                if isinstance(count, Integral) or (type(count) is str and count.isdecimal()):
                    put(self, name, int(count))
        if not _TEXT_TYPES.issuperset((type(self.volume), type(self.issue), type(self.pages))):
            for name in ("volume", "issue", "pages"):
                if isinstance(number := getattr(self, name), Integral):  # NumPy's too
                    put(self, name, str(number))
        if self.identifiers:
            put(self, "identifiers", tidy(self.identifiers))
        if type(self.extra) is not FrozenMap:
            put(self, "extra", FrozenMap(self.extra) if self.extra else EMPTY)
        if type(self.provenance) is not FrozenMap:
            put(self, "provenance", FrozenMap(self.provenance) if self.provenance else EMPTY)

    @property
    def year(self) -> int | None:
        """The year of `date`."""
        return self.date.year if self.date else None

    @property
    def arxiv(self) -> str | None:
        """The arXiv id, without version."""
        return self._preferred("arxiv")

    @property
    def doi(self) -> str | None:
        """The preferred DOI."""
        return self._preferred("doi")

    @property
    def bibcode(self) -> str | None:
        """The current bibcode."""
        return self._preferred("bibcode")

    @property
    def url(self) -> str | None:
        """A page about the work."""
        return self._link("page") or next(filter(None, (i.url for i in self.identifiers)), None)

    @property
    def pdf_url(self) -> str | None:
        """The address of a PDF, if a source gave one."""
        return self._link("pdf")

    @property
    def preprint_version(self) -> Record | None:
        """The preprint version: this record or one of its members."""
        return next((each for each in self.members or (self,) if each.type == "preprint"), None)

    @property
    def published_version(self) -> Record | None:
        """The published version: this record or one of its members."""
        versions = (each for each in self.members or (self,) if each.type != "preprint")
        return next((each for each in versions if each.venue or each.type), None)

    def ids(self, scheme: str) -> tuple[str, ...]:
        """The values of one identifier scheme, such as `"doi"`, the preferred one first."""
        return tuple([each.value for each in self.identifiers if each.scheme == scheme])

    def has(self, identifier: Identifier | str) -> bool:
        """Whether the work has this identifier, in any spelling or version.

        Raises:
            IdentifierError: The text is no identifier.
        """
        key = Identifier.parse(identifier).key
        return any(each.key == key for each in self.identifiers)

    def replace(self, **changes: Any) -> Record:
        """A copy with some fields changed.

        Args:
            **changes: New values by field name, as the constructor takes them.
        """
        return replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        """The versioned JSON form, as plain dicts and lists. `from_dict` reads it back exactly."""
        from bibfed.model.json_form import dump  # That module imports this one.

        return dump(self)

    @staticmethod
    def from_dict(data: Mapping[str, Any], *, validate: bool = True) -> Record:
        """Read the JSON form.

        Args:
            data: What `to_dict` gives, or a line of `--format jsonl` after `json.loads`.
            validate: Whether to check the data. False is quicker, for data that `to_dict` wrote.

        Raises:
            FormatError: The data is no record, or of a later format. The message names the field.
        """
        # Both modules import this one, and the schema's marshmallow is slow to import.
        if validate:
            from bibfed.model.schema import load
        else:
            from bibfed.model.json_form import load
        return load(data)

    def _preferred(self, scheme: str) -> str | None:
        for identifier in self.identifiers:
            if identifier.scheme == scheme:
                return identifier.value
        return None

    def _link(self, kind: str) -> str | None:
        return next((link.url for link in self.links if link.kind == kind), None)

    def _repr_html_(self) -> str:
        from bibfed.model.display import html_record

        return html_record(self)

    def __repr__(self) -> str:
        lead = (
            self.authors[0].family + (" et al." * (len(self.authors) > 1)) if self.authors else ""
        )
        title = repr(self.title if len(self.title or "") <= 60 else f"{self.title:.59}…")
        first = self.identifiers[0] if self.identifiers else None
        return f"<Record {' '.join(str(x) for x in (lead, self.year, title, first) if x)}>"


TEXT_LIST_FIELDS = ("sources", "keys", "report_numbers", "categories", "keywords", "reasons")
_ITEM_TYPES = {
    "authors": Author,
    "identifiers": Identifier,
    "links": Link,
    "notices": Notice,
    "members": Record,
}
_TUPLE_FIELDS = (*_ITEM_TYPES, *TEXT_LIST_FIELDS)
_NO_ITEMS = ()
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_COUNT_TYPES = (int, type(None))
_TEXT_TYPES = frozenset((str, type(None)))
_DATE_TYPES = (PartialDate, type(None))


def printable_key(key: str) -> str:
    """A key with _ for each character that would steer a terminal or reorder a line."""
    return _CONTROL.sub("_", key)


def _as_date(name: str, value: Any) -> PartialDate | None:
    try:
        return PartialDate.parse(value) if value else None
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _as_tuple(value: object) -> tuple[object, ...]:
    if type(value) is list or (isinstance(value, Iterable) and not isinstance(value, str)):
        return tuple(value)
    return () if value is None else (value,)


def _as_items(name: str, items: tuple[object, ...], kind: type) -> tuple[object, ...]:
    try:
        return tuple(item if isinstance(item, kind) else _as_item(item, kind) for item in items)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from error


def _as_item(item: object, kind: type) -> object:
    if not isinstance(item, str) or kind in (Notice, Record):
        raise InputError(f"expected {kind.__name__}, not {type(item).__name__}: {item!r}.")
    if kind is Link:
        return Link(item)
    if kind is Identifier:
        return Identifier.parse(item)
    author = Author.parse(item)
    if not author.is_collaboration and ("; " in item or " and " in item):
        raise InputError(f"{item!r} holds several names. Give them as a list.")
    return author
