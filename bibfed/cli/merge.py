"""The command merge, and its account of what was joined and what was kept apart."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bibfed.cli.console import counted, note
from bibfed.cli.files import Files, file_arguments
from bibfed.cli.output import Output, output_options

if TYPE_CHECKING:
    from bibfed.model.record import Record
    from bibfed.resolver import Decision, Merged, Pair

_PAIRS_SHOWN = 5
_DECISIONS = Path("bibfed-decisions.txt")


@click.command()
@file_arguments
@click.option("--explain", is_flag=True, help="Give the reason for each join, and every doubt.")
@click.option("--review", is_flag=True, help="Ask about each doubtful pair, and keep the answers.")
@click.option(
    "--decisions",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help=f"The file of answers.  [default: {_DECISIONS}, if there is one]",
)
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
def merge(
    files: Files,
    output: Output,
    explain: bool,
    review: bool,
    decisions: Path | None,
    ids_only: bool,
    **choices: Any,
) -> None:
    """Merge bibliographies into one record per work; nothing is sent. The result is BibTeX unless
    you ask otherwise. Pairs that may be one work are kept apart and listed.

    \b
    Examples:
      bibfed merge ads.bib inspire.bib zotero.ris --output all.bib
      bibfed merge refs.bib --explain --format table
      bibfed merge refs.bib --review --output merged.bib
      bibfed merge refs.bib --force Riess98 riess1998 --forbid Planck18a Planck18b
    """
    from bibfed import resolver

    path = decisions or _DECISIONS
    # A file that was named must exist, unless the review is about to make it.
    answers = _answers(path) if path.exists() or (decisions and not review) else []
    records = list(files)

    def merged(answers: list[Decision]) -> Merged:
        return resolver.merge(records, identifiers_only=ids_only, decisions=answers, **choices)

    if review:
        from bibfed.cli.review import review as reviewed

        works = reviewed(merged, answers, path)
    else:
        works = merged(answers)
    files.write(works, output)
    for work in works if explain else ():
        if work.members:
            note(f"Joined {', '.join(map(_label, work.members))}")
            for reason in work.reasons:
                note(f"  {reason}", "dim")
    shown = None if explain else _PAIRS_SHOWN
    _list_pairs("Kept apart although they share an identifier", works.conflicts, shown)
    _list_pairs("Kept apart, but may be one work (decide with --review)", works.doubtful, shown)
    files.finish(_summary(works, files.count))


def _answers(path: Path) -> list[Decision]:
    from bibfed.formats.decisions import read_decisions

    answers = read_decisions(path)
    note(f"Read {counted(len(answers), 'answer')} from {path}.", "dim")
    return answers


def _summary(works: Merged, records: int) -> str:
    """The counts of what a person may want to check, and then of the works."""
    joins, doubts = works.joins_without_identifier, len(works.doubtful)
    checks = (
        f"{counted(joins, 'join')} without a shared identifier; {counted(doubts, 'doubtful pair')}"
    )
    if works.conflicts:
        checks += f"; {counted(len(works.conflicts), 'conflict')}"
    return f"{checks}.\n{counted(len(works), 'work')} from {counted(records, 'record')}"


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
