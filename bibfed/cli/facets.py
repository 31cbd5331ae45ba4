"""The command facets, with its bar charts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import click

from bibfed.cli import queries
from bibfed.cli.connection import Connection, connection_options, show_reports
from bibfed.cli.console import safe
from bibfed.cli.output import Output, exit_if_partial, output_options


@click.command(cls=queries.QueryCommand)
@queries.query_argument
@click.option(
    "--by",
    "--field",
    "fields",
    metavar="A,B",
    multiple=True,
    default=["year"],
    help="year (the default), author, first_author, venue, keyword, type ...",
)
@click.option("-n", "--limit", type=click.IntRange(1), default=20, help="Values per field.")
@click.option("--min-count", type=click.IntRange(0), default=1, help="Leave out rarer values.")
@connection_options()
@output_options(rows=True)
@queries.native_option
@queries.options_option
def facets(*, fields: tuple[str, ...], connection: Connection, output: Output, **rest: Any) -> None:
    """Count a query's hits by the values of a field, for each source that can.

    \b
    Examples:
      bibfed facets --sandbox "gravitational waves"
      bibfed facets 'author:"Kurtz, M"' --by year,venue --min-count 2
    """
    with connection.client() as client:
        found = client.facets(fields=",".join(fields).replace(",", " ").split(), **rest)
    counted = [(s, f, counts) for s, each in found.counts.items() for f, counts in each.items()]
    with output.sparing(lambda: found.complete) as target:
        if output.format == "table":
            target.lines(line for each in counted for line in _bars(*each))
        else:
            columns = ("source", "field", "value", "count")
            rows = [(source, field, *pair) for source, field, counts in counted for pair in counts]
            target.rows([dict(zip(columns, row, strict=True)) for row in rows], columns)
    show_reports(found.reports)
    exit_if_partial(found.complete)


def _bars(source: str, field: str, counts: Sequence[tuple[str, int]]) -> Iterator[str]:
    from bibfed.cli.tables import terminal_width
    from bibfed.model.display import shorten

    yield click.style(f"{field} ({source})", bold=True)
    rows = [(shorten(safe(value), 32), count) for value, count in counts]
    most = max((count for _, count in rows), default=0)
    label, digits = max((len(value) for value, _ in rows), default=0), len(f"{most:,}")
    room = min(50, max(4, terminal_width() - label - digits - 6))
    for value, count in sorted(rows) if field == "year" else rows:
        bar = "█" * (max(1, round(room * count / most)) if count else 0)
        yield f"  {value:<{label}}  {count:>{digits},}  {click.style(bar, fg='cyan')}"
    yield "" if rows else "  no hits\n"
