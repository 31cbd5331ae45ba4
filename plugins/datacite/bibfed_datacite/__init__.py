"""DataCite for bibfed."""

from bibfed.plugin import Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    """Register the source `datacite`."""
    return [Source("datacite", "bibfed_datacite.backend:DataCite", resolve_by_default=True)]
