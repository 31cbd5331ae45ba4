"""Crossref for bibfed."""

from bibfed.plugin import Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    """Register the source `crossref`."""
    return [Source("crossref", "bibfed_crossref.backend:Crossref", resolve_by_default=True)]
