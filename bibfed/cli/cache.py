"""The commands `cache info` and `cache clear`."""

from __future__ import annotations

from contextlib import closing
from typing import TYPE_CHECKING

import click

from bibfed.cli.console import note
from bibfed.cli.output import Output, output_options

if TYPE_CHECKING:
    from bibfed.transport.stores import Stores


@click.group()
def cache() -> None:
    """Inspect or empty the cache. Good replies are kept for a day.

    \b
    Examples:
      bibfed cache info
      bibfed cache clear
    """


@cache.command()
@output_options(rows=True)
def info(output: Output) -> None:
    """Show where the cache is and how much it holds."""
    with _stores() as stores:
        replies, size = stores.cache.usage()
    output.rows([{"replies": replies, "bytes": size, "location": stores.cache.place}])


@cache.command()
def clear() -> None:
    """Delete every cached reply."""
    with _stores() as stores:
        stores.cache.clear()
    note(f"Emptied the cache at {stores.cache.place}.")


def _stores() -> closing[Stores]:
    from bibfed.settings import Settings
    from bibfed.transport.stores import Stores

    return closing(Stores(Settings.load()))
