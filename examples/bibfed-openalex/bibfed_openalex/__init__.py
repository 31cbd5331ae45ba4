"""OpenAlex for bibfed. This module is imported on every run, so it holds only the hooks."""

from bibfed.plugin import Scheme, Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    """Register the source `openalex`."""
    return [Source("openalex", "bibfed_openalex.backend:OpenAlex", resolve_by_default=True)]


@hookimpl
def bibfed_schemes() -> list[Scheme]:
    """Register OpenAlex's work ids as identifiers."""
    pattern = r"(?i)(?:(?:https?://)?(?:api\.)?openalex\.org/(?:works/)?)?(W[0-9]+)"
    return [Scheme("openalex", pattern, url="https://openalex.org/{}", normalize=str.upper)]
