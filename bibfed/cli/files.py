"""The command convert, and the reading of files that other commands share."""

from __future__ import annotations

import glob
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, wraps
from typing import TYPE_CHECKING, Any

import click

from bibfed.cli.console import Update, counted, note, progress_bar
from bibfed.cli.output import Output, exit_if_partial, output_options

if TYPE_CHECKING:
    from bibfed.formats.bibtex.parser import Outline
    from bibfed.model.record import Record
    from bibfed.plugin.specs import Problem

_BIBTEX = ("bibtex", "biblatex")
_WITH_UNIQUE_KEYS = (*_BIBTEX, "csl")
_NOTES_SHOWN = 20


class Files:
    """The records of several files, read as they are asked for. Problems go to standard error."""

    def __init__(self, paths: Sequence[str], format: str | None, encoding: str | None) -> None:
        self._paths, self._format, self._encoding = paths, format, encoding
        self.count = self.lost = self._notes = 0
        self._outlines: list[Outline] = []

    def __iter__(self) -> Iterator[Record]:
        return (record for _, record in self.with_paths())

    def with_paths(self) -> Iterator[tuple[str, Record]]:
        """Each record with the path of its file, which is - for standard input."""
        from bibfed.formats.reading import definitions_in, scan_with
        from bibfed.plugin.specs import Problem

        self._outlines[:] = definitions_in(self._paths[1:], self._encoding)
        with progress_bar() as update:
            for path in self._paths:
                progress = partial(_show_progress, update, path)
                for item in scan_with(self._outlines, path, self._format, self._encoding, progress):
                    if isinstance(item, Problem):
                        self._report(item)
                    else:
                        self.count += 1
                        yield path, item
        if self._notes > _NOTES_SHOWN:
            note(f"... and {counted(self._notes - _NOTES_SHOWN, 'more note')}.", "dim")

    def _report(self, problem: Problem) -> None:
        self.lost += problem.lost
        self._notes += not problem.lost
        if problem.lost or self._notes <= _NOTES_SHOWN:
            note(problem, "red" if problem.lost else "yellow")

    def write(self, records: Iterable[Record], output: Output) -> None:
        """Write what was made of the files' records, with their comments and definitions."""
        write_entries(records, output, lambda: self.release(output), outlines=self._outlines)

    def release(self, output: Output) -> bool:
        """Whether the result may replace the output file: only if every entry could be read.

        The answer is the same for any `output`, which makes its own backup of what it replaces.
        """
        return not self.lost

    def finish(self, summary: str) -> None:
        """Say what was done, and exit 3 if anything could not be read."""
        note(summary + (f"; {self.lost:,} could not be read." if self.lost else "."), "dim")
        exit_if_partial(not self.lost)


def _show_progress(update: Update, path: str, done: int, total: int | None) -> None:
    update(f"{path} (kB)", done // 1000, total and total // 1000, None)


def _existing_files(
    context: click.Context, parameter: click.Parameter, names: Sequence[str]
) -> list[str]:
    """The files that arguments name. Windows' shells leave patterns such as *.bib to programs."""
    if sys.platform == "win32":
        names = [
            each
            for name in map(os.path.expanduser, names)
            for each in sorted(glob.glob(name, recursive=True)) or [name]  # noqa: PTH207
        ]
    file = click.Path(exists=True, dir_okay=False, allow_dash=True)
    return [str(file.convert(name, parameter, context)) for name in names]


paths_argument = click.argument(
    "paths",
    metavar="FILE...",
    nargs=-1,
    required=True,
    type=click.Path(dir_okay=False, allow_dash=True),
    callback=_existing_files,
)


def file_arguments(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE..., --from-format and --encoding, passed on as `files`."""

    @paths_argument
    @click.option("--from-format", metavar="NAME", help="The files' format, if it is not detected.")
    @click.option("--encoding", metavar="NAME", help="The files' encoding, if it is not detected.")
    @wraps(command)
    def wrapper(
        *, paths: Sequence[str], from_format: str | None, encoding: str | None, **rest: Any
    ) -> Any:
        return command(files=Files(paths, from_format, encoding), **rest)

    return wrapper


@click.command()
@file_arguments
@output_options(default="bibtex")
def convert(files: Files, output: Output) -> None:
    """Convert BibTeX, RIS, CSL-JSON, CSV or JSON Lines: one record per entry, nothing merged,
    nothing sent. The result is BibTeX unless you ask otherwise; - is standard input.

    \b
    Examples:
      bibfed convert scopus.csv --output scopus.bib
      bibfed convert refs.bib --format ris --max-authors 10
      bibfed convert old.bib --encoding mac-roman --output new.json
    """
    files.write(files, output)
    files.finish(counted(files.count, "record"))


def write_entries(
    records: Iterable[Record],
    output: Output,
    complete: Callable[[], bool] = lambda: True,
    *,
    stream: bool = False,
    outlines: Sequence[Outline] = (),
) -> None:
    """Write the user's own entries, with a note for each citation key that has to change.

    All are read first, so that no new key can take one that a later entry has. With `stream`,
    they are written as they come. In BibTeX they keep the comments and definitions in `outlines`,
    those of the files that they came from.
    """
    if output.format in _WITH_UNIQUE_KEYS:
        noted = partial(_noting_keys, for_bibtex=output.format in _BIBTEX)
        records = noted(records) if stream else list(noted(list(records)))
    if output.format in _BIBTEX:
        output.write(records, complete, outlines=outlines)
    else:
        output.write(records, complete)


def _noting_keys(records: Iterable[Record], *, for_bibtex: bool) -> Iterator[Record]:
    """Pass records on, naming every key that their writer will lose, as each may be cited."""
    from bibfed.formats.keys import Keys

    keys = Keys(records, for_bibtex=for_bibtex)
    dropped: list[str] = []
    for record in records:
        key = keys.assign(record)
        others = [each for each in record.keys if each != key]
        if others and key not in record.keys:
            old = others.pop(0)
            note(f"The key {old!r} is taken or not allowed; it is written as {key!r}.", "yellow")
        dropped += (f"  {each} is now {key}" for each in others)
        yield record
    if for_bibtex and dropped:
        count = counted(len(dropped), "key")
        note(
            f"BibTeX will no longer find {count} of merged entries (biblatex does, by ids):",
            "yellow",
        )
        for line in dropped:
            note(line)
