"""The command merge, and its account of what was joined and what was kept apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from bibfed.cli.console import counted, note
from bibfed.cli.files import Files, file_arguments, write_entries
from bibfed.cli.output import Output, output_options

if TYPE_CHECKING:
    from bibfed.model.record import Record
    from bibfed.resolver import Pair

_PAIRS_SHOWN = 5


@click.command()
@file_arguments
@click.option("--explain", is_flag=True, help="Give the reason for each join, and every doubt.")
@click.option("--ids-only", is_flag=True, help="Join only entries that share an identifier.")
@click.option(
    "--force", nargs=2, multiple=True, metavar="A B", help="Join these two keys or identifiers."
)
@click.option("--forbid", nargs=2, multiple=True, metavar="A B", help="Keep these two apart.")
@click.option(
    "--prefer",
    type=click.Choice(["published", "preprint"]),
    default="published",
    show_default=True,
    help="The version to cite where there are both.",
)
@output_options(default="bibtex")
def merge(files: Files, output: Output, explain: bool, ids_only: bool, **choices: Any) -> None:
    """Merge bibliographies into one record per work; nothing is sent. The result is BibTeX unless
    you ask otherwise. Pairs that may be one work are kept apart and listed.

    \b
    Examples:
      bibfed merge ads.bib inspire.bib zotero.ris --output all.bib
      bibfed merge refs.bib --explain --format table
      bibfed merge refs.bib --force Riess98 riess1998 --forbid Planck18a Planck18b
    """
    from bibfed import resolver

    works = resolver.merge(list(files), identifiers_only=ids_only, **choices)
    write_entries(works, output, lambda: files.release(output))
    for work in works if explain else ():
        if work.members:
            note(f"Joined {', '.join(map(_label, work.members))}")
            for reason in work.reasons:
                note(f"  {reason}", "dim")
    shown = None if explain else _PAIRS_SHOWN
    _list_pairs("Kept apart although they share an identifier", works.conflicts, shown)
    _list_pairs("Kept apart, but may be one work (join with --force A B)", works.doubtful, shown)
    files.finish(f"{counted(len(works), 'work')} from {counted(files.count, 'record')}")


def _list_pairs(heading: str, pairs: Sequence[Pair], limit: int | None) -> None:
    if pairs:
        note(f"{heading}:", "yellow")
    for pair in pairs[:limit]:
        note(f"  {_label(pair.first)} and {_label(pair.second)}: {pair.reason}")
    if limit and len(pairs) > limit:
        note(f"  ... and {len(pairs) - limit:,} more; --explain lists them all.", "dim")


def _label(record: Record) -> str:
    """What --force and --forbid accept for a record, or else its title."""
    name = next(iter(record.keys or record.identifiers), None)
    return str(name) if name else f"{(record.title or 'untitled')[:60]!r}"
