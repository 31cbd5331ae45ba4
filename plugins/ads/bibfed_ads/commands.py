"""The commands `bibfed ads metrics` and `bibfed ads export`."""

import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from bibfed import IncompleteWarning
from bibfed.cli import Connection, Output, connection_options, exit_if_partial, note

_ids_argument = click.argument("ids", metavar="ID...", nargs=-1, required=True)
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
@_ids_argument
@click.option(
    "--type", "types", multiple=True, help="basic, citations, indicators, histograms, timeseries."
)
@_output_option
@connection_options(sources=False)
def metrics(
    ids: tuple[str, ...], types: tuple[str, ...], path: Path | None, connection: Connection
) -> None:
    """Print the citation and usage metrics of some works, as JSON.

    \b
    Example:
      bibfed ads metrics 1998AJ....116.1009R 1602.03837 --type indicators
    """
    _write(connection, path, lambda source: json.dumps(source.metrics(ids, types), indent=2) + "\n")


@ads.command()
@_ids_argument
@click.option(
    "-f", "--format", "format_", default="bibtex", help="bibtex, aastex, mnras, ris, custom ..."
)
@click.option("--template", help="The pattern for the format custom.")
@_output_option
@connection_options(sources=False)
def export(
    ids: tuple[str, ...],
    format_: str,
    template: str | None,
    path: Path | None,
    connection: Connection,
) -> None:
    """Print works in one of ADS's own formats.

    \b
    Example:
      bibfed ads export 1204.4485 10.1086/300499 --format aastex
    """
    _write(connection, path, lambda source: source.export(ids, format_, template=template))


def _write(connection: Connection, path: Path | None, ask: Callable[[Any], str]) -> None:
    """Write what `ask` gets from the source, and exit with status 3 if works are missing."""
    with connection.client() as client, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", IncompleteWarning)
        text = ask(client.source("ads"))
    for warning in caught:
        note(warning.message, "yellow")
    complete = not any(warning.category is IncompleteWarning for warning in caught)
    with Output(path=path).sparing(lambda: complete) as output:
        output.text(text)
    exit_if_partial(complete)
