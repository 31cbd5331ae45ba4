"""What a search sends to each source and checks locally, and how that is shown to the user."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from bibfed.errors import QueryError, SourceError
from bibfed.federation.search.request import Order, SearchRequest
from bibfed.federation.sources import ActiveSource, plugin_error
from bibfed.plugin.backend import Backend
from bibfed.plugin.protocols import LooksUp
from bibfed.query.planner import Part, UnplannableError, plan
from bibfed.query.slips import likely_slips

_SORTS_BY_A_FIELD = ("date", "updated", "citations")


@dataclass(frozen=True)
class SourcePlan:
    """How one source is searched.

    Attributes:
        query: The native query. Where there are several `searches`, this is their union.
        skipped: Why the source is not asked, if it is not.
        notes: Anything else that the user should know.
    """

    query: str | None = None
    skipped: str | None = None
    notes: tuple[str, ...] = ()
    parts: tuple[Part, ...] = field(default=(), repr=False)
    order: Order = field(default_factory=Order, repr=False)
    error: SourceError | None = field(default=None, repr=False, compare=False)
    translated: bool = field(default=False, repr=False)

    @property
    def exact(self) -> bool:
        """Whether the source evaluates the whole query itself."""
        return self.translated and not self.checked_locally

    @property
    def checked_locally(self) -> tuple[str, ...]:
        """The conditions that bibfed checks on the hits, in query syntax."""
        checks = (str(part.check) for part in self.parts if part.check is not None)
        return tuple(dict.fromkeys(checks))

    @property
    def searches(self) -> tuple[str, ...]:
        """Each search that is sent."""
        return tuple(map(_describe, self.parts))


@dataclass(frozen=True, repr=False)
class Explanation:
    """The query as it was understood, and the plan for each source: `explanation["ads"]`."""

    query: str | None
    sources: dict[str, SourcePlan]

    def __getitem__(self, source: str) -> SourcePlan:
        return self.sources[source]

    def to_dict(self) -> dict[str, Any]:
        """The explanation as JSON data."""
        names = ("query", "exact", "searches", "checked_locally", "skipped", "notes")
        return {
            "query": self.query,
            "sources": {
                source: {name: getattr(each, name) for name in names}
                for source, each in self.sources.items()
            },
        }

    def __repr__(self) -> str:
        lines = [f"query: {self.query}"] if self.query else []
        for source, each in self.sources.items():
            verdict = "exact" if each.exact else "wider, then checked locally"
            lines += ["", f"{source}: {'skipped' if each.skipped else verdict}"]
            rows = [("because", each.skipped)] if each.skipped else []
            rows += [("sends", search) for search in each.searches]
            rows += [("checks", check) for check in each.checked_locally]
            rows += [("note", note) for note in each.notes]
            lines += [f"  {label:<8}{text}" for label, text in rows]
        return "\n".join(lines).strip()


def explain(sources: list[ActiveSource], request: SearchRequest) -> Explanation:
    query = None if request.query is None else str(request.query)
    return Explanation(query, {source.name: plan_for(source, request) for source in sources})


def plan_for(source: ActiveSource, request: SearchRequest) -> SourcePlan:
    query, backend = request.query_for(source.name), source.backend
    if request.limited_by and source.name not in (*request.limited_by, *request.native):
        options = ", ".join(f"{name}.{key}" for name, key in request.limited_by.items())
        return SourcePlan(skipped=f"the search is limited by the option {options}")
    if source.broken:
        return SourcePlan(skipped=str(source.broken), error=source.broken)
    if query is None:
        return SourcePlan(skipped="the search has no query for it")
    if isinstance(backend, LooksUp) and type(backend).fetch is Backend.fetch:
        return SourcePlan(skipped="it only looks up identifiers")
    try:
        order = _order_for(backend, request.order)
        parts = plan(query, backend.dialect)
        native = _union(parts, backend)
    except UnplannableError as reason:
        return SourcePlan(skipped=str(reason))
    except (QueryError, KeyboardInterrupt):
        raise
    except BaseException as cause:
        error = plugin_error(backend, "raised", cause)
        return SourcePlan(skipped=str(error), error=error)
    notes = likely_slips(query)
    if order != request.order:
        notes.insert(0, f"cannot sort by {request.order}; hits that only it has come last")
    if not parts:
        notes.append("none of its records can match, so nothing is sent")
    return SourcePlan(native, source.unready, tuple(notes), tuple(parts), order, translated=True)


def _order_for(backend: Backend, order: Order) -> Order:
    """The order to ask a source for: the user's, or relevance if its hits lack the value."""
    if order.sort in (backend.ascending_sorts if order.ascending else backend.sorts):
        return order
    # If its hits have the value but come in another order, some that belong on top are missed.
    has_value = order.sort in _SORTS_BY_A_FIELD and order.sort in backend.dialect.checkable
    if has_value or order.sort in backend.sorts:
        raise UnplannableError(f"it cannot sort by {order}")
    return Order()


def _union(parts: list[Part], backend: Backend) -> str | None:
    """All of a plan's searches as one native query, for display."""
    texts = list(dict.fromkeys(part.query for part in parts if part.query))
    if len(texts) > 1:
        return backend.dialect.any_of(texts) or " ; ".join(texts)
    if texts and len(parts) > 1:
        return texts[0]
    return _describe(parts[0]) if parts else None


def _describe(part: Part) -> str:
    if not part.ids:
        return part.query or ""
    more = f" and {len(part.ids) - 5:,} more" if len(part.ids) > 5 else ""
    ids = f"the ids {', '.join(map(str, part.ids[:5]))}{more}"
    return f"{part.query} within {ids}" if part.query else ids
