"""Standard output or --output: records in any format, and plain rows."""

from __future__ import annotations

import csv
import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from bibfed.atomic import back_up, differ, new_file
from bibfed.cli.console import completer, note, safe
from bibfed.errors import InputError, suggestion

if TYPE_CHECKING:
    from bibfed.model.record import Record

_ROW_FORMATS = ("table", "jsonl", "json", "csv")


def _always() -> bool:
    return True


@dataclass(frozen=True)
class Output:
    """Where the user wants data, and in which format."""

    format: str = "table"
    path: Path | None = None
    max_authors: int | None = None
    refusals: list[str] = field(default_factory=list)
    """The records that the format could not hold. Any makes the command end as partial."""
    normalize: bool = False
    """Whether BibTeX entries are rebuilt from their plain text, and not written as typed."""
    complete: Callable[[], bool] = field(default_factory=lambda: _always, repr=False)
    """Asked after writing. An incomplete result does not take the place of an existing file."""

    def write(
        self,
        records: Iterable[Record],
        complete: Callable[[], bool] = _always,
        *,
        sorted_by: str | None = None,
        **options: Any,
    ) -> None:
        """Write records. A table shows the value that they are `sorted_by`.

        An existing file is kept as a backup. It is left in place if there are no records, or if
        `complete`, which is asked afterwards, says that some are missing. `options` go to the
        format's writer.
        """
        with self.sparing(complete) as output:
            if self.format == "table":
                from bibfed.cli.tables import record_lines

                output.lines(record_lines(records, sorted_by))
                return
            from bibfed.formats import write

            count = 0
            options |= {"max_authors": self.max_authors, "on_refusal": self._refused}
            if self.normalize and self.format in ("bibtex", "biblatex"):
                options["normalize"] = True
            with output._stream(is_empty=lambda: not count) as stream:
                count = write(records, stream, self.format, **options)

    def _refused(self, message: str) -> None:
        self.refusals.append(message)
        note(message, "red")

    def rows(self, rows: Sequence[Mapping[str, Any]], columns: Sequence[str] | None = None) -> None:
        """Write rows of JSON values. A table or CSV has just the `columns`."""
        columns = columns or list(rows[0] if rows else ())
        if self.format == "jsonl":
            self.text("".join(f"{_json(row)}\n" for row in rows))
        elif self.format == "json":
            self.text(f"{_json(rows, indent=2)}\n")
        elif self.format == "csv":
            self.text(_csv(rows, columns))
        else:
            from bibfed.cli.tables import row_lines

            self.lines(
                row_lines([[_cell(row.get(name)) for name in columns] for row in rows], columns)
            )

    def lines(self, lines: Iterable[str]) -> None:
        """Write lines for people. Their colours show on a terminal only."""
        if self.path:
            self.text("".join(f"{click.unstyle(line)}\n" for line in lines))
            return
        encoding = sys.stdout.encoding or "utf-8"
        for line in lines:
            click.echo(line.encode(encoding, "replace").decode(encoding))

    def text(self, text: str) -> None:
        """Write text as it is, in UTF-8."""
        with self._stream(is_empty=lambda: not text) as stream:
            stream.write(text.encode(errors="backslashreplace"))

    @contextmanager
    def sparing(self, complete: Callable[[], bool]) -> Iterator[Output]:
        """An output that replaces an existing file only if the data prove complete."""
        yield replace(self, complete=lambda: complete() and self.complete())

    @contextmanager
    def _stream(self, is_empty: Callable[[], bool]) -> Iterator[BinaryIO]:
        if self.path:
            from bibfed.formats.streams import compressing

            with (
                new_file(self.path, partial(self._destination, is_empty)) as file,
                compressing(file, self.path) as stream,
            ):
                yield stream
        else:
            sys.stdout.flush()
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()

    def _destination(self, is_empty: Callable[[], bool], new: Path, old: Path) -> Path | None:
        """Where the result goes if the output file already has content, and a note on that."""
        if self.refusals or not self.complete():
            ending = "".join(old.suffixes[-2:]) if old.suffix.lower() == ".gz" else old.suffix
            aside = old.with_name(f"{old.name.removesuffix(ending)}.partial{ending}")
            note(f"{self.path} is left as it was; the incomplete result is {aside}.", "yellow")
            if aside.is_file() and differ(new, aside):
                note(f"The old content of {aside} is kept in {back_up(aside)}.", "yellow")
            return aside
        if not differ(new, old):
            return old
        if is_empty() or not new.stat().st_size:
            note(f"There is nothing to write, so {self.path} is left as it was.", "dim")
            return None
        note(f"The old content of {self.path} is kept in {back_up(self.path or old)}.", "yellow")
        return old


def exit_if_partial(complete: bool) -> None:
    """End the command with status 3 unless its result is complete."""
    if not complete:
        raise click.exceptions.Exit(3)


def output_options(
    *, rows: bool = False, default: str = "table"
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Add --format and --output, passed on as `output`. `rows` is for data that are not records."""
    names = (
        ", ".join(_ROW_FORMATS)
        if rows
        else "table, jsonl, bibtex, biblatex, ris, csl, csv, markdown"
    )

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @click.option(
            "-f",
            "--format",
            "format_",
            metavar="NAME",
            help=f"{names}.",
            shell_complete=completer(lambda: _format_names(rows)),
        )
        @click.option(
            "-o",
            "--output",
            "path",
            type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
            help="Write to a file; its extension picks the format.",
        )
        @wraps(command)
        def wrapper(*, format_: str | None, path: Path | None, **rest: Any) -> Any:
            # The path and format are checked first, so that a slip in them costs no requests.
            path = None if str(path) == "-" else path
            require_folder(path)
            chosen = choose_format(format_, path, rows) or default
            output = Output(
                chosen, path, rest.pop("max_authors", None), normalize=rest.pop("normalize", False)
            )
            command(output=output, **rest)
            exit_if_partial(not output.refusals)

        shorten = click.option(
            "--max-authors", type=click.IntRange(1), metavar="N", help="Cut longer author lists."
        )
        normalize = click.option(
            "--normalize",
            is_flag=True,
            help="Clean BibTeX entries up; by default they stay as typed.",
        )
        return wrapper if rows else shorten(normalize(wrapper))

    return decorate


def require_folder(path: Path | None) -> None:
    if path and not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")


def _format_names(rows: bool) -> list[str]:
    from bibfed.plugin.registry import installed

    if rows:
        return list(_ROW_FORMATS)
    return ["table", *(name for name, spec in installed().formats.items() if spec.write)]


def choose_format(name: str | None, path: Path | None, rows: bool) -> str | None:
    if name is None and (path is None or path.suffix.lower() == ".txt"):
        return None
    if name is None and not rows:
        from bibfed.formats import format_for

        return format_for(str(path))
    known, name = _format_names(rows), name or (path.suffix[1:] if path else "")
    if name.lower() not in known:
        hint = suggestion(name, known)
        raise InputError(
            f"Cannot write the format {name!r}.{hint} Give --format {', '.join(known)}."
        )
    return name.lower()


def _json(data: Any, indent: int | None = None) -> str:
    return json.dumps(data, ensure_ascii=False, indent=indent)


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(_cell, value))
    return "" if value is None else str(value)


def _csv(rows: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> str:
    from bibfed.formats.csv_table import guard

    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(columns)
    for row in rows:
        writer.writerow(guard(safe(_cell(row.get(name)))) for name in columns)
    return buffer.getvalue()
