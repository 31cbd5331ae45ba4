"""The commands search, explain, citations and references."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from bibfed.cli import queries
from bibfed.cli.connection import Connection, connection_options, show_reports
from bibfed.cli.console import counted, note, safe
from bibfed.cli.output import Output, exit_if_partial, output_options

if TYPE_CHECKING:
    from bibfed.client import Client
    from bibfed.federation.results import Results
    from bibfed.model.record import Record

save_option = click.option(
    "--save", is_flag=True, help="Also put the works into the local library."
)


@click.command(cls=queries.QueryCommand)
@queries.query_argument
@queries.limit_options
@queries.sort_options()
@connection_options()
@output_options()
@click.option("--enrich", is_flag=True, help="Look up the identifiers that the hits lack.")
@click.option("--new", is_flag=True, help="Leave out what the local library holds.")
@save_option
@click.option(
    "--library",
    type=click.Path(dir_okay=False),
    metavar="PATH",
    help="Another library for --new and --save, such as a list of what an alert has shown.",
)
@click.option("-q", "--quiet", is_flag=True, help="Report only errors and what a limit hides.")
@click.option("--ids-only", is_flag=True, help="Merge hits only where they share an identifier.")
@click.option("--explain", "reasons", is_flag=True, help="Say why hits were merged.")
@click.option("--stream", is_flag=True, help="Write works as they arrive, in little memory.")
@queries.native_option
@queries.options_option
def search(
    *,
    limit: int | None,
    everything: bool,
    connection: Connection,
    output: Output,
    enrich: bool,
    new: bool,
    save: bool,
    library: str | None,
    quiet: bool,
    ids_only: bool,
    reasons: bool,
    stream: bool,
    **arguments: Any,
) -> None:
    """Search several sources at once, and merge the hits. Gives 10 works unless told otherwise.

    \b
    Examples:
      bibfed search --sandbox "gravitational waves"
      bibfed search 'title:"dark energy" -author:Smith year:2015-' --sort date
      bibfed search 'author:"Hinton, G." cat:cs' --source arxiv --all -o hinton.bib
      bibfed search 'cat:gr-qc date:7d' --new --save --all --library seen.sqlite --quiet

    \b
    A blank means AND; there are also OR, NOT, -word, (brackets), "phrases" and prefix*.
    Fields: title abstract author first_author affiliation category keyword venue
    comment report_number year date updated added type refereed citations identifier
    volume page bibstem primary_category orcid database full
    A date can be relative: date:7d, added:today
    """
    arguments["limit"] = queries.chosen_limit(limit, everything)
    click.get_current_context().meta["bibfed.quiet"] = quiet
    connection = replace(connection, library=library)
    if stream:
        if enrich or new or save or reasons:
            raise click.UsageError("--stream goes with none of --enrich, --new, --save, --explain.")
        _stream(connection, output, arguments, default_limit=not (limit or everything))
        return
    with connection.client() as client:
        results = client.search(enrich=enrich, new=new, identifiers_only=ids_only, **arguments)
        added = save_works(client, results) if save and not new else None
    for work in results if reasons else ():
        for reason in work.reasons:
            note(f"{work.title}: {reason}")
    output.write(results, lambda: results.complete, sorted_by=arguments["sort"])
    if results.has_more and new:
        note(
            f"There are more new works than these {len(results):,}. --all gives them all.", "yellow"
        )
    elif results.has_more and not limit:
        _note_default_limit(output, len(results))
    if save and new and not output.refusals:
        # Only now that they have been shown: once saved, these works are never new again.
        with client:
            added = save_works(client, results)
    _summarise(results, added)


def save_works(client: Client, works: Iterable[Record]) -> int:
    if client.sandbox:
        note(
            "The sandbox's records reach no real answer; `library remove --sandbox` removes them.",
            "dim",
        )
    return client.save(works)


def _stream(
    connection: Connection, output: Output, arguments: dict[str, Any], *, default_limit: bool
) -> None:
    # Bars and rows would overwrite each other on one terminal.
    shared = output.path is None and sys.stdout.isatty()
    with connection.client(progress=not shared) as client, client.stream(**arguments) as works:
        output.write(works, lambda: works.complete, sorted_by=arguments["sort"])
    if default_limit and any(
        (each.total or 0) > arguments["limit"] for each in works.reports.values()
    ):
        _note_default_limit(output, arguments["limit"])
    show_reports(works.reports, "Done" if works.complete else "Incomplete")
    exit_if_partial(works.complete)


def _note_default_limit(output: Output, count: int) -> None:
    if output.path:
        note(
            f"{output.path} has only the first {count} works. Give --limit N or --all for more.",
            "yellow",
        )


def _summarise(results: Results, added: int | None = None) -> None:
    count = counted(len(results), "work")
    count += "" if added is None else f", {added:,} new to the library"
    show_reports(results.reports, count if results.complete else f"{count}, incomplete")
    exit_if_partial(results.complete)


@click.command(cls=queries.QueryCommand)
@queries.query_argument
@queries.sort_options()
@connection_options()
@queries.native_option
@click.option("-f", "--format", "format_", type=click.Choice(["table", "json"]), default="table")
def explain(*, connection: Connection, format_: str, **arguments: Any) -> None:
    """Show what a query becomes for each source, and what is checked locally. Sends nothing.

    \b
    Examples:
      bibfed explain 'author:Riess year:1998-2004'
      bibfed explain 'first_author:"G. Hinton" OR NOT cat:cs' --format json
    """
    with connection.client(progress=False) as client:
        explanation = client.explain(**arguments)
    if format_ == "json":
        Output().text(json.dumps(explanation.to_dict(), indent=2, ensure_ascii=False) + "\n")
    else:
        Output().lines(safe(explanation).splitlines())


def _linked_command(name: str, summary: str, default_limit: int | None) -> click.Command:
    @click.command(
        name, help=f"{summary}\n\n\b\nExample:\n  bibfed {name} 1602.03837 --sort citations"
    )
    @click.argument("identifier")
    @queries.limit_options
    @queries.sort_options("date")
    @connection_options()
    @output_options()
    def command(
        *, limit: int | None, everything: bool, connection: Connection, output: Output, **rest: Any
    ) -> None:
        chosen = queries.chosen_limit(limit, everything, default_limit)
        with connection.client() as client:
            results = getattr(client, name)(limit=chosen, **rest)
        output.write(results, lambda: results.complete, sorted_by=rest["sort"])
        if results.has_more and not limit:
            _note_default_limit(output, len(results))
        _summarise(results)

    return command


citations = _linked_command("citations", "List the works that cite a work; 10 by default.", 10)
references = _linked_command("references", "List the works that a work cites.", None)
