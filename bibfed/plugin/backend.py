"""The base class of sources."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bibfed.errors import TransientError
from bibfed.query.dialect import Dialect

if TYPE_CHECKING:
    from bibfed.model.dates import PartialDate
    from bibfed.model.identifier import Identifier
    from bibfed.model.record import Record
    from bibfed.settings import Settings
    from bibfed.transport.http import Http


@dataclass(frozen=True)
class PageRequest:
    """Which hits to fetch.

    `query` is native text; it is None only beside `ids` (see `Dialect.id_lists`). `cursor` is what
    the page before returned, if anything; otherwise page by `offset`.
    """

    query: str | None
    offset: int = 0
    size: int = 10
    sort: str = "relevance"
    ascending: bool = False
    cursor: str | None = None
    ids: tuple[Identifier, ...] = ()
    options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    filtered: bool = False
    """Whether the hits go through a local check, which needs every field that is `checkable`."""


@dataclass(frozen=True)
class Page:
    """One Record for each entry of a reply, and the number of hits in all if it is known.

    `cursor` leads to the next page. Without a total, a later page that has none is the last.
    """

    records: Sequence[Record]
    total: int | None = None
    cursor: str | None = None


@dataclass(frozen=True)
class Probe:
    """A small request with a well-known answer, sent by `bibfed sources --check --deep`.

    It holds if `query`, in bibfed's syntax, gives every work in `finds` and none in `excludes`
    among its first 50 hits. Without a query, the identifiers of both are looked up instead.
    """

    form: str
    """What the probe confirms, such as "a wildcard inside a quoted name"."""
    query: str | None = None
    finds: Sequence[str] = ()
    excludes: Sequence[str] = ()


class Backend:
    """A source: declare what it can do, and implement `fetch`.

    Paging, retries, repeats, caching, rate limits and threads are bibfed's work. Optional
    abilities are the protocols `LooksUp`, `Cites`, `Counts` and `Checks`.
    """

    name: str = ""
    description: str = ""
    dialect: Dialect = Dialect()

    url: str = ""
    """The service's base URL. Leave it empty for a source that sends no requests."""
    interval: float = 1.0
    """The least number of seconds between two requests."""
    timeout: float = 30.0

    page_size: int = 100
    """The most hits that one request may ask for."""
    window: int | None = None
    """The service's paging limit: the most hits that one search gives. bibfed goes on by date."""
    window_field: str = "date"
    """The field of the Dates clause by which bibfed continues. Where `sort_date` is not the
    date that users search by, name a field of your own, which the dialect renders exactly."""
    check_budget: int | None = 5000
    """How many hits a local check may discard before the search is declared partial."""
    sorts: Collection[str] = ("relevance",)
    ascending_sorts: Collection[str] = ()
    options: Mapping[str, str] = {}
    """The source's own search options, each with a line of help."""
    limiting_options: Collection[str] = ()
    """Those that name a set of works, such as a user's list. A search with one needs no query,
    and skips the sources that it does not limit."""
    probes: Sequence[Probe] = ()
    """One for each query form that users should be able to confirm on the live service."""

    settings: Settings
    """This source's settings; there from `prepare` on."""
    http: Http

    def prepare(self) -> str | None:
        """Get ready, without sending anything. If that fails, return a line on what to do."""
        return None

    def check_options(self, options: Mapping[str, tuple[str, ...]]) -> None:
        """Raise InputError for bad values of `options`. Called before any source is asked."""

    def fetch(self, request: PageRequest) -> Page:
        """Fetch and map one page. Raise TransientError for a reply that cannot be trusted."""
        raise NotImplementedError(f"{type(self).__name__} does not implement fetch")

    def fetch_all(
        self, query: str, size: int, fetch: Callable[[PageRequest], Page] | None = None
    ) -> list[Record]:
        """Every hit of a small native search, or a TransientError. Made for `lookup`."""
        found: dict[Record, None] = {}
        cursor = None
        while True:
            before = len(found)
            page = (fetch or self.fetch)(PageRequest(query, before, size, cursor=cursor))
            found.update(dict.fromkeys(page.records))
            cursor = page.cursor if page.total is None and len(found) > before else None
            if len(found) >= (page.total or 0) and not cursor:
                return list(found)
            if len(found) == before:
                raise TransientError(f"only {before} of the {page.total} announced hits came")

    def sort_date(self, record: Record) -> PartialDate | None:
        """The date by which the service sorts and filters a record, if that is not `date`."""
        return record.date

    def stand_in(self, records: Sequence[Record] | None = None) -> Callable[[Any], Any] | None:
        """An imitation of the service for `bibfed.testing.Server`, holding `records` or else the
        sandbox's catalogue. Its `path` attribute, if any, is the base URL's path."""
        return None

    def close(self) -> None:
        """Release what `prepare` or a request opened."""
