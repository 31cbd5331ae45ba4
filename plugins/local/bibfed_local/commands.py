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
from bibfed_local.rows import Scope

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
@click.option(
    "--replace",
    is_flag=True,
    help="Also replace what other files brought under the same keys, as after moving a file.",
)
@_library_option
def add(files: Files, replace: bool, store: Library) -> None:
    """Add files of any readable format; - is standard input.

    An edited entry replaces what the same file brought before; another file's entry is kept
    beside it. The same command finishes an interrupted import.

    \b
    Examples:
      bibfed library add refs.bib zotero.ris
      bibfed library add arxiv-metadata-oai-snapshot.json.gz --library arxiv.sqlite
    """
    done = store.add_files(files.with_paths(), replace=replace)
    if done["beside"]:
        note(
            f"{_works(done['beside'])} had a different entry under the same key, from another or "
            "an unknown file. Both are kept; `bibfed library export --members` shows each. "
            "If yours are to take their place, add the file again with --replace.",
            "yellow",
        )
    updated = done["updated"] + done["beside"]
    files.finish(f"{done['new']:,} new, {updated:,} updated, {done['unchanged']:,} already there")


@library.command()
@click.argument("names", metavar="[KEY_OR_ID]...", nargs=-1)
@click.option("--query", metavar="QUERY", help="Remove every work that this finds.")
@click.option("--sandbox", is_flag=True, help="Remove only works from the sandbox; by default all.")
@click.option("--dry-run", is_flag=True, help="List the works, and remove nothing.")
@_library_option
def remove(
    names: tuple[str, ...], query: str | None, sandbox: bool, dry_run: bool, store: Library
) -> None:
    """Remove works, by citation key, identifier or query, or all that came from the sandbox.

    \b
    Examples:
      bibfed library remove Riess1998 1204.4485
      bibfed library remove --query 'cat:hep-lat year:-2000' --dry-run
      bibfed library remove --sandbox
    """
    if (names and query is not None) or not (names or query is not None or sandbox):
        raise click.UsageError("Give either citation keys and identifiers, or --query.")
    scopes = [Scope.SANDBOX] if sandbox else [Scope.REAL, Scope.SANDBOX]
    found = {
        name: [work for scope in scopes for work in _named(store.seeing(scope), name)]
        for name in names
    }
    missing = [name for name, works in found.items() if not works]
    if names and len(missing) == len(found):
        raise NotFoundError(f"The library has no work under {', '.join(missing)}.")
    for name in missing:
        note(f"{name} is not in the library.", "yellow")
    named = list(dict.fromkeys(work for works in found.values() for work in works))
    ids = named or _hits(store, query, Scope.SANDBOX if sandbox else Scope.ALL)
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
    if facts["from_sandbox"]:
        _note_sandbox(facts["from_sandbox"], "Included")
    if output.format in ("json", "jsonl"):
        output.rows([facts])
        return
    facts |= {f"with_{scheme}": count for scheme, count in facts.pop("identifiers").items()}
    facts["from_sandbox"] = facts.pop("from_sandbox")  # Last, so that no column moves.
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
@click.option("--members", is_flag=True, help="Write each entry as it was added, not merged.")
@click.option("--sandbox", is_flag=True, help="Write only the works that came from the sandbox.")
@output_options(default="bibtex")
@_library_option
def export(query: str | None, members: bool, sandbox: bool, output: Output, store: Library) -> None:
    """Write all works, or a query's hits, in the order in which they were added.

    The result is BibTeX unless you ask otherwise. JSON Lines keeps everything.

    \b
    Examples:
      bibfed library export --output backup.jsonl
      bibfed library export author:Riess --format ris
    """
    _require_another_file(output, store.path)
    real = [] if sandbox else _hits(store, query, Scope.REAL)
    stand_ins = _hits(store, query, Scope.SANDBOX)
    # Only JSON Lines keeps the mark by which they could be told from real works.
    left_out = bool(stand_ins) and not sandbox and output.format != "jsonl"
    left_out = left_out and bool(real or _hits(store, None, Scope.REAL))
    ids = real if left_out else sorted([*real, *stand_ins])
    records = store.records(ids)
    if members:
        records = (entry for work in records for entry in work.members or [work])
    write_entries(records, output, stream=len(ids) > _EXPORTED_AT_ONCE)
    if stand_ins:
        _note_sandbox(len(stand_ins), "Left out (see --sandbox)" if left_out else "Included")
    note(f"{_works(len(ids))}.", "dim")


def _hits(store: Library, query: str | None, scope: Scope) -> list[int]:
    return sorted(store.seeing(scope).hits(None if query is None else Q.parse(query)))


def _named(store: Library, name: str) -> list[int]:
    """The one work that has a key or identifier, if any has."""
    if len(works := store.named(name)) > 1:
        titles = "; ".join(repr(each.title) for each in store.records(works[:3]))
        raise InputError(
            f"{name} names {len(works)} works, among them {titles}. "
            "Nothing is removed; choose with --query."
        )
    return works


def _note_sandbox(count: int, lead: str) -> None:
    note(
        f"{lead}: {_works(count)} from the sandbox, whose records are not fit to cite. "
        "`bibfed library remove --sandbox` removes all such works.",
        "yellow",
    )


def _require_another_file(output: Output, path: Path) -> None:
    if output.path and output.path.resolve() == path.resolve():
        raise InputError(f"{output.path} is the library itself. Write to another file.")


def _works(count: int) -> str:
    return f"{count:,} work{'s' * (count != 1)}"
