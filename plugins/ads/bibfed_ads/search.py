"""ADS's search endpoints: sending a search, and checking its reply."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

from bibfed import AuthError, Identifier, TransientError
from bibfed.plugin import Http, Page, Reply, collector_paused
from bibfed_ads.records import to_record
from bibfed_ads.terms import quoted_identifier

TOKEN_PAGE = "https://scixplorer.org/user/settings/token"
# ADS has refused request lines of more than 4,094 bytes.
_LONGEST_PARAMETERS = 4000


def send(
    http: Http,
    params: Mapping[str, Any],
    among: Sequence[Identifier] | None = None,
    cache: bool = True,
) -> Reply:
    """Search all records, or some. Bibcodes that do not fit the URL go through bigquery."""
    sent = {**params, "fq": [*params.get("fq", ()), any_of(among)]} if among else params
    with token_hint():
        if not among or len(urlencode(sent, doseq=True)) <= _LONGEST_PARAMETERS:
            return http.get("/search/query", sent, cache=cache)
        body = "\n".join(["bibcode", *(each.value for each in among)])
        return http.post("/search/bigquery", params, body=body, content_type="big-query/csv")


def any_of(identifiers: Sequence[Identifier]) -> str:
    """The query for these works. Unlike `bibcode:`, `identifier:` finds former bibcodes too."""
    return f"identifier:({' OR '.join(map(quoted_identifier, identifiers))})"


@contextmanager
def token_hint() -> Iterator[None]:
    """Add to an AuthError where a token is to be had."""
    try:
        yield
    except AuthError as error:
        raise AuthError(
            f"{error}. Check your token at {TOKEN_PAGE}", status=error.status
        ) from error


def vetted(reply: Reply, *required: str) -> dict[str, Any]:
    """A search's reply as JSON, or a TransientError if it is malformed or partial."""
    data = reply.json("response", *required)
    response = data["response"]
    if not isinstance(response, dict) or not isinstance(response.get("docs"), list):
        raise reply.unreadable("a list of documents")
    if not isinstance(response.get("numFound"), int):
        raise reply.unreadable("a list of documents with its count")
    if data.get("responseHeader", {}).get("partialResults") in (True, "true"):
        raise TransientError("ADS ran out of time and sent partial results")
    return data


def to_page(reply: Reply) -> Page:
    """The hits of a search's reply."""
    with collector_paused():
        return _page(vetted(reply))


def _page(data: dict[str, Any]) -> Page:
    highlights = data.get("highlighting") or {}
    records = [
        to_record(doc, highlights.get(str(doc.get("id")))) for doc in data["response"]["docs"]
    ]
    return Page(records, data["response"]["numFound"], data.get("nextCursorMark"))
