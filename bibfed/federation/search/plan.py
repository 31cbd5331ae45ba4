"""What a search would send to each source, and why."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from bibfed.errors import QueryError
from bibfed.federation.search.request import Order, SearchRequest
from bibfed.federation.sources import ActiveSource
from bibfed.plugin.registry import describe
from bibfed.query.planner import Part, UnplannableError, plan
from bibfed.query.tree import Name, Query, Text, clauses

_SORT_FIELDS = {"date": "date", "updated": "updated", "citations": "citations"}


@dataclass(frozen=True)
class SourcePlan:
    """How one source is searched."""

    query: str | None = None
    """The native query. Where there are several `searches`, this is their union."""
    skipped: str | None = None
    notes: tuple[str, ...] = ()
    parts: tuple[Part, ...] = field(default=(), repr=False)
    order: Order = field(default_factory=Order, repr=False)
    fault: str | None = field(default=None, repr=False)
    decided: bool = field(default=False, repr=False)

    @property
    def exact(self) -> bool:
        """Whether the source evaluates the whole query itself."""
        return self.decided and not self.checked_locally

    @property
    def checked_locally(self) -> tuple[str, ...]:
        checks = (str(part.check) for part in self.parts if part.check is not None)
        return tuple(dict.fromkeys(checks))

    @property
    def searches(self) -> tuple[str, ...]:
        """Each search that is sent."""
        return tuple(map(_describe, self.parts))


@dataclass(frozen=True, repr=False)
class Explanation:
    """The query as it was understood, and the plan for each source."""

    query: str | None
    sources: dict[str, SourcePlan]

    def __getitem__(self, source: str) -> SourcePlan:
        return self.sources[source]

    def to_dict(self) -> dict[str, Any]:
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


def explain(members: list[ActiveSource], task: SearchRequest) -> Explanation:
    query = None if task.query is None else str(task.query)
    return Explanation(query, {member.name: plan_for(member, task) for member in members})


def plan_for(member: ActiveSource, task: SearchRequest) -> SourcePlan:
    query, backend = task.query_for(member.name), member.backend
    if member.broken:
        return SourcePlan(skipped=member.broken, fault=member.broken)
    if query is None:
        return SourcePlan(skipped="the search has no query for it")
    try:
        order, notes = _order_for(member, task.order)
        parts = plan(query, backend.dialect)
        texts = list(dict.fromkeys(part.query for part in parts if part.query))
        union = backend.dialect.any_of(texts) if len(texts) > 1 else None
    except UnplannableError as reason:
        return SourcePlan(skipped=str(reason))
    except QueryError:
        raise
    except Exception as error:
        fault = f"its plugin raised {describe(error)}"
        return SourcePlan(skipped=fault, fault=fault)
    notes += _idle_stars(query)
    if not parts:
        notes.append("none of its records can match, so nothing is sent")
    shown = _describe(parts[0]) if len(parts) == 1 or (parts and not texts) else " ; ".join(texts)
    return SourcePlan(
        union or shown or None, member.unready, tuple(notes), tuple(parts), order, None, True
    )


def _order_for(member: ActiveSource, order: Order) -> tuple[Order, list[str]]:
    backend = member.backend
    if order.sort in (backend.ascending_sorts if order.ascending else backend.sorts):
        return order, []
    # Hits that carry the key but come in another order would leave out some that belong on top.
    if order.sort in backend.sorts or _SORT_FIELDS.get(order.sort) in backend.dialect.checkable:
        raise UnplannableError(f"it cannot sort by {order}")
    return Order(), [f"cannot sort by {order}; hits that only it has come last"]


def _idle_stars(query: Query) -> list[str]:
    """A star that was probably meant as a wildcard, where it is text."""
    plain = (each for each in clauses(query) if isinstance(each, Text | Name) and not each.wildcard)
    return [
        f"the * in {each} is not a wildcard; one works only in a single unquoted word"
        for each in plain
        if re.search(r"[a-z]{2}\*", str(each))
    ]


def _describe(part: Part) -> str:
    if not part.ids:
        return part.query or ""
    more = f" and {len(part.ids) - 5:,} more" if len(part.ids) > 5 else ""
    ids = f"the ids {', '.join(map(str, part.ids[:5]))}{more}"
    return f"{part.query} within {ids}" if part.query else ids
