"""The command check, and its table of the entries that need attention."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bibfed.cli.connection import Connection, connection_options, show_errors
from bibfed.cli.console import counted, note, safe
from bibfed.cli.files import paths_argument
from bibfed.cli.output import Output, choose_format, exit_if_partial, require_folder
from bibfed.cli.upgrade import show_or_write

if TYPE_CHECKING:
    from bibfed.bibliography.check.results import CheckedEntry, CheckResults
    from bibfed.resolver.differences import Difference

_COLOURS = {"ok": "green", "differs": "red", "not_found": "red", "unchecked": "yellow"}
_CSV_COLUMNS = ("key", "verdict", "differences", "notes", "file", "line")
_INDENT = " " * 11


@click.command()
@paths_argument
@click.option("--fix", is_flag=True, help="Show the sure corrections to a .bib file as a diff.")
@click.option("--in-place", is_flag=True, help="With --fix: rewrite the file, keeping a backup.")
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    help="Write the result here; with --fix, the corrected file.",
)
@click.option("-f", "--format", "format_", metavar="NAME", help="table, jsonl, json, csv.")
@click.option("--from-format", metavar="NAME", help="The files' format, if it is not detected.")
@click.option("--encoding", metavar="NAME", help="The files' encoding, if it is not detected.")
@connection_options()
def check(
    paths: Sequence[str],
    fix: bool,
    in_place: bool,
    path: Path | None,
    format_: str | None,
    from_format: str | None,
    encoding: str | None,
    connection: Connection,
) -> None:
    """Compare each entry of a bibliography with the work that it names. Every entry is ok,
    differs, not_found or unchecked. To accept one as it is, give it the field bibfed = {accept}.

    \b
    Examples:
      bibfed check --sandbox examples/refs.bib
      bibfed check refs.bib --fix --in-place

    Exit status 4 means that an entry differs or is not found.
    """
    from bibfed.bibliography.check.fixes import require_fixable

    _require_usable(paths, path, fix=fix, in_place=in_place)
    for each in paths if fix else ():
        require_fixable(each, from_format, encoding)
    table_path = None if fix or str(path) == "-" else path
    output = Output(choose_format(format_, table_path, rows=True) or "table", table_path)
    with connection.client() as client:
        results = client.check(paths, format=from_format, encoding=encoding)
    files = results.fixed_files() if fix else []
    is_written = fix and bool(in_place or path)
    for problem in (each for each in results.problems if not each.lost):
        note(problem, "yellow")
    if fix and (output.format == "table" or str(path) == "-"):
        for line in _table(results):  # Standard output is for the diff or the file.
            note(click.unstyle(line))
    else:
        _write(results, output)
    for file in files if is_written or output.format == "table" else ():
        show_or_write(file, in_place=in_place, output=path)
    _summarise(results, fix=fix, is_written=is_written)
    exit_if_partial(results.complete)
    if any(_needs_mending(each, is_written) for each in results):
        raise click.exceptions.Exit(4)


def _require_usable(paths: Sequence[str], path: Path | None, *, fix: bool, in_place: bool) -> None:
    """Check the options first, so that a slip in them costs no requests."""
    if in_place and not fix:
        raise click.UsageError("--in-place goes with --fix.")
    if in_place and path:
        raise click.UsageError("Give either --in-place or --output.")
    if fix and path and len(paths) > 1:
        raise click.UsageError("--output takes one corrected file. For several, use --in-place.")
    require_folder(path)
    if path and not fix and any(path.resolve() == Path(each).resolve() for each in paths):
        raise click.UsageError(f"The result would replace {path}. To correct it, add --fix.")


def _write(results: CheckResults, output: Output) -> None:
    with output.sparing(lambda: results.complete) as target:
        if output.format == "table":
            target.lines(_table(results))
        elif output.format == "csv":
            target.rows(list(map(_flat, results)), _CSV_COLUMNS)
        else:
            target.rows([each.to_dict() for each in results])


def _needs_mending(entry: CheckedEntry, is_written: bool) -> bool:
    left = (each for each in entry.differences if not (is_written and each.field in entry.fixes))
    return entry.verdict == "not_found" or any(left)


def _flat(entry: CheckedEntry) -> dict[str, Any]:
    texts = {"differences": map(str, entry.differences), "notes": entry.notes}
    return entry.to_dict() | {name: " | ".join(parts) for name, parts in texts.items()}


def _table(results: CheckResults) -> Iterator[str]:
    """A block for each entry that needs attention. Those unchecked for one reason share a block."""
    from bibfed.cli.tables import terminal_width, wrap

    width = terminal_width() - len(_INDENT)
    unchecked: dict[tuple[str, ...], list[str]] = {}
    for entry in results:
        if entry.verdict == "unchecked":
            if not entry.accepted:
                unchecked.setdefault(entry.notes, []).append(entry.key)
        elif entry.differences or entry.notes:
            place = ":".join(str(each) for each in (entry.file, entry.line) if each)
            key = click.style(_plain(entry.key), bold=True)
            yield f"{_label(entry.verdict)}{key}  {click.style(_plain(place), dim=True)}"
            yield from _side_by_side(entry.differences, terminal_width())
            yield from _note_lines(entry.notes, width)
    for notes, keys in unchecked.items():
        for n, line in enumerate(wrap(_plain(", ".join(keys)), width)):
            yield (_INDENT if n else _label("unchecked")) + click.style(line, bold=True)
        yield from _note_lines(notes, width)


def _label(verdict: str) -> str:
    return click.style(verdict.ljust(len(_INDENT)), fg=_COLOURS[verdict])


def _plain(text: str) -> str:
    return " ".join(safe(text).split())


def _note_lines(notes: Iterable[str], width: int) -> Iterator[str]:
    from bibfed.cli.tables import wrap

    return (_INDENT + line for each in notes for line in wrap(_plain(each), width))


def _side_by_side(differences: Sequence[Difference], width: int) -> Iterator[str]:
    """The entry's values on the left, and the work's on the right."""
    from textwrap import wrap

    column = (width - len(_INDENT) - len(" → ")) // 2
    for each in differences:
        values = (wrap(_plain(text), column) for text in (each.given, each.found or "(none)"))
        for n, (given, found) in enumerate(zip_longest(*values, fillvalue="")):
            name, arrow = ("", " ") if n else (f"  {safe(each.field)}", "→")
            right = f" {arrow} {click.style(found, fg='green')}" if found else ""
            yield f"{name:{len(_INDENT) - 1}} {given:{column}}{right}".rstrip()


def _summarise(results: CheckResults, *, fix: bool, is_written: bool) -> None:
    show_errors(results.reports)
    counts: Counter[str] = Counter(each.verdict for each in results)
    verdicts = ", ".join(f"{counts[name]:,} {name}" for name in _COLOURS if counts[name])
    note(f"{verdicts or 'No entries'}.", "dim")
    values = counted(sum(len(each.fixes) for each in results), "value")
    if is_written:
        note(f"{values} corrected or added.")
    elif fix and any(each.fixes for each in results):
        note(f"{values} to correct or add. Nothing was written: use --in-place or --output.")
    elif any(d.field in each.fixes for each in results for d in each.differences):
        note("--fix shows the corrections that are sure.", "dim")
