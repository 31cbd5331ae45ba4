"""The commands `cache info` and `cache clear`."""

from __future__ import annotations

from contextlib import closing
from typing import TYPE_CHECKING

import click

from bibfed.cli.console import note
from bibfed.cli.output import Output, output_options

if TYPE_CHECKING:
    from bibfed.transport.cache import Cache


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
    with closing(_cache()) as store:
        replies, size = store.usage()
    output.rows([{"replies": replies, "bytes": size, "location": store.place}])


@cache.command()
def clear() -> None:
    """Delete every cached reply."""
    with closing(_cache()) as store:
        store.clear()
    note(f"Emptied the cache at {store.place}.")


def _cache() -> Cache:
    from bibfed.settings import Settings
    from bibfed.transport.stores import Stores

    return Stores(Settings.load()).cache
