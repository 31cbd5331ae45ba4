"""`bibfed arxiv ...`"""

from pathlib import Path
from typing import Any

import click

from bibfed import BibfedError, InputError
from bibfed.cli import Connection, Output, connection_options, exit_if_partial, note, output_options
from bibfed.plugin import suggestion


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
@connection_options(sources=False)
def download(ids: tuple[str, ...], source: bool, to: Path, connection: Connection) -> None:
    """Save papers' PDFs or sources, one every 15 seconds as arXiv asks, and print the paths.

    \b
    Examples:
      bibfed arxiv download 1602.03837 hep-th/9711200v2 --to papers
      bibfed arxiv download --tex 1706.03762
    """
    saved = 0
    with connection.client(progress=False) as client:
        for each in ids:
            try:
                click.echo(
                    client.source("arxiv").download(each, to, kind="source" if source else "pdf")
                )
                saved += 1
            except BibfedError as error:
                if len(ids) == 1:
                    raise
                note(f"{each}: {error}", "red")
    if not saved:
        raise BibfedError("Nothing was downloaded.")
    exit_if_partial(saved == len(ids))
