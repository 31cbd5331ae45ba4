"""The local library for bibfed: the user's own records in SQLite, searched like any source."""

from bibfed.plugin import Command, Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    """Register the source `local`."""
    return [Source("local", "bibfed_local.backend:Local", resolve_by_default=True, holdings=True)]


@hookimpl
def bibfed_commands() -> list[Command]:
    """Register the command `bibfed library`."""
    summary = "Fill, inspect and export the local library."
    return [Command("library", "bibfed_local.commands:library", summary)]
