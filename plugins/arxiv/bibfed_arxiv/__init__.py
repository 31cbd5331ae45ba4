"""arXiv for bibfed: the query API, the taxonomy, downloads, bulk metadata and DOI feeds."""

from bibfed.plugin import Command, Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    backend = "bibfed_arxiv.backend:Arxiv"
    return [Source("arxiv", backend, search_by_default=True, resolve_by_default=True)]


@hookimpl
def bibfed_commands() -> list[Command]:
    return [Command("arxiv", "bibfed_arxiv.commands:arxiv", "Categories, downloads and harvests.")]
