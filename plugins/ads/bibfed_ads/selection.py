"""The works that `ads metrics` and `ads export` are about, and the arguments that choose them."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Any, get_args

import click

from bibfed import (
    Identifier,
    IdentifierError,
    IncompleteWarning,
    InputError,
    NotFoundError,
    Sort,
    SourceError,
)
from bibfed.cli import note, read_inputs

if TYPE_CHECKING:
    from bibfed import Client

# As many as ADS computes metrics for. A query that finds more is more often a slip than meant.
_MOST_HITS = 3000


@dataclass(frozen=True)
class Selection:
    """Works that are given one by one, those in files, and those that a search finds."""

    ids: tuple[str, ...]
    files: tuple[str, ...]
    encoding: str | None
    query: str | None
    native: str | None
    library: str | None
    limit: int | None
    sort: Sort | None

    def works(self, client: Client) -> Iterator[Identifier]:
        """Each work's identifier. Nothing is sent before the first is asked for."""
        given = list(map(_identifier, self.ids))
        files = self.files or (() if given or self._searches else ("-",))
        entries = [each for file in files for each in read_inputs(file, self.encoding) if each]
        given += _bibcodes(client, entries)
        if entries and not given and not self._searches:
            raise NotFoundError("ADS has none of these works.")
        yield from given
        if self.query is not None or self.native is not None or self.limit or self.sort:
            yield from self._hits(client)
        elif self.library is not None:
            # Read as it is, so that a bibcode that ADS's index lacks is reported.
            if not (held := client.source("ads").library(self.library)):
                raise NotFoundError(f"The ADS library {self.library!r} is empty.")
            yield from held

    def check(self) -> None:
        """Refuse arguments that have no clear meaning together."""
        if self.query is not None and self.native is not None:
            raise click.UsageError("Give either --query or --native.")
        if self.library is not None and (self.ids or self.files):
            raise click.UsageError("--library goes alone, or with a query that it limits.")
        if not self._searches and (self.limit or self.sort):
            raise click.UsageError("--limit and --sort go with --query, --native or --library.")
        if not (self._searches or self.ids or self.files) and sys.stdin.isatty():
            raise click.UsageError(
                "Give identifiers, --from FILE, --query, --library, or a list on standard input."
            )

    @property
    def _searches(self) -> bool:
        return (self.query, self.native, self.library) != (None, None, None)

    def _hits(self, client: Client) -> list[Identifier]:
        text = "*:*" if self.native is None else self.native.removeprefix("ads=")
        native = {"ads": text} if self.query is None else None
        options = {} if self.library is None else {"library": self.library}
        options["fields"] = "bibcode"
        results = client.search(
            self.query,
            native=native,
            options={"ads": options},
            limit=self.limit or _MOST_HITS + 1,
            sort=self.sort or "date",
            identifiers_only=True,
        )
        if not self.limit and len(results) > _MOST_HITS:
            raise InputError(
                f"The query finds more than {_MOST_HITS:,} works. Narrow it, or give --limit."
            )
        if not results:
            raise NotFoundError("The query finds no work in ADS.")
        # ADS may hold an e-print apart from its article, and the search has found both.
        codes = [hit.bibcode for work in results for hit in work.members or [work]]
        return [Identifier("bibcode", code) for code in filter(None, codes[: self.limit])]


def selection_arguments(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add ID..., --query and the other ways to choose works, passed on as `selection`."""
    sorts = [each for each in get_args(Sort) if each != "updated"]

    @click.argument("ids", metavar="[ID]...", nargs=-1)
    @click.option(
        "--from",
        "files",
        metavar="FILE",
        multiple=True,
        help="A list of identifiers or references, or a bibliography; - is standard input.",
    )
    @click.option("--encoding", help="The encoding of the files, if it is not detected.")
    @click.option("-q", "--query", metavar="QUERY", help="The works that this query finds in ADS.")
    @click.option("--native", metavar="QUERY", help="The same, in ADS's own language.")
    @click.option("--library", metavar="NAME", help="An ADS library; it limits a query, if any.")
    @click.option("-n", "--limit", type=click.IntRange(1), metavar="N", help="At most N hits.")
    @click.option("--sort", type=click.Choice(sorts), help="The order of hits; by default date.")
    @wraps(command)
    def wrapper(**arguments: Any) -> Any:
        selection = Selection(*(arguments.pop(each.name) for each in fields(Selection)))
        selection.check()
        return command(selection=selection, **arguments)

    return wrapper


def _identifier(text: str) -> Identifier:
    try:
        return Identifier.parse(text)
    except IdentifierError as error:
        is_file = text == "-" or os.path.isfile(text)  # noqa: PTH113 (takes any text)
        hint = "a file, write --from" if is_file else "a query, write --query"
        raise IdentifierError(f"{error} For {hint} before it.") from None


def _bibcodes(client: Client, entries: list[Any]) -> list[Identifier]:
    """The bibcode for each entry of a file, and a warning for each that has none."""
    # A plain bibcode needs no look-up. An entry's may be stale, where its DOI is not.
    found = [
        Identifier.try_parse(each, "bibcode") if isinstance(each, str) else None for each in entries
    ]
    sought = [place for place, bibcode in enumerate(found) if not bibcode]
    answers = client.resolve([entries[place] for place in sought], to="bibcode")
    for place, answer in zip(sought, answers, strict=True):
        if answer.record and answer.record.bibcode:
            found[place] = Identifier("bibcode", answer.record.bibcode)
            if answer.message:
                note(f"{answer.input}: {answer.message}", "yellow")
        else:
            message = f"{answer.input} is left out: {answer.message}"
            warnings.warn(message, IncompleteWarning, stacklevel=1)
    if not any(found) and not answers.complete:
        raise SourceError("None of the works could be looked up in ADS.")
    return list(filter(None, found))
