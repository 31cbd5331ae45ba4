"""`bibfed arxiv ...`"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import bibfed
from bibfed import BibfedError, Identifier, InputError
from bibfed.cli import (
    Connection,
    Files,
    Output,
    connection_options,
    exit_if_partial,
    file_arguments,
    note,
    output_options,
    progress_bar,
)
from bibfed.plugin import suggestion

if TYPE_CHECKING:
    from bibfed_arxiv.harvest import Harvest


@click.group()
def arxiv() -> None:
    """What only arXiv offers."""


@arxiv.command()
@click.argument("text", nargs=-1)
@click.option("--legacy/--current", default=None, help="Only the legacy or the current ones.")
@output_options(rows=True)
def categories(text: tuple[str, ...], legacy: bool | None, output: Output) -> None:
    """List the categories, or those of an archive, or those with TEXT in their id, name or group.

    \b
    Examples:
      bibfed arxiv categories astro-ph
      bibfed arxiv categories learning
    """
    from bibfed_arxiv.taxonomy import ARCHIVES, CATEGORIES

    wanted = " ".join(text).lower()
    rows: list[dict[str, Any]] = [
        {
            "id": each.id,
            "name": each.name,
            "archive": each.archive_id,
            "group": each.group_name,
            "legacy": each.is_legacy,
            "successor": each.successor,
            "alias_of": each.alias_of,
            "see": each.successor or each.alias_of,
        }
        for each in ARCHIVES.get(wanted) or CATEGORIES.values()
        if legacy in (None, each.is_legacy)
        and all(
            word in f"{each.id} {each.name} {each.group_name}".lower() for word in wanted.split()
        )
    ]
    if not rows:
        names = [word for each in CATEGORIES.values() for word in (each.id, *each.name.split())]
        raise InputError(f"No category matches {wanted!r}.{suggestion(wanted, names)}")
    output.rows(rows, ("id", "see", "name") if output.format == "table" else None)


@arxiv.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@click.option("--tex", "source", is_flag=True, help="The source files instead of the PDF.")
@click.option(
    "--to", type=click.Path(file_okay=False, path_type=Path), default=".", help="A folder."
)
@click.option("--overwrite", is_flag=True, help="Fetch a paper even if its file is there.")
@connection_options(sources=False)
def download(
    ids: tuple[str, ...], source: bool, to: Path, overwrite: bool, connection: Connection
) -> None:
    """Save papers' PDFs or sources, one every 3 seconds, and print the paths. A paper whose file
    is already there is skipped.

    \b
    Examples:
      bibfed arxiv download 1602.03837 hep-th/9711200v2 --to papers
      bibfed arxiv download --tex 1706.03762
    """
    from bibfed_arxiv.download import existing_file

    saved, kind = 0, "source" if source else "pdf"
    with connection.client(progress=False) as client:
        for each in ids:
            try:
                if not overwrite and existing_file(Identifier.parse(each, "arxiv"), to, kind):
                    note(f"{each} is already there; --overwrite fetches it again.", "yellow")
                click.echo(
                    client.source("arxiv").download(each, to, kind=kind, overwrite=overwrite)
                )
                saved += 1
            except BibfedError as error:
                if len(ids) == 1:
                    raise
                note(f"{each}: {error}", "red")
    if not saved:
        raise BibfedError("Nothing was downloaded.")
    exit_if_partial(saved == len(ids))


@arxiv.command()
@click.option(
    "--set",
    "sets",
    metavar="SET",
    multiple=True,
    help="A category, archive or OAI set; may be repeated. By default all of arXiv.",
)
@click.option("--from", "since", metavar="DATE", help="Records last changed on or after this day.")
@click.option("--until", metavar="DATE", help="Records last changed on or before this day.")
@connection_options(sources=False)
def harvest(
    sets: tuple[str, ...], since: str | None, until: str | None, connection: Connection
) -> None:
    """Fill or refresh the library over OAI-PMH. After an interruption the same command goes on
    where it stopped; a later run without --from fetches only what has changed.

    \b
    Examples:
      bibfed arxiv harvest --set astro-ph.CO --from 2024
      bibfed arxiv harvest --set cs --set stat.ML
    """
    with connection.client(progress=False) as client, progress_bar() as update:

        def show(at: "Harvest", message: str | None) -> None:
            update(at.set or "arXiv", at.position, at.total, message)

        results = client.source("arxiv").harvest(
            client, sets, since=since, until=until, progress=show
        )
    for result in results:
        _summarise(result)
    if all(result.error and not (result.position or result.fetched) for result in results):
        raise BibfedError("Nothing was harvested.")
    exit_if_partial(all(result.complete for result in results))


def _summarise(result: "Harvest") -> None:
    label = result.set or "arXiv"
    for problem in result.problems:
        note(f"{label}: {problem.message}", "red" if problem.lost else "yellow")
    if result.fetched or not result.error:
        changed = f" changed since {result.since}" if result.since else ""
        records = f"{result.fetched:,} record{'s' * (result.fetched != 1)}"
        note(f"{label}: {records}{changed}, {result.new:,} new to the library.", "dim")
    if result.error:
        way_on = " The same command goes on from here." if result.position else ""
        note(f"{label}: stopped short: {str(result.error).rstrip('.')}.{way_on}", "red")


@arxiv.command()
@file_arguments
@click.option("--identifier", required=True, help="The name by which arXiv knows your feed.")
@click.option(
    "-o", "--output", "path", type=click.Path(dir_okay=False, path_type=Path), help="A file."
)
def feed(files: Files, identifier: str, path: Path | None) -> None:
    """Write a journal's DOI feed from files of any format, with one entry per paper. Nothing is
    sent; `bibfed resolve` finds the arXiv ids that the files lack.

    \b
    Examples:
      bibfed resolve --from dois.txt --output volume12.bib
      bibfed arxiv feed volume12.bib --identifier "Journal of Examples" --output feed.xml
    """
    works = bibfed.merge(list(files), identifiers_only=True)
    for pair in works.conflicts:
        note(f"Check {pair.first!r} and {pair.second!r}: {pair.reason}", "yellow")
    output = Output("doi-feed", None if str(path) == "-" else path)
    output.write(works, lambda: not files.lost, identifier=identifier)
    files.finish(f"{len(works) - len(output.refusals):,} of {len(works):,} works are in the feed")
    exit_if_partial(not output.refusals)


@arxiv.command("check-feed")
@click.argument(
    "path", metavar="FEED", type=click.Path(exists=True, dir_okay=False, allow_dash=True)
)
@click.option("--encoding", metavar="NAME", help="The file's encoding, if it is not detected.")
def check_feed(path: str, encoding: str | None) -> None:
    """List what is wrong with a DOI feed, by line. The exit status is 2 if anything is."""
    from bibfed_arxiv.doi_feed import validate

    problems = validate(path, encoding=encoding)
    for problem in problems:
        note(problem, "red" if problem.lost else "yellow")
    if problems:
        raise InputError(f"{path} has {len(problems):,} problem{'s' * (len(problems) != 1)}.")
    note(f"{path} is a valid feed.", "dim")
