"""arXiv for bibfed: the query API, the taxonomy, downloads, bulk metadata and DOI feeds."""

import re

from bibfed.plugin import Command, Format, Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    backend = "bibfed_arxiv.backend:Arxiv"
    return [Source("arxiv", backend, search_by_default=True, resolve_by_default=True)]


@hookimpl
def bibfed_formats() -> list[Format]:
    return [
        Format(
            "arxiv-snapshot",
            (".jsonl", ".json", ".ndjson"),
            read="bibfed_arxiv.snapshot:read",
            sniff=_is_snapshot,
            by_line=True,
        ),
    ]


@hookimpl
def bibfed_commands() -> list[Command]:
    return [Command("arxiv", "bibfed_arxiv.commands:arxiv", "Categories, downloads and harvests.")]


def _is_snapshot(head: str) -> bool:
    # Any line will do, as the first may be damaged.
    own_key = r'"(?:submitter|authors_parsed|journal-ref|report-no)"\s*:'
    lines = (line for line in head.split("\n") if re.match(r'\s*\{\s*"', line))
    return not head.lstrip().startswith("[") and any(
        re.search(own_key, line) and '"format_version"' not in line for line in lines
    )
