"""Asking arXiv's OAI-PMH service for a page."""

import datetime as dt
import time
from collections.abc import Callable, Mapping
from urllib.parse import urljoin, urlsplit

from bibfed import QuotaError, Record
from bibfed.plugin import Backend, Problem
from bibfed_arxiv.elements import XmlError
from bibfed_arxiv.oai import Page

_REAL = "https://oaipmh.arxiv.org/oai"
# A page that is not in arXiv's cache can take minutes.
_TIMEOUT = 600.0
# A harvest runs unattended, so it sits out a longer Retry-After than a search would.
_LONGEST_PAUSE = 900.0
_PAUSES = 3


class Service:
    """The OAI-PMH endpoint that the settings choose. `name` tells it apart in a bookmark."""

    def __init__(self, arxiv: Backend, *, sandbox: bool) -> None:
        self._http = arxiv.http
        configured = None if sandbox else arxiv.settings.get("oai_url")
        self.url = configured or (
            _REAL if arxiv.http.is_default else urljoin(arxiv.http.url, "/oai")
        )
        try:
            parts = urlsplit(self.url)
        except ValueError:
            parts = urlsplit("")
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.query:
            raise arxiv.settings.invalid("oai_url", "an http or https URL without a query")
        if f".{parts.hostname}".endswith(".arxiv.org") and not arxiv.http.is_default:
            # The rate limit in force would be the other host's, not arXiv's.
            variable = arxiv.settings.variable("url")
            raise arxiv.settings.invalid("oai_url", f"outside arxiv.org while {variable} is set")
        self.name = "sandbox" if sandbox else f"{parts.hostname}{parts.path}"

    def page(
        self, params: Mapping[str, object], say: Callable[[str], None]
    ) -> tuple[Page, list[Record | Problem]]:
        """A whole page of ListRecords, or one with a protocol error."""
        pauses = 0
        while True:
            try:
                return self._http.retrying(lambda: self._fetch(params), say)
            except QuotaError as error:
                now = dt.datetime.now(dt.UTC)
                wait = (error.resets_at - now).total_seconds() + 1 if error.resets_at else None
                pauses += 1
                if wait is None or wait > _LONGEST_PAUSE or pauses > _PAUSES:
                    raise
                say(f"arXiv asks for a pause; going on in {wait:.0f} s")
                time.sleep(max(wait, 0))

    def _fetch(self, params: Mapping[str, object]) -> tuple[Page, list[Record | Problem]]:
        query = {"verb": "ListRecords", **params}
        reply = self._http.get(self.url, query, accept=(400, 422), cache=False, timeout=_TIMEOUT)
        page = Page([reply.text.lstrip("\ufeff")])
        try:
            items = list(page)
        except XmlError:
            items = None
        if items is not None and (
            page.error or (page.verb == "ListRecords" and reply.status < 300)
        ):
            return page, items
        raise reply.error() if reply.status >= 400 else reply.unreadable("a whole OAI-PMH page")
