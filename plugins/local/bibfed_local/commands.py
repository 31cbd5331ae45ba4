"""The `bibfed library` commands: add, remove, info and export."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from bibfed import InputError, NotFoundError, Q
from bibfed.cli import (
    Files,
    Output,
    exit_if_partial,
    file_arguments,
    note,
    output_options,
    write_entries,
)
from bibfed.plugin import Settings
from bibfed_local.library import SOURCE, Library

# A writer that has all the records at once can keep new citation keys clear of the user's own.
_EXPORTED_AT_ONCE = 20_000


def _library_option(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --library, passed on as `store`."""

    @click.option(
        "--library",
        "library_path",
        metavar="PATH",
        help="The library's file, if not the usual one or that of BIBFED_LOCAL_PATH.",
    )
    @wraps(command)
    def wrapper(*, library_path: str | None, **rest: Any) -> Any:
        settings = Settings.load().section(SOURCE, {"path": library_path})
        return command(store=Library.configured(settings), **rest)

    return wrapper


@click.group()
def library() -> None:
    """Your own records, kept on this computer and searched with --source local.

    \b
    Examples:
      bibfed library add refs.bib
      bibfed search "dark energy" --source local
      bibfed search "dark energy" --sort date --new --save
    """


@library.command()
@file_arguments
@_library_option
def add(files: Files, store: Library) -> None:
    """Add files of any readable format; - is standard input.

    A work that is already there is merged, so the same command finishes an interrupted import.

    \b
    Examples:
      bibfed library add refs.bib zotero.ris
      bibfed library add arxiv-metadata-oai-snapshot.json.gz --library arxiv.sqlite
    """
    done = store.add(files)
    files.finish(
        f"{done['new']:,} new, {done['updated']:,} updated, {done['unchanged']:,} already there"
    )


@library.command()
@click.argument("names", metavar="[KEY_OR_ID]...", nargs=-1)
@click.option("--query", metavar="QUERY", help="Remove every work that this finds.")
@click.option("--dry-run", is_flag=True, help="List the works, and remove nothing.")
@_library_option
def remove(names: tuple[str, ...], query: str | None, dry_run: bool, store: Library) -> None:
    """Remove works, by citation key, identifier or query.

    \b
    Examples:
      bibfed library remove Riess1998 1204.4485
      bibfed library remove --query 'cat:hep-lat year:-2000' --dry-run
    """
    if bool(names) == (query is not None):
        raise click.UsageError("Give either citation keys and identifiers, or --query.")
    found = {name: store.named(name) for name in names}
    for name, works in found.items():
        if len(works) > 1:
            titles = "; ".join(repr(each.title) for each in store.records(works[:3]))
            raise InputError(
                f"{name} names {len(works)} works, among them {titles}. "
                "Nothing is removed; choose with --query."
            )
    missing = [name for name, works in found.items() if not works]
    if names and len(missing) == len(found):
        raise NotFoundError(f"The library has no work under {', '.join(missing)}.")
    for name in missing:
        note(f"{name} is not in the library.", "yellow")
    named = list(dict.fromkeys(works[0] for works in found.values() if works))
    ids = named if query is None else store.hits(Q.parse(query))
    if dry_run:
        Output().write(store.records(ids))
        note(f"{_works(len(ids))} would be removed.", "dim")
    else:
        note(f"{_works(store.remove(ids))} removed.", "dim")
    exit_if_partial(not missing)


@library.command()
@output_options(rows=True)
@_library_option
def info(output: Output, store: Library) -> None:
    """Say where the library is and what it holds."""
    _require_another_file(output, store.path)
    facts = store.info()
    if output.format in ("json", "jsonl"):
        output.rows([facts])
        return
    facts |= {f"with_{scheme}": count for scheme, count in facts.pop("identifiers").items()}
    if output.format == "csv":
        output.rows([facts])
        return
    years = (facts.pop("first_year"), facts.pop("last_year"))
    facts["years"] = "{} to {}".format(*years) if years[0] else "none"
    facts["size"] = f"{facts.pop('bytes') / 1e6:,.1f} MB"
    output.lines(
        f"{name.replace('_', ' '):<13} {f'{value:,}' if isinstance(value, int) else value}"
        for name, value in facts.items()
    )


@library.command()
@click.argument("query", required=False)
@output_options(default="bibtex")
@_library_option
def export(query: str | None, output: Output, store: Library) -> None:
    """Write all works, or a query's hits, in the order in which they were added.

    The result is BibTeX unless you ask otherwise. JSON Lines keeps everything.

    \b
    Examples:
      bibfed library export --output backup.jsonl
      bibfed library export author:Riess --format ris
    """
    _require_another_file(output, store.path)
    ids = sorted(store.hits(None if query is None else Q.parse(query)))
    if len(ids) <= _EXPORTED_AT_ONCE:
        write_entries(store.records(ids), output)
    else:
        output.write(store.records(ids))
    note(f"{_works(len(ids))}.", "dim")


def _require_another_file(output: Output, path: Path) -> None:
    if output.path and output.path.resolve() == path.resolve():
        raise InputError(f"{output.path} is the library itself. Write to another file.")


def _works(count: int) -> str:
    return f"{count:,} work{'s' * (count != 1)}"
