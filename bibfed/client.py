"""The Client, and the functions that make one for a single call."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar, overload

from bibfed.federation import library
from bibfed.federation.lookup import resolve as lookup
from bibfed.federation.lookup.answers import Answers
from bibfed.federation.lookup.inputs import Input
from bibfed.federation.reports import errors_in, warn_incomplete
from bibfed.federation.results import Results
from bibfed.federation.search import run
from bibfed.federation.search.citations import search_citations
from bibfed.federation.search.facets import Facets, count_facets
from bibfed.federation.search.plan import Explanation, explain
from bibfed.federation.search.request import Options, Order, Sort, make_request
from bibfed.federation.search.stream import Stream
from bibfed.federation.sources import OnProgress, Sources, SourceSet
from bibfed.federation.status import source_rows
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend
from bibfed.plugin.protocols import Holds
from bibfed.plugin.registry import installed
from bibfed.query.tree import Query
from bibfed.settings import Settings

if TYPE_CHECKING:
    from bibfed.bibliography.check.entries import Bibliography
    from bibfed.bibliography.check.results import CheckResults
    from bibfed.bibliography.cite import CitedKeys, CiteInput
    from bibfed.bibliography.upgrade import Upgrade

_Backend = TypeVar("_Backend", bound=Backend)
_Reported = TypeVar("_Reported", Results, Facets)
_ERRORS_IN_A_WARNING = 5


class Client:
    """Searches and looks up works in several sources as if they were one.

    A result that lacks part of what was asked comes with an `IncompleteWarning`.

    Args:
        sources: Names of sources, or Backend objects. By default arXiv and ADS are searched,
            and every bundled source helps to resolve identifiers.
        sandbox: Use the sources' stand-ins, which need no network or token.
        strict: Raise `IncompleteError` in place of that warning.
        cache: Whether replies are kept for a day.
        refresh: Ask again, whatever the cache holds.
        offline: Send nothing; answer from the cache or fail.
        progress: Called with a `Progress` as work goes on, from any thread. What it raises
            ends the call.
        settings: Shaped like the settings file, such as `{"ads": {"token": "..."}}`.

    Raises:
        SettingsError: A source is unknown, or a setting is wrong.

    Examples:
        >>> with Client(["arxiv"], sandbox=True) as client:
        ...     client.get("1602.03837").year
        2016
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
        self._sources = SourceSet(sources, installed(), Settings.load(given), progress)
        self._strict = strict
        self.sandbox = self._sources.sandbox

    def search(
        self,
        query: Query | str | None = None,
        *,
        limit: int | None = 10,
        sort: Sort = "relevance",
        ascending: bool = False,
        native: Mapping[str, str] | None = None,
        options: Options | None = None,
        enrich: bool = False,
        new: bool = False,
        identifiers_only: bool = False,
    ) -> Results:
        """Ask the sources at once, and merge their hits into works.

        Args:
            query: Query text, or a query built with `Q`.
            limit: How many works; None for all.
            sort: The order of the works.
            ascending: Put the oldest or least first.
            native: For a source by name, a query in its own language to send instead.
            options: For a source by name, its own search options.
            enrich: Look up the identifiers that the hits lack.
            new: Give only works that the local library does not hold.
            identifiers_only: Merge hits only where they share an identifier.

        Returns:
            The works, best first, with a report for each source.

        Raises:
            InputError: The query or an argument is wrong, or no source can be asked.
            SourceError: Every source failed.

        Examples:
            >>> client.search("author:Riess year:1998", limit=1)[0].doi
            '10.1086/300499'
        """
        order, sources = Order(sort, ascending), run.sources_for(self._sources, new=new)
        results = run.search(
            self._sources,
            make_request(sources, query, limit=limit, order=order, native=native, options=options),
            new=new,
            identifiers_only=identifiers_only,
            enrich=lookup.enrich if enrich else None,
        )
        return self._checked(results)

    def stream(
        self,
        query: Query | str | None = None,
        *,
        limit: int | None = None,
        sort: Sort = "relevance",
        ascending: bool = False,
        native: Mapping[str, str] | None = None,
        options: Options | None = None,
    ) -> Stream:
        """Like `search`, but lazy: pages are fetched as the works are read.

        Args:
            query: Query text, or a query built with `Q`.
            limit: How many works; None for all.
            sort: The order of the works.
            ascending: Put the oldest or least first.
            native: For a source by name, a query in its own language to send instead.
            options: For a source by name, its own search options.

        Returns:
            An iterator over works. It raises `SourceError` at its end if every source failed.

        Raises:
            InputError: The query or an argument is wrong, or no source can be asked.

        Examples:
            >>> with client.stream("author:Riess year:1998") as works:
            ...     next(works).doi
            '10.1086/300499'
        """
        order, sources = Order(sort, ascending), self._sources.for_search()
        request = make_request(
            sources, query, limit=limit, order=order, native=native, options=options
        )
        return Stream(sources, request, strict=self._strict)

    def explain(
        self,
        query: Query | str | None = None,
        *,
        sort: Sort = "relevance",
        ascending: bool = False,
        native: Mapping[str, str] | None = None,
    ) -> Explanation:
        """Show what a search would send to each source and check locally. Sends nothing.

        Args:
            query: Query text, or a query built with `Q`.
            sort: The order of the works.
            ascending: Put the oldest or least first.
            native: For a source by name, a query in its own language to send instead.

        Returns:
            A plan for each source.

        Raises:
            InputError: The query or an argument is wrong.

        Examples:
            >>> client.explain("title:neutrino")["arxiv"].query
            'ti:neutrino'
        """
        order, sources = Order(sort, ascending), self._sources.for_search()
        return explain(sources, make_request(sources, query, order=order, native=native))

    def resolve(
        self,
        inputs: Input | Iterable[Input],
        *,
        to: str | None = None,
        identifiers_only: bool = False,
    ) -> Answers:
        """Find the works behind identifiers and references, and all their identifiers.

        Args:
            inputs: Identifiers, references as free text, or records such as `read` gives.
            to: A scheme such as "doi". Requests stop as soon as that is known.
            identifiers_only: Search for nothing; an input that is no identifier, or a record that
                has none, is `invalid`.

        Returns:
            One answer for each input, in order. A bad or unknown input is an answer too.

        Raises:
            InputError: `to` is not a scheme, or a source that was named is not ready.

        Examples:
            >>> client.resolve("1602.03837", to="doi")[0].identifiers["doi"]
            ['10.1103/PhysRevLett.116.061102']
            >>> client.resolve("Riess et al. 1998, AJ, 116, 1009")[0].record.doi
            '10.1086/300499'
        """
        many = [inputs] if isinstance(inputs, Input) else inputs
        answers = lookup.resolve(self._sources, many, to=to, identifiers_only=identifiers_only)
        warn_incomplete(_errors_among(answers), strict=self._strict, results=answers)
        return answers

    def get(self, identifier: str | Identifier) -> Record:
        """Get one work, merged from the sources that have it.

        Args:
            identifier: An arXiv id, with or without a version, a DOI, a bibcode or a link to one.

        Returns:
            The work.

        Raises:
            IdentifierError: The text is no identifier.
            NotFoundError: No source has it.
            AmbiguousError: Several works carry it.
            SourceError: It was not found, and a source that might have it was down.

        Examples:
            >>> client.get("10.1086/300499").bibcode
            '1998AJ....116.1009R'
        """
        work, error = lookup.get_work(self._sources, Identifier.parse(identifier))
        warn_incomplete([error] if error else [], strict=self._strict, results=work)
        return work

    def citations(
        self,
        identifier: str | Identifier,
        *,
        limit: int | None = 10,
        sort: Sort = "date",
        ascending: bool = False,
    ) -> Results:
        """Find the works that cite a work.

        Args:
            identifier: The cited work.
            limit: How many works; None for all.
            sort: The order of the works.
            ascending: Put the oldest or least first.

        Returns:
            The citing works, with a report for each source.

        Raises:
            InputError: An argument is wrong, or no source in use knows citations.
            NotFoundError: No such source has the work.
            SourceError: Every source failed.

        Examples:
            >>> len(client.citations("1602.03837", limit=2))
            2
        """
        return self._cited(identifier, limit, Order(sort, ascending), incoming=True)

    def references(
        self,
        identifier: str | Identifier,
        *,
        limit: int | None = None,
        sort: Sort = "date",
        ascending: bool = False,
    ) -> Results:
        """Find the works that a work cites.

        Args:
            identifier: The citing work.
            limit: How many works; None for all.
            sort: The order of the works.
            ascending: Put the oldest or least first.

        Returns:
            The cited works, with a report for each source.

        Raises:
            InputError: An argument is wrong, or no source in use knows citations.
            NotFoundError: No such source has the work.
            SourceError: Every source failed.

        Examples:
            >>> client.references("1602.03837").complete
            True
        """
        return self._cited(identifier, limit, Order(sort, ascending), incoming=False)

    def facets(
        self,
        query: Query | str | None,
        fields: str | Sequence[str] = "year",
        *,
        limit: int = 20,
        min_count: int = 1,
        native: Mapping[str, str] | None = None,
        options: Options | None = None,
    ) -> Facets:
        """Count a query's hits by the values of some fields.

        Args:
            query: Query text, or a query built with `Q`.
            fields: The fields, such as "year", "author" or "venue".
            limit: How many values for each field.
            min_count: Leave out rarer values.
            native: For a source by name, a query in its own language to send instead.
            options: For a source by name, its own search options.

        Returns:
            For each source that can count, the most frequent values of each field.

        Raises:
            InputError: The query or an argument is wrong, or no source can count this.
            SourceError: Every source failed.

        Examples:
            >>> client.facets("author:Riess year:1998", "year")["ads"]["year"]
            [('1998', 1)]
        """
        sources = self._sources.for_search()
        request = make_request(sources, query, native=native, options=options)
        names = [fields] if isinstance(fields, str) else list(fields)
        return self._checked(count_facets(sources, request, names, limit, min_count))

    def check(
        self,
        inputs: Bibliography | Iterable[Bibliography],
        *,
        format: str | None = None,
        encoding: str | None = None,
    ) -> CheckResults:
        """Compare each entry of a bibliography with the work that it names. Writes nothing.

        Args:
            inputs: The paths of files in any format that `read` takes, or records.
            format: The files' format, if that is not detected.
            encoding: Their encoding, if that is not detected.

        Returns:
            A verdict for each entry, in order, with its differences and notes.

        Raises:
            FormatError: A file cannot be read.
            InputError: An input is neither a path nor a record.

        Examples:
            >>> client.check("examples/refs.bib")[0].verdict
            'ok'
        """
        from bibfed.bibliography.check.run import check

        results = check(self._sources, inputs, format, encoding)
        lost = [str(each) for each in results.problems if each.lost][:_ERRORS_IN_A_WARNING]
        errors = [] if results.complete else [*errors_in(results.reports.values()), *lost]
        warn_incomplete(errors, strict=self._strict, results=results)
        return results

    def upgrade(self, path: str | os.PathLike[str], *, encoding: str | None = None) -> Upgrade:
        """Find which preprints in a BibTeX file have been published. Writes nothing.

        Args:
            path: A BibTeX or biblatex file.
            encoding: Its encoding, if that is not detected.

        Returns:
            The findings and the edited file, which its `write` saves.

        Raises:
            FormatError: The file cannot be read, or is not BibTeX.

        Examples:
            >>> client.upgrade("examples/refs.bib").findings[0].outcome
            'upgraded'
        """
        from bibfed.bibliography.upgrade import upgrade

        result = upgrade(self._sources, Path(path), encoding)
        warn_incomplete(result.shortfalls, strict=self._strict, results=result)
        return result

    def cite(
        self,
        inputs: CiteInput | Iterable[CiteInput],
        *,
        bib: str | os.PathLike[str] | None = None,
        dry_run: bool = False,
        encoding: str | None = None,
    ) -> CitedKeys:
        """Append an entry to a .bib file for each cited key that is an identifier and has none.

        Args:
            inputs: Paths of .tex, .aux, .bcf or Pandoc Markdown files, or identifiers to add.
            bib: The file to append to; by default, one that the document names.
            dry_run: Only tell which keys are present and missing. Nothing is sent or written.
            encoding: The files' encoding, if that is not detected.

        Returns:
            A row for each key, in order. A key that cannot be filled is a row too.

        Raises:
            FormatError: A document or bibliography cannot be read.
            InputError: There is no file that entries can be appended to.

        Examples:
            >>> client.cite("examples/paper/paper.tex", dry_run=True).missing[0]
            'astro-ph/9812133'
            >>> client.cite("1602.03837", bib="thesis.bib")[0].status
            'added'
        """
        from bibfed.bibliography.cite import cite

        rows = cite(self._sources, inputs, bib, dry_run=dry_run, encoding=encoding)
        warn_incomplete(_errors_among(rows), strict=self._strict, results=rows)
        return rows

    def save(self, records: Iterable[Record]) -> int:
        """Put records into the local library, which is made if need be.

        Args:
            records: The records, such as a search's results, or a table from `to_pandas`.

        Returns:
            How many works were new to the library.

        Raises:
            SettingsError: The library is disabled.

        Examples:
            >>> client.save([Record(title="Notes on tidal tails")])
            1
        """
        return library.save(records, self._sources)

    def library(self) -> Holds | None:
        """Get the backend that `save` fills.

        Returns:
            The library's backend; None until a library has been made.

        Raises:
            SettingsError: The library is disabled.

        Examples:
            >>> client.library() is None
            True
        """
        return library.ready_library(self._sources)

    def sources(self, *, check: bool = False, deep: bool = False) -> list[dict[str, Any]]:
        """List the sources, with each one's origin, readiness and abilities.

        Args:
            check: Also try each source's access, with one request.
            deep: Also send each source's probes, and give their outcomes under `probes`.

        Returns:
            A row of JSON data for each source, and one for each error of a plugin.

        Raises:
            SettingsError: A source's setting is wrong.

        Examples:
            >>> [row["name"] for row in client.sources() if "search" in row["default_for"]]
            ['ads', 'arxiv']
        """
        return source_rows(self._sources, check=check, deep=deep)

    @overload
    def source(self, name: type[_Backend]) -> _Backend: ...
    @overload
    def source(self, name: str) -> Any: ...
    def source(self, name: str | type[Backend]) -> Any:
        """Get a source's backend, for what it alone offers, such as arXiv's downloads.

        Args:
            name: The source's name, or its backend's class, which a type checker can follow.

        Returns:
            The backend, ready for use.

        Raises:
            SettingsError: The source is unknown, broken or not ready.

        Examples:
            >>> client.source("arxiv").name
            'arxiv'
        """
        return self._sources.backend(name)

    def close(self) -> None:
        """Stop every search and stream under way, and release connections and files."""
        self._sources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        names = ", ".join(self._sources.names_for("search"))
        return f"<Client {names}{' (sandbox)' if self.sandbox else ''}>"

    def _cited(
        self, identifier: str | Identifier, limit: int | None, order: Order, *, incoming: bool
    ) -> Results:
        look_up = partial(lookup.get_own_records, self._sources, Identifier.parse(identifier))
        results = search_citations(self._sources, look_up, limit, order, incoming=incoming)
        return self._checked(results)

    def _checked(self, results: _Reported) -> _Reported:
        warn_incomplete(errors_in(results.reports.values()), strict=self._strict, results=results)
        return results


def _errors_among(rows: Answers | CitedKeys) -> list[str]:
    errors = dict.fromkeys(str(each.message) for each in rows if not each.complete)
    return list(errors)[:_ERRORS_IN_A_WARNING]


def search(
    query: Query | str | None = None,
    *,
    sources: Sources | None = None,
    sandbox: bool | None = None,
    strict: bool = False,
    limit: int | None = 10,
    sort: Sort = "relevance",
    ascending: bool = False,
    native: Mapping[str, str] | None = None,
    options: Options | None = None,
    enrich: bool = False,
    new: bool = False,
    identifiers_only: bool = False,
) -> Results:
    """`Client.search`, with a client made for the call.

    Args:
        query: Query text, or a query built with `Q`.
        sources: Names of sources, or Backend objects; by default arXiv and ADS.
        sandbox: Use the sources' stand-ins, which need no network or token.
        strict: Raise `IncompleteError` in place of an `IncompleteWarning`.
        limit: How many works; None for all.
        sort: The order of the works.
        ascending: Put the oldest or least first.
        native: For a source by name, a query in its own language to send instead.
        options: For a source by name, its own search options.
        enrich: Look up the identifiers that the hits lack.
        new: Give only works that the local library does not hold.
        identifiers_only: Merge hits only where they share an identifier.

    Returns:
        The works, best first, with a report for each source.

    Raises:
        InputError: The query or an argument is wrong, or no source can be asked.
        SourceError: Every source failed.

    Examples:
        >>> bibfed.search("author:Riess year:1998", sandbox=True)[0].arxiv
        'astro-ph/9805201'
    """
    with Client(sources, sandbox=sandbox, strict=strict) as client:
        return client.search(
            query,
            limit=limit,
            sort=sort,
            ascending=ascending,
            native=native,
            options=options,
            enrich=enrich,
            new=new,
            identifiers_only=identifiers_only,
        )


def resolve(
    inputs: Input | Iterable[Input],
    *,
    to: str | None = None,
    identifiers_only: bool = False,
    sources: Sources | None = None,
    sandbox: bool | None = None,
    strict: bool = False,
) -> Answers:
    """`Client.resolve`, with a client made for the call.

    Args:
        inputs: Identifiers, references as free text, or records such as `read` gives.
        to: A scheme such as "doi". Requests stop as soon as that is known.
        identifiers_only: Search for nothing; an input that is no identifier, or a record that has
            none, is `invalid`.
        sources: Names of sources, or Backend objects; by default all that are bundled.
        sandbox: Use the sources' stand-ins, which need no network or token.
        strict: Raise `IncompleteError` in place of an `IncompleteWarning`.

    Returns:
        One answer for each input, in order. A bad or unknown input is an answer too.

    Raises:
        InputError: `to` is not a scheme, or a source is unknown or not ready.

    Examples:
        >>> [each.status for each in bibfed.resolve(["1602.03837", "x"], sandbox=True)]
        ['found', 'invalid']
    """
    with Client(sources, sandbox=sandbox, strict=strict) as client:
        return client.resolve(inputs, to=to, identifiers_only=identifiers_only)
