"""The Record: what is known of one work."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.frozen import EMPTY, FrozenMap
from bibfed.model.identifier import Identifier, tidy

_SEQUENCES = (
    "authors report_numbers categories keywords links notices sources keys members reasons".split()
)


@dataclass(frozen=True, slots=True)
class Link:
    """A place on the web. `kind` is `page`, `pdf` or a word of the source's own."""

    url: str
    kind: str = "page"


@dataclass(frozen=True, slots=True)
class Notice:
    """A `correction`, `retraction` or `withdrawal` of a work, with the notice's own DOI."""

    kind: str
    doi: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Record:
    """One work, from one source or merged from several. Any field may be missing."""

    title: str | None = None
    abstract: str | None = None
    authors: tuple[Author, ...] = ()
    more_authors: bool = False
    """Whether the author list was cut short, as by BibTeX's `and others`."""
    date: PartialDate | None = None
    """When this version appeared; for a preprint, when it was first submitted."""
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
    """Grouped by scheme, the preferred one of each scheme first."""
    notices: tuple[Notice, ...] = ()
    extra: Mapping[str, Mapping[str, Any]] = EMPTY
    """JSON data that only one source or file format has, under its name."""
    sources: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    """The citation keys of the file entries that this record came from."""
    members: tuple[Record, ...] = ()
    """The records that were merged into this one; empty if none were."""
    provenance: Mapping[str, str] = EMPTY
    """For a merged record, the source that gave each field."""
    reasons: tuple[str, ...] = ()
    """Why the members are taken for one work."""

    def __post_init__(self) -> None:
        put = object.__setattr__
        for name in _SEQUENCES:
            if type(value := getattr(self, name)) is not tuple:
                put(self, name, (value,) if isinstance(value, str) else tuple(value))
        put(self, "identifiers", tidy(self.identifiers))
        for name in ("extra", "provenance"):
            if type(value := getattr(self, name)) is not FrozenMap:
                put(self, name, FrozenMap(value) if value else EMPTY)

    @property
    def year(self) -> int | None:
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
        """The values of one identifier scheme, the preferred one first."""
        return tuple([each.value for each in self.identifiers if each.scheme == scheme])

    def has(self, identifier: Identifier | str) -> bool:
        """Whether the work has this identifier, in any spelling or version."""
        key = Identifier.parse(identifier).key
        return any(each.key == key for each in self.identifiers)

    def replace(self, **changes: Any) -> Record:
        """A copy with some fields changed."""
        return replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        """The versioned JSON form."""
        from bibfed.model.json_form import dump

        return dump(self)

    @staticmethod
    def from_dict(data: Mapping[str, Any], *, validate: bool = True) -> Record:
        """Read the JSON form. `validate=False` is quicker, for data that `to_dict` wrote."""
        from bibfed.model.json_form import load

        if validate:
            from bibfed.model.schema import check

            check(data)
        return load(data)

    def _preferred(self, scheme: str) -> str | None:
        for identifier in self.identifiers:
            if identifier.scheme == scheme:
                return identifier.value
        return None

    def _link(self, kind: str) -> str | None:
        return next((link.url for link in self.links if link.kind == kind), None)

    def __repr__(self) -> str:
        lead = (
            self.authors[0].family + (" et al." * (len(self.authors) > 1)) if self.authors else ""
        )
        title = repr(self.title if len(self.title or "") <= 60 else f"{self.title:.59}…")
        first = self.identifiers[0] if self.identifiers else None
        return f"<Record {' '.join(str(x) for x in (lead, self.year, title, first) if x)}>"
