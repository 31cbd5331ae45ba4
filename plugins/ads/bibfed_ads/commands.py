"""`bibfed ads ...`"""

import json
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from bibfed import Identifier, IncompleteWarning
from bibfed.cli import Connection, Output, connection_options, exit_if_partial, note, output_options
from bibfed_ads.selection import Selection, selection_arguments

_LIBRARY_COLUMNS = ("name", "num_documents", "owner", "permission", "id")
_output_option = click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to a file.",
)


@click.group()
def ads() -> None:
    """What only ADS offers. An ID is a bibcode, a DOI or an arXiv id."""


@ads.command()
@output_options(rows=True)
@connection_options(sources=False)
def libraries(output: Output, connection: Connection) -> None:
    """List your ADS libraries, and those shared with you. bibfed never changes one.

    \b
    Examples:
      bibfed ads libraries
      bibfed search supernovae --option ads.library=Thesis
      bibfed ads export --library Thesis
    """
    with connection.client() as client:
        rows = client.source("ads").libraries()
    if not rows:
        note("You have no ADS libraries.", "dim")
    output.rows(rows, _LIBRARY_COLUMNS if output.format == "table" or not rows else None)


@ads.command()
@selection_arguments
@click.option(
    "--type", "types", multiple=True, help="basic, citations, indicators, histograms, timeseries."
)
@_output_option
@connection_options(sources=False)
def metrics(
    selection: Selection, types: tuple[str, ...], path: Path | None, connection: Connection
) -> None:
    """Print the citation and usage metrics of some works, as JSON.

    \b
    Examples:
      bibfed ads metrics 1998AJ....116.1009R 1602.03837 --type indicators
      bibfed ads metrics --query 'author:"Riess, A" refereed:true'
      bibfed ads metrics --from publications.bib
    """

    def ask(source: Any, works: Iterable[Identifier]) -> str:
        return json.dumps(source.metrics(works, types), indent=2) + "\n"

    _write(connection, selection, path, ask)


@ads.command()
@selection_arguments
@click.option(
    "-f", "--format", "format_", default="bibtex", help="bibtex, aastex, mnras, ris, custom ..."
)
@click.option("--template", help="The pattern for the format custom.")
@_output_option
@connection_options(sources=False)
def export(
    selection: Selection,
    format_: str,
    template: str | None,
    path: Path | None,
    connection: Connection,
) -> None:
    """Print works in one of ADS's own formats.

    \b
    Examples:
      bibfed ads export 1204.4485 10.1086/300499 --format aastex
      bibfed ads export --library Thesis --output thesis.bib
      cut -f1 papers.tsv | bibfed ads export
    """

    def ask(source: Any, works: Iterable[Identifier]) -> str:
        return str(source.export(works, format_, template=template))

    _write(connection, selection, path, ask)


def _write(
    connection: Connection,
    selection: Selection,
    path: Path | None,
    ask: Callable[[Any, Iterable[Identifier]], str],
) -> None:
    """Write what `ask` gets from the source, and exit with status 3 if works are missing."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", IncompleteWarning)
        try:
            with replace(connection, sources=("ads",)).client() as client:
                text = ask(client.source("ads"), selection.works(client))
        finally:
            for warning in caught:
                note(warning.message, "yellow")
    complete = not any(warning.category is IncompleteWarning for warning in caught)
    with Output(path=path).sparing(lambda: complete) as output:
        output.text(text)
    exit_if_partial(complete)
