"""arXiv for bibfed: the query API, the taxonomy, downloads, bulk metadata and DOI feeds."""

import re
from collections.abc import Callable

from bibfed.plugin import Command, Format, Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    """The source `arxiv`, which is searched and asked for identifiers by default."""
    backend = "bibfed_arxiv.backend:Arxiv"
    return [Source("arxiv", backend, search_by_default=True, resolve_by_default=True)]


@hookimpl
def bibfed_formats() -> list[Format]:
    """The bulk snapshot, saved OAI-PMH pages and publishers' DOI feeds."""
    return [
        Format(
            "arxiv-snapshot",
            (".jsonl", ".json", ".ndjson"),
            read="bibfed_arxiv.snapshot:read",
            sniff=_is_snapshot,
            by_line=True,
        ),
        Format(
            "arxiv-oai",
            (".xml",),
            read="bibfed_arxiv.oai:read",
            sniff=_has_root("OAI-PMH"),
            by_line=True,
        ),
        Format(
            "doi-feed",
            (".xml",),
            read="bibfed_arxiv.doi_feed.reader:read",
            write="bibfed_arxiv.doi_feed.writer:write",
            refuses="bibfed_arxiv.doi_feed.writer:refusal",
            sniff=_has_root("preprint"),
            by_line=True,
        ),
    ]


@hookimpl
def bibfed_commands() -> list[Command]:
    """The command group `bibfed arxiv`."""
    return [
        Command(
            "arxiv", "bibfed_arxiv.commands:arxiv", "Categories, downloads, harvests, DOI feeds."
        )
    ]


def _has_root(name: str) -> Callable[[str], bool]:
    """A test of whether a file begins as XML with this root element."""

    def sniff(head: str) -> bool:
        first_tag = re.search(
            r"<(?![?!])(?:[\w.-]+:)?([\w.-]+)", re.sub(r"(?s)<!--.*?-->", "", head)
        )
        return head.lstrip().startswith("<") and bool(first_tag and first_tag[1] == name)

    return sniff


def _is_snapshot(head: str) -> bool:
    # Any line may show one of the snapshot's own keys, as the first line may be damaged.
    own_key = r'"(?:submitter|authors_parsed|journal-ref|report-no)"\s*:'
    lines = (line for line in head.split("\n") if re.match(r'\s*\{\s*"', line))
    return not re.match(r"\s*\[\s*\{", head) and any(
        re.search(own_key, line) and '"format_version"' not in line for line in lines
    )
