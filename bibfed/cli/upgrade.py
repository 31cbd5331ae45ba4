"""The command upgrade, which shows or writes the edits to a BibTeX file."""

from __future__ import annotations

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bibfed.cli.connection import Connection, connection_options
from bibfed.cli.console import note, safe
from bibfed.cli.output import Output, exit_if_partial

if TYPE_CHECKING:
    from bibfed.bibliography.edited_files import EditedFile

_NOTE_COLOURS = {"upgraded": "green", "unmatched": "yellow", "failed": "red", "unpublished": "dim"}
_DIFF_COLOURS = {"+": "green", "-": "red", "@": "cyan"}


@click.command()
@click.argument("file", metavar="FILE.bib", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--in-place", is_flag=True, help="Rewrite the file, keeping a backup beside it.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the upgraded file here.",
)
@click.option("--encoding", metavar="NAME", help="The file's encoding, if it is not detected.")
@connection_options()
def upgrade(
    file: Path, in_place: bool, output: Path | None, encoding: str | None, connection: Connection
) -> None:
    """Fill in journal, volume, pages, year, DOI and bibcode for the preprints that have been
    published. Keys and everything else stay as they are. By default it only shows the changes.

    \b
    Examples:
      bibfed upgrade --sandbox examples/refs.bib
      bibfed upgrade refs.bib --in-place
    """
    if in_place and output:
        raise click.UsageError("Give either --in-place or --output.")
    with connection.client() as client:
        result = client.upgrade(file, encoding=encoding)
    show_or_write(result, in_place=in_place, output=output)

    for problem in result.problems:
        note(problem, "red" if problem.lost else "yellow")
    for each in result.findings:
        note(f"{each.key}: {each.message}", _NOTE_COLOURS[each.outcome])
    for keys in result.duplicates:
        note(f"{' and '.join(keys)} cite the same work.", "yellow")
    counts = Counter(each.outcome for each in result.findings)
    summary = ", ".join(f"{n} {outcome}" for outcome, n in counts.items()) or "No preprints"
    unwritten = counts["upgraded"] and not (in_place or output)
    note(f"{summary}." + (" Nothing was written: use --in-place or --output." if unwritten else ""))
    exit_if_partial(result.complete)


def show_or_write(file: EditedFile, *, in_place: bool, output: Path | None) -> None:
    """Write an edited file where the user asked, or else show its diff."""
    if str(output) == "-":
        sys.stdout.buffer.write(file.data)
    elif in_place or output:
        if backup := file.write(output):
            note(f"The old content of {output or file.path} is kept in {backup}.", "dim")
    else:
        lines = (line.rstrip("\r") for line in file.diff.split("\n")[:-1])
        shown = ("\t".join(map(safe, line.split("\t"))) for line in lines)
        Output().lines(click.style(line, fg=_DIFF_COLOURS.get(line[:1])) for line in shown)
