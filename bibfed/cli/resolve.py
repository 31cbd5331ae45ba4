"""The command resolve, and its table of answers."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bibfed.cli.connection import Connection, connection_options, show_errors
from bibfed.cli.console import note, safe
from bibfed.cli.files import write_entries
from bibfed.cli.output import Output, exit_if_partial, output_options
from bibfed.cli.search import save_option, save_works

if TYPE_CHECKING:
    from bibfed.federation.lookup.answers import Answer, Answers
    from bibfed.formats.bibtex.parser import Outline

_COLOURS = {"found": "green", "failed": "red", "invalid": "red"}
_CSV_COLUMNS = (
    "input",
    "status",
    "arxiv",
    "doi",
    "bibcode",
    "year",
    "title",
    "message",
    "matched_by",
)
_ROW_FORMATS = ("table", "jsonl", "csv")
_FIELDS = frozenset("author title year venue volume page".split())


@click.command()
@click.argument("identifiers", metavar="[ID or REFERENCE]...", nargs=-1)
@click.option(
    "--from",
    "files",
    metavar="FILE",
    multiple=True,
    help="A list with an input per line, a .bbl or a bibliography; - is standard input.",
)
@click.option("--to", metavar="SCHEME", help="Print just the doi, arxiv or bibcode, line for line.")
@click.option("--ids-only", is_flag=True, help="Take identifiers only; search for no reference.")
@click.option("--encoding", help="The encoding of the files, if it is not detected.")
@connection_options()
@output_options()
@save_option
def resolve(
    identifiers: tuple[str, ...],
    files: tuple[str, ...],
    to: str | None,
    ids_only: bool,
    encoding: str | None,
    connection: Connection,
    output: Output,
    save: bool,
) -> None:
    """Find the arXiv id, DOI and bibcode for identifiers and references. Every input gets one
    answer, in order: found, not_found, ambiguous, invalid or failed.

    \b
    Examples:
      bibfed resolve --sandbox 1204.4485 https://doi.org/10.1086/300499
      bibfed resolve --sandbox "Riess et al. 1998, AJ, 116, 1009"
      bibfed resolve --from refs.bib --format csv
      cut -f1 papers.tsv | bibfed resolve --to doi
    """
    from bibfed.cli.inputs import read_inputs
    from bibfed.formats.reading import definitions_in

    if not identifiers and not files and sys.stdin.isatty():
        raise click.UsageError(
            "Give identifiers or references, --from FILE, or a list on standard input."
        )
    if len(identifiers) == 1 and os.path.isfile(identifiers[0]):  # noqa: PTH113 (takes any text)
        raise click.UsageError(f"To read a file, write --from {identifiers[0]}")
    if to and output.format not in _ROW_FORMATS:
        note(f"Writing {output.format}. For the list that --to gives, name a .txt file.", "yellow")
    inputs: list[Any] = list(identifiers)
    outlines = definitions_in(files[1:], encoding)
    for file in files or (() if identifiers else ("-",)):
        inputs += read_inputs(file, encoding, outlines)
    given = [each for each in inputs if each is not None]
    as_rows = output.format in _ROW_FORMATS and not _replaces_entries(output, files, given)
    with connection.client() as client:
        answers = client.resolve(given, to=to, identifiers_only=ids_only)
        if save:
            note(f"{save_works(client, answers.records):,} new to the library.", "dim")
    with output.sparing(lambda: answers.complete) as target:
        if to and output.format == "table":
            values = (answer.identifiers.get(to, [""])[0] for answer in answers)
            target.lines("" if each is None else safe(next(values)) for each in inputs)
        elif as_rows:
            _write_rows(answers, target)
        else:
            _write_entries(given, answers, target, outlines)
    _summarise(answers, listed=as_rows and not to)


def _replaces_entries(output: Output, files: tuple[str, ...], inputs: list[Any]) -> bool:
    """Whether the output takes the place of a table or JSON Lines file of entries that was read."""
    from bibfed.model.record import Record

    path = output.path
    if output.format == "table" or not (path and path.exists()):
        return False
    is_input = any(Path(file).exists() and path.samefile(file) for file in files)
    return is_input and any(isinstance(each, Record) for each in inputs)


def _write_rows(answers: Answers, output: Output) -> None:
    if output.format == "table":
        output.lines(_table(answers))
    elif output.format == "jsonl":
        output.rows([answer.to_dict() for answer in answers])
    else:
        output.rows([_flat(answer) for answer in answers], _CSV_COLUMNS)


def _write_entries(
    inputs: list[Any], answers: Answers, output: Output, outlines: list[Outline]
) -> None:
    from bibfed.bibliography.completion import completed_entries
    from bibfed.plugin.specs import Problem

    # An entry that could not be read cannot be written, so its file must not be replaced.
    output.refusals.extend(str(each) for each in inputs if isinstance(each, Problem))
    entries = completed_entries(map(_keyed, inputs, answers), answers)
    write_entries(entries, output, outlines=outlines)


def _keyed(given: Any, answer: Answer) -> Any:
    """For an item of a .bbl that was found, an empty entry with its key, for the work to fill."""
    from bibfed.model.record import Record
    from bibfed.model.reference import Reference

    is_item = isinstance(given, Reference) and given.cited.keys and answer.record
    return Record(keys=given.cited.keys) if is_item else given


def _flat(answer: Answer) -> dict[str, Any]:
    row = {name: getattr(answer, name, getattr(answer.record, name, None)) for name in _CSV_COLUMNS}
    return row | {"matched_by": " ".join(answer.matched_by)}


def _table(answers: Answers) -> Iterator[str]:
    from bibfed.cli.tables import identifier_lines, terminal_width, wrap
    from bibfed.model.display import headline, shorten

    indent = " " * 11
    width = terminal_width() - len(indent)
    for answer in answers:
        status = click.style(f"{answer.status:<9}", fg=_COLOURS.get(answer.status, "yellow"))
        yield f"{status}  {click.style(safe(' '.join(answer.input.split())), bold=True)}"
        for record in [answer.record] if answer.record else answer.candidates:
            yield indent + shorten(safe(headline(record)), width)
            yield from (indent + click.style(x, fg="cyan") for x in identifier_lines(record, width))
        if _FIELDS.intersection(answer.matched_by):
            yield indent + click.style(f"matched by {', '.join(answer.matched_by)}", dim=True)
        yield from (indent + line for line in wrap(safe(answer.message or ""), width))


def _summarise(answers: Answers, *, listed: bool) -> None:
    for answer in () if listed else answers:
        if answer.message:
            note(f"{answer.input}: {answer.status}: {answer.message}", "yellow")
    counts = Counter(answer.status for answer in answers)
    show_errors(answers.reports)
    note(", ".join(f"{n:,} {status}" for status, n in counts.items()) or "No identifiers.", "dim")
    if counts["failed"] and counts["failed"] + counts["invalid"] == len(answers):
        from bibfed.errors import SourceError

        raise SourceError(next(str(each.message) for each in answers if each.status == "failed"))
    if answers and counts["invalid"] == len(answers):
        raise click.exceptions.Exit(2)
    exit_if_partial(answers.complete)
