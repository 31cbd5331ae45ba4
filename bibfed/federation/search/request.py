"""A search as the user asked for it, with its arguments checked."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, get_args

from bibfed.errors import InputError, QueryError, suggestion
from bibfed.query.tree import MAX_LENGTH, Native, Query, as_query, clauses

if TYPE_CHECKING:
    from bibfed.federation.sources import ActiveSource
    from bibfed.model.record import Record

Sort = Literal["relevance", "date", "updated", "citations", "popularity"]
SORTS: tuple[str, ...] = get_args(Sort)
Options = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Order:
    """A sort and its direction."""

    sort: str = "relevance"
    ascending: bool = False

    def __post_init__(self) -> None:
        if self.sort not in SORTS:
            hint = suggestion(str(self.sort), SORTS)
            raise InputError(f"Unknown sort {self.sort!r}.{hint} There are {', '.join(SORTS)}.")

    @property
    def has_key(self) -> bool:
        """Whether records carry the value to sort by. Relevance is only the order of arrival."""
        return self.sort != "relevance"

    def key(self, record: Record) -> tuple[bool, float]:
        """The key for `sorted`. A record without the value comes last in either direction."""
        if self.sort in ("date", "updated"):
            date = record.date if self.sort == "date" else record.updated
            value = date.start.timestamp() if date else None
        else:
            value = record.citation_count if self.sort == "citations" else record.read_count
        return value is None, (value or 0) * (1 if self.ascending else -1)

    def __str__(self) -> str:
        return f"ascending {self.sort}" if self.ascending else self.sort


@dataclass(frozen=True)
class SearchRequest:
    """What to search for. `native` and `options` are by source."""

    query: Query | None
    limit: int | None = None
    order: Order = field(default_factory=Order)
    native: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, Mapping[str, tuple[str, ...]]] = field(default_factory=dict)
    limited_by: Mapping[str, str] = field(default_factory=dict)
    """The option, by source, that limits the search to a set of works."""
    streamed: bool = False
    """Whether the reader may stop at any point, so that the first hits must be the best."""
    refresh: bool = False
    """Whether cached replies are too old for this search."""

    def query_for(self, source: str) -> Query | None:
        return Native(self.native[source]) if source in self.native else self.query


def make_request(
    sources: list[ActiveSource],
    query: Query | str | None,
    *,
    limit: int | None = None,
    order: Order | None = None,
    native: Mapping[str, str] | None = None,
    options: Options | None = None,
) -> SearchRequest:
    """Check the arguments of a search, before anything is sent."""
    if limit is not None and (not isinstance(limit, Integral) or limit < 1):
        raise InputError(f"The limit is a whole number from 1, or None for all; not {limit!r}.")
    if not _is_mapping_to(str, native) or not _is_mapping_to(Mapping, options):
        raise InputError(
            "native and options go by source, as in native={'ads': 'object:M31'} "
            "and options={'ads': {'collection': 'astronomy'}}."
        )
    tree = None if query is None else as_query(query)
    if tree is not None:
        list(clauses(tree))  # Walking the tree refuses one that is nested too deeply.
    by_name = {source.name: source for source in sources}
    for name in (*(native or ()), *(options or ())):
        if name not in by_name:
            raise InputError(f"{name!r} is not among this search's sources: {', '.join(by_name)}.")
    for name, text in (native or {}).items():
        if not text.strip() or len(text) > MAX_LENGTH:
            raise QueryError(f"A native query has 1 to {MAX_LENGTH:,} characters; mend {name}'s.")
    checked = {name: _options(by_name[name], given) for name, given in (options or {}).items()}
    limited_by = {
        name: key
        for name, given in checked.items()
        for key in given
        if key in by_name[name].backend.limiting_options
    }
    natives = dict(native or {})
    for name in limited_by if query is None else ():
        if everything := by_name[name].backend.dialect.everything:
            natives.setdefault(name, everything)
    if query is None and not natives:
        raise QueryError("There is no query. Give one, or a native query for a source.")
    return SearchRequest(tree, limit and int(limit), order or Order(), natives, checked, limited_by)


def _is_mapping_to(kind: type, given: object) -> bool:
    if not isinstance(given, Mapping):
        return not given
    return all(isinstance(value, kind) for value in given.values())


def _options(source: ActiveSource, given: Mapping[str, Any]) -> dict[str, tuple[str, ...]]:
    known = list(source.backend.options)
    for key in given:
        if key not in known and not source.broken:
            raise InputError(
                f"{source.name} has no option {key!r}.{suggestion(key, known)} "
                f"Its options are: {', '.join(known) or 'none'}."
            )
    options = {key: _texts(value) for key, value in given.items()}
    source.backend.check_options(options)
    return options


def _texts(value: Any) -> tuple[str, ...]:
    many = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(str, value if many else [value]))
