"""The Client, and the one-call shortcuts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from bibfed.errors import InputError, suggestion
from bibfed.federation import library as holdings
from bibfed.federation.lookup.answers import Answers
from bibfed.federation.lookup.crosswalk import Crosswalk, Goal
from bibfed.federation.lookup.resolve import Input, enrich, the_work
from bibfed.federation.lookup.resolve import resolve as resolve_inputs
from bibfed.federation.reports import OnProgress, Report, reports_of, warn_incomplete
from bibfed.federation.results import Results
from bibfed.federation.search import citations, facets
from bibfed.federation.search.plan import Explanation, explain
from bibfed.federation.search.request import Options, Order, SearchRequest, make_request
from bibfed.federation.search.run import Sift, run_search
from bibfed.federation.search.stream import Stream
from bibfed.federation.search.worker import make_workers
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.federation.status import overview
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend
from bibfed.plugin.protocols import Cites, Holds
from bibfed.plugin.registry import installed
from bibfed.query.tree import Query
from bibfed.settings import Settings

if TYPE_CHECKING:
    from bibfed.bibliography.upgrade import Upgrade

Sources = str | Backend | Iterable[str | Backend]


class Client:
    """Searches and looks up works in several sources as if they were one.

    Args:
        sources: Names of sources, or Backend objects. By default arXiv and ADS are searched,
            and every bundled source helps to resolve identifiers.
        sandbox: Use the sources' stand-ins, which need no network or token.
        strict: Raise IncompleteError where otherwise an IncompleteWarning is given.
        cache: Whether replies are kept for a day.
        refresh: Ask again, whatever the cache holds.
        offline: Send nothing; answer from the cache or fail.
        progress: Called with a `Progress` as work goes on, from any thread.
        settings: Shaped like the settings file, such as `{"ads": {"token": "..."}}`.
    """

    def __init__(
        self,
        sources: Sources | None = None,
        *,
        sandbox: bool | None = None,
        strict: bool = False,
        cache: bool | None = None,
        refresh: bool | None = None,
        offline: bool | None = None,
        progress: OnProgress | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        flags = {"sandbox": sandbox, "cache": cache, "refresh": refresh, "offline": offline}
        given = {**(settings or {}), **{k: v for k, v in flags.items() if v is not None}}
        loaded = Settings.load(given)
        self.sandbox = loaded.flag("sandbox", False)
        self._strict = strict
        self._progress = progress
        self._sources = SourceSet(sources, installed(), loaded, sandbox=self.sandbox)

    def search(
        self,
        query: Query | str | None = None,
        *,
        limit: int | None = 10,
        sort: str = "relevance",
        ascending: bool = False,
        native: Mapping[str, str] | None = None,
        options: Options | None = None,
        enrich: bool = False,
        new: bool = False,
        identifiers_only: bool = False,
    ) -> Results:
        """Ask the sources at once, and merge their hits into at most `limit` works.

        Args:
            query: Query text, or a query built with `Q`.
            limit: How many works; None for all.
            sort: relevance, date, updated, citations or popularity.
            native: For a source by name, a query in its own language to send instead.
            options: For a source by name, its own search options.
            enrich: Look up the identifiers that the hits lack.
            new: Give only works that the local library does not hold.
            identifiers_only: Merge hits only where they share an identifier.
        """
        members = self._sources.searchers()
        if new:
            own = {member.name for member in self._sources.holdings()}
            members = [member for member in members if member.name not in own] or members
        order = Order(sort, ascending)
        task = make_request(
            members, query, limit=limit, order=order, native=native, options=options
        )
        works, reports = self._search(
            members, task, identifiers_only, self._unheld if new else list
        )
        if enrich:
            works = self._enrich(works, reports)
        return self._results(works, reports, new)

    def stream(
        self,
        query: Query | str | None = None,
        *,
        limit: int | None = None,
        sort: str = "relevance",
        ascending: bool = False,
        native: Mapping[str, str] | None = None,
        options: Options | None = None,
    ) -> Stream:
        """Like `search`, but lazy: pages are fetched as the works are read."""
        members = self._sources.searchers()
        order = Order(sort, ascending)
        task = make_request(
            members, query, limit=limit, order=order, native=native, options=options
        )
        task = replace(task, lazy=True)
        return Stream(make_workers(members, task, self._progress), task, strict=self._strict)

    def explain(
        self,
        query: Query | str | None = None,
        *,
        sort: str = "relevance",
        ascending: bool = False,
        native: Mapping[str, str] | None = None,
    ) -> Explanation:
        """What a search would send to each source and check locally. Sends nothing."""
        members = self._sources.searchers()
        return explain(
            members, make_request(members, query, order=Order(sort, ascending), native=native)
        )

    def resolve(self, inputs: Input | Iterable[Input], *, to: str | None = None) -> Answers:
        """One answer for each identifier or Record, in order.

        With `to`, a scheme such as "doi", requests stop as soon as that is known.
        """
        schemes = ["arxiv", "doi", "bibcode", *(installed().schemes if to else ())]
        if to is not None and to not in schemes:
            raise InputError(
                f"Unknown scheme {to!r}.{suggestion(to, schemes)} Use {', '.join(schemes)}."
            )
        many = [inputs] if isinstance(inputs, Input) else inputs
        answers = resolve_inputs(
            many, self._crosswalk(Goal([to] if to else None)), sandbox=self.sandbox
        )
        faults = dict.fromkeys(str(each.message) for each in answers if not each.complete)
        warn_incomplete(list(faults)[:5], strict=self._strict, results=answers)
        return answers

    def get(self, identifier: str | Identifier) -> Record:
        """The work with this identifier, merged from the sources that have it."""
        searched = [member.name for member in self._sources.searchers()]
        work, fault = the_work(Identifier.parse(identifier), self._crosswalk(Goal(None, searched)))
        warn_incomplete([fault] if fault else [], strict=self._strict, results=work)
        return work

    def citations(
        self,
        identifier: str | Identifier,
        *,
        limit: int | None = 10,
        sort: str = "date",
        ascending: bool = False,
    ) -> Results:
        """The works that cite a work."""
        return self._linked(identifier, limit, Order(sort, ascending), incoming=True)

    def references(
        self,
        identifier: str | Identifier,
        *,
        limit: int | None = None,
        sort: str = "date",
        ascending: bool = False,
    ) -> Results:
        """The works that a work cites."""
        return self._linked(identifier, limit, Order(sort, ascending), incoming=False)

    def facets(
        self,
        query: Query | str | None,
        fields: str | Sequence[str] = "year",
        *,
        limit: int = 20,
        min_count: int = 1,
        native: Mapping[str, str] | None = None,
        options: Options | None = None,
    ) -> facets.Facets:
        """The most frequent values of some fields among a query's hits, for each source."""
        members = self._sources.searchers()
        task = make_request(members, query, native=native, options=options)
        names = [fields] if isinstance(fields, str) else list(fields)
        found = facets.count(members, task, names, limit, min_count)
        self._complain_of_reports(found.reports, found)
        return found

    def upgrade(self, path: str | os.PathLike[str], *, encoding: str | None = None) -> Upgrade:
        """Find which preprints in a BibTeX file have been published. Writes nothing."""
        from bibfed.bibliography.upgrade import upgrade

        members = self._sources.searchers()
        result = upgrade(
            Path(path),
            lambda records: resolve_inputs(records, self._crosswalk(Goal(), trust_library=False)),
            lambda query, limit: self._search(members, SearchRequest(query, limit), False),
            encoding,
        )
        warn_incomplete(result.shortfalls, strict=self._strict, results=result)
        return result

    def save(self, records: Iterable[Record]) -> int:
        """Put records into the local library, and say how many works were new to it."""
        return holdings.save(records, self._sources)

    def library(self) -> Holds | None:
        """The backend that `save` fills; None until there is something in its place."""
        return holdings.library(self._sources)

    def sources(self, *, check: bool = False, deep: bool = False) -> list[dict[str, Any]]:
        """Each source's name, origin, readiness and abilities. `check` also tries its access."""
        return overview(self._sources, installed(), check=check or deep, deep=deep)

    def source(self, name: str) -> Any:
        """A source's backend, for what it alone offers, such as arXiv's downloads."""
        return self._sources.ready(name)

    def close(self) -> None:
        self._sources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        names = ", ".join(member.name for member in self._sources.searchers())
        return f"<Client {names}{' (sandbox)' if self.sandbox else ''}>"

    def _search(
        self,
        members: list[ActiveSource],
        task: SearchRequest,
        identifiers_only: bool,
        sift: Sift = list,
    ) -> tuple[list[Record], dict[str, Report]]:
        workers = make_workers(members, task, self._progress)
        works = run_search(workers, task, identifiers_only=identifiers_only, sift=sift)
        return works, reports_of(worker.report for worker in workers)

    def _unheld(self, works: list[Record]) -> list[Record]:
        return holdings.mark(works, self._sources, only_new=True)[0]

    def _enrich(self, works: list[Record], reports: dict[str, Report]) -> list[Record]:
        crosswalk = self._crosswalk(Goal())
        works = enrich(works, crosswalk)
        for name, report in crosswalk.reports.items():
            if report.status != "skipped":
                reports[f"{name} look-up"] = replace(report, source=f"{name} look-up")
        return works

    def _results(
        self, works: list[Record], reports: dict[str, Report], new: bool = False
    ) -> Results:
        works, faults = holdings.mark(works, self._sources, only_new=new)
        results = Results(works, reports | faults, sandbox=self.sandbox)
        self._complain_of_reports(results.reports, results)
        return results

    def _crosswalk(self, goal: Goal, *, trust_library: bool = True) -> Crosswalk:
        trust_library = trust_library and not self._sources.stores.refresh
        members = {each.name: each for each in self._sources.resolvers(holdings=trust_library)}
        members = {name: self._sources.member(name) for name in goal.ask_all} | members
        return Crosswalk(members.values(), goal, self._progress)

    def _linked(
        self, identifier: str | Identifier, limit: int | None, order: Order, *, incoming: bool
    ) -> Results:
        searchers = self._sources.searchers()
        has_one = any(isinstance(m.backend, Cites) and not m.unready for m in searchers)
        members = citations.citing_sources(searchers if has_one else self._sources.resolvers())
        bare = replace(Identifier.parse(identifier), version=None)
        work, fault = the_work(bare, self._crosswalk(Goal([], [each.name for each in members])))
        native, faults = citations.native_queries(work, members, fault, incoming=incoming)
        task = make_request(members, None, limit=limit, order=order, native=native)
        works, reports = self._search(members, task, False)
        if fault:
            reports["look-up"] = Report("look-up", "failed", error=fault)
        return self._results(works, reports | faults)

    def _complain_of_reports(self, reports: Mapping[str, Report], results: object) -> None:
        shortfalls = [str(report) for report in reports.values() if report.fell_short]
        warn_incomplete(shortfalls, strict=self._strict, results=results)


def search(
    query: Query | str | None = None,
    *,
    sources: Sources | None = None,
    sandbox: bool | None = None,
    strict: bool = False,
    **arguments: Any,
) -> Results:
    """`Client.search` with a client made for the call."""
    with Client(sources, sandbox=sandbox, strict=strict) as client:
        return client.search(query, **arguments)


def resolve(
    inputs: Input | Iterable[Input],
    *,
    to: str | None = None,
    sources: Sources | None = None,
    sandbox: bool | None = None,
    strict: bool = False,
) -> Answers:
    """`Client.resolve` with a client made for the call."""
    with Client(sources, sandbox=sandbox, strict=strict) as client:
        return client.resolve(inputs, to=to)
