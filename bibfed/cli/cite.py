"""The command cite, which fills a .bib file with the works that a document cites."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bibfed.cli.connection import Connection, connection_options, show_errors
from bibfed.cli.console import note, safe
from bibfed.cli.output import Output, exit_if_partial, output_options

if TYPE_CHECKING:
    from bibfed.bibliography.cite import CitedKey, CitedKeys

_COLOURS = {"added": "green", "missing": "yellow"}


@click.command()
@click.argument("inputs", metavar="FILE|ID...", nargs=-1, required=True)
@click.option(
    "--bib",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Append to this file; by default, to one that the document names.",
)
@click.option("--dry-run", is_flag=True, help="List the cited keys; send and write nothing.")
@click.option("--encoding", metavar="NAME", help="The files' encoding, if it is not detected.")
@connection_options()
@output_options(rows=True)
def cite(
    inputs: tuple[str, ...],
    bib: Path | None,
    dry_run: bool,
    encoding: str | None,
    connection: Connection,
    output: Output,
) -> None:
    """Append an entry for each cited key that is an arXiv id, DOI, bibcode or INSPIRE texkey and
    has none yet. FILE is a .tex, .aux, .bcf or Pandoc Markdown file. For an ID, add that work and
    print its key. The exit status is 4 while a key is missing.

    \b
    Examples:
      bibfed cite --dry-run examples/paper/paper.tex
      bibfed cite paper.tex
      bibfed cite 1602.03837 --bib thesis.bib
    """
    with connection.client() as client:
        rows = client.cite(inputs, bib=bib, dry_run=dry_run, encoding=encoding)
    if output.format != "table":
        output.rows([row.to_dict() for row in rows])
    elif not dry_run and all(row.identifier for row in rows):
        output.lines(safe(row.key) for row in rows if row.status != "missing")
        for row in rows:
            note(f"{row.key}: {'; '.join((row.status, *_remarks(row)))}", _COLOURS.get(row.status))
    else:
        output.lines(_table([row for row in rows if dry_run or row.status != "present"]))
    _summarise(rows)


def _remarks(row: CitedKey) -> Iterator[str]:
    from bibfed.model.display import headline, shorten

    if work := row.record:
        yield shorten(headline(work), 70)
        yield from (f"note its {notice.kind}" for notice in work.notices)
    if row.same_as:
        yield f"the same work as {' and '.join(row.same_as)}"
    if row.message:
        yield row.message


def _table(rows: list[CitedKey]) -> Iterator[str]:
    from bibfed.cli.tables import terminal_width, wrap

    indent = " " * 9
    for row in rows:
        status = click.style(f"{row.status:<7}", fg=_COLOURS.get(row.status))
        yield f"{status}  {click.style(safe(row.key), bold=True)}"
        for remark in _remarks(row):
            yield from (indent + x for x in wrap(safe(remark), terminal_width() - len(indent)))


def _summarise(rows: CitedKeys) -> None:
    for problem in rows.problems:
        note(problem, "yellow")
    show_errors(rows.reports)
    counts = Counter(f"added to {row.file}" if row.file else row.status for row in rows)
    note(", ".join(f"{n:,} {what}" for what, n in counts.items()) or "No citations.", "dim")
    exit_if_partial(rows.complete)
    if rows.missing:
        raise click.exceptions.Exit(4)
