"""The works that `ads metrics` and `ads export` are about, and the arguments that choose them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Any, get_args

import click

from bibfed import Identifier, IdentifierError, InputError, NotFoundError, Sort

if TYPE_CHECKING:
    from bibfed import Client

# As many as ADS computes metrics for. A query that finds more is more often a slip than meant.
_MOST_HITS = 3000


@dataclass(frozen=True)
class Selection:
    """Works that are given one by one, and those that a search finds."""

    ids: tuple[str, ...]
    query: str | None
    native: str | None
    library: str | None
    limit: int | None
    sort: Sort | None

    def works(self, client: Client) -> Iterator[Identifier]:
        """Each work's identifier. Nothing is sent before the first is asked for."""
        yield from list(map(_identifier, self.ids))
        if self.query is not None or self.native is not None or self.limit or self.sort:
            yield from self._hits(client)
        elif self.library is not None:
            # Read as it is, so that a bibcode that ADS's index lacks is reported.
            if not (held := client.source("ads").library(self.library)):
                raise NotFoundError(f"The ADS library {self.library!r} is empty.")
            yield from held

    def check(self) -> None:
        """Refuse arguments that have no clear meaning together."""
        searches = (self.query, self.native, self.library) != (None, None, None)
        if self.query is not None and self.native is not None:
            raise click.UsageError("Give either --query or --native.")
        if self.library is not None and self.ids:
            raise click.UsageError("--library goes alone, or with a query that it limits.")
        if not searches and (self.limit or self.sort):
            raise click.UsageError("--limit and --sort go with --query, --native or --library.")
        if not searches and not self.ids:
            raise click.UsageError("Give identifiers, --query, --native or --library.")

    def _hits(self, client: Client) -> list[Identifier]:
        text = "*:*" if self.native is None else self.native.removeprefix("ads=")
        native = {"ads": text} if self.query is None else None
        options = {} if self.library is None else {"library": self.library}
        if client.explain(self.query, native=native)["ads"].exact:
            options["fields"] = "bibcode"  # A local check would need the others.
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
        raise IdentifierError(f"{error} For a query, write --query before it.") from None
