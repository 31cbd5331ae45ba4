"""A backend under test, with its stand-in and a Client."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import pytest

from bibfed import BibfedError, Client, Identifier, IncompleteWarning, Q, Query, Record, Results
from bibfed.plugin import Backend, LooksUp, Page, PageRequest
from bibfed.plugin.registry import installed
from bibfed.query.planner import UnplannableError, plan
from bibfed.testing import Request, Response, Server, catalogue
from bibfed.testing.kit.works import COMMON_WORD
from bibfed.transport.activity import Activity

if TYPE_CHECKING:
    from bibfed.testing.kit import BackendTests

SECRET = "k1t-5ecret-0f-the-u5er"


def fail(message: str, cause: Exception | None = None) -> NoReturn:
    """Fail the check. A traceback is shown only for an unforeseen error, to locate it."""
    unforeseen = cause is not None and not isinstance(cause, BibfedError)
    raise pytest.fail.Exception(message, pytrace=unforeseen) from cause


def require(condition: object, message: str) -> None:
    """Fail the check unless the condition holds."""
    if not condition:
        fail(message)


def titles(records: Iterable[Record]) -> list[str]:
    """The records' titles, by which the kit knows the works."""
    return [record.title or "(no title)" for record in records]


def require_same(
    found: Iterable[Record], expected: Iterable[Record], what: str, advice: str
) -> None:
    """Fail the check unless the same works were found as expected, each once."""
    got, wanted = titles(found), titles(expected)
    differences = {
        "missing": [title for title in wanted if title not in got],
        "not expected": [title for title in got if title not in wanted],
        "repeated": [title for at, title in enumerate(got) if title in got[:at]],
    }
    lines = [f"  {len(t)} {kind}, such as {t[0]!r}\n" for kind, t in differences.items() if t]
    require(not lines, f"{what} gave the wrong works:\n{''.join(lines)}{advice}")


def isolate(folder: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Keep clear of the user's settings and files, and do not wait between retries."""
    for name in [name for name in os.environ if name.startswith(("BIBFED_", "XDG_"))]:
        monkeypatch.delenv(name)
    places = {"HOME": "", "USERPROFILE": "", "BIBFED_CONFIG": "config.toml"}
    for name, place in (places | {"BIBFED_CACHE_DIR": "cache", "BIBFED_DATA_DIR": "data"}).items():
        monkeypatch.setenv(name, str(folder / place))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    sleep = Activity.sleep
    monkeypatch.setattr(Activity, "sleep", lambda activity, seconds: sleep(activity, 0))


class Rig:
    """The backend, server and Client of one check. Each is made when it is first used."""

    def __init__(self, suite: BackendTests, folder: Path) -> None:
        self.folder = folder
        self.works = suite.works()
        self.caching = False
        self._suite = suite
        self._served: list[Record] | None = self.works
        self._cleanup = ExitStack()

    def close(self) -> None:
        """Close the Client and stop the server."""
        self._cleanup.close()

    def hold_the_catalogue(self) -> None:
        """Have the source hold what it does in the sandbox. Call this before using `client`."""
        self.works, self._served = catalogue(), None

    @cached_property
    def declared(self) -> Backend:
        """The backend, perhaps not yet prepared."""
        backend = self._suite.make_backend()
        require(isinstance(backend, Backend), "make_backend must return an instance of Backend.")
        return backend

    @property
    def name(self) -> str:
        """The source's name."""
        return self.declared.name or type(self.declared).__name__.lower()

    @cached_property
    def stand_in(self) -> Callable[[Request], Response]:
        """The backend's imitation of its service. Skips the check if it has no `url`."""
        if not self.declared.url:
            pytest.skip("the source sends no requests")
        return self.declared.stand_in(self._served) or fail(
            "Implement stand_in(records) in the backend: return a function from "
            "bibfed.testing.Request to Response that imitates the service."
        )

    @cached_property
    def server(self) -> Server:
        """The loopback server that runs the stand-in."""
        return self._cleanup.enter_context(Server(self.stand_in))

    @cached_property
    def client(self) -> Client:
        """A Client with this source alone, prepared."""
        own = dict.fromkeys(self._suite.secrets, SECRET) | dict(self._suite.settings)
        if self.declared.url:
            url = self.server.url + getattr(self.stand_in, "path", "")
            own |= {"url": url, "interval": 0, "timeout": 10}
        else:
            own |= self._suite.load(self.works, self.folder) or {}
        others = {name: {"enabled": False} for name in installed().sources}
        client = Client([self.declared], cache=self.caching, settings=others | {self.name: own})
        self._cleanup.enter_context(client)
        with self.expecting_success("prepare", "Give what it needs in the test class's settings."):
            client.source(self.name)
        return client

    @property
    def backend(self) -> Any:
        """The backend, prepared."""
        return self.client.source(self.name)

    def having(self, ability: type) -> Any:
        """The prepared backend, if it has the ability."""
        if not isinstance(self.declared, ability):
            pytest.skip(f"the backend does not inherit from {ability.__name__}")
        return self.backend

    @property
    def can_search(self) -> bool:
        """Whether the backend implements `fetch`."""
        return type(self.declared).fetch is not Backend.fetch

    @cached_property
    def query(self) -> Query:
        """A query for most of the works."""
        if not self.can_search:
            pytest.skip("the backend does not implement fetch")
        queries = filter(self.can_plan, (Q.title(COMMON_WORD), Q.any(COMMON_WORD)))
        for query in queries:
            return query
        fail(
            "The dialect can express no search for a word. Have its clause method render "
            "Text('title') or Text('any'), or set its `everything`."
        )

    @property
    def hits(self) -> list[Record]:
        """The works that `query` should find."""
        return [work for work in self.works if self.query.matches(work)]

    def can_plan(self, query: Query) -> bool:
        """Whether the source would take the query, and not be skipped."""
        try:
            plan(query, self.declared.dialect)
        except UnplannableError:
            return False
        except Exception as error:
            fail(
                f"The dialect raised {error!r} for {query}. "
                "Return None for what the service cannot express.",
                error,
            )
        return True

    def native(self, query: Query) -> str:
        """The native text that is sent for a query."""
        return "; ".join(str(part.query) for part in plan(query, self.declared.dialect))

    def search(self, query: Query, advice: str = "") -> Results:
        """Every hit of a search that must succeed."""
        what = f"The search {query}, sent as {self.native(query)!r},"
        return self.completed(
            what, lambda: self.client.search(query, limit=None, identifiers_only=True), advice
        )

    def completed(self, what: str, operation: Callable[[], Results], advice: str = "") -> Results:
        """The results of an operation that must succeed and be complete."""
        with self.expecting_success(what, advice):
            results = operation()
        require(results.complete, f"{what} is incomplete: {results.reports[self.name]}\n{advice}")
        return results

    def fetch(self, **changes: Any) -> Page:
        """One page of `query`, straight from the backend: the Client would hide some errors."""
        request = replace(PageRequest(self.native(self.query)), **changes)
        backend = self.backend
        with self.expecting_success(f"fetch({request})"):
            page: Page = backend.http.retrying(lambda: backend.fetch(request))
        is_page = isinstance(page, Page) and all(isinstance(r, Record) for r in page.records)
        require(is_page, f"fetch must return a Page of Records, not {page!r:.200}.")
        return page

    def fetch_all(self, **changes: Any) -> list[Record]:
        """Every page of `query`, straight from the backend."""
        records: list[Record] = []
        size, cursor = min(self.declared.page_size, 2 * len(self.works)), None
        while len(records) <= len(self.works):
            page = self.fetch(offset=len(records), size=size, cursor=cursor, **changes)
            records += page.records
            cursor = page.cursor if len(page.records) == size else None
            if not page.records or len(records) == page.total:
                break
        return records

    @cached_property
    def own_records(self) -> list[Record]:
        """Works as the source gives them."""
        if self.can_search:
            return list(self.search(self.query))
        source = self.having(LooksUp)
        ids = (identifier_of(work, source.looks_up) for work in self.works)
        with self.expecting_success("lookup"):
            return [r for ask in source.batches([*filter(None, ids)]) for r in source.lookup(ask)]

    def identifiers(self, scheme: str) -> dict[Identifier, Record]:
        """Identifiers that the source must know, each with its work."""
        records = self.works if any(work.ids(scheme) for work in self.works) else self.own_records
        if known := {i: record for record in records if (i := identifier_of(record, [scheme]))}:
            return known
        fail(
            f"looks_up names {scheme!r}, but no record has such an identifier. Map it in the "
            "backend, or add it by overriding works() in the test class."
        )

    @contextmanager
    def expecting_success(self, what: str, advice: str = "") -> Iterator[None]:
        """Turn an error of bibfed's into a failed check, which says what was tried."""
        try:
            with quietly():
                yield
        except BibfedError as error:
            fail(f"{what} failed, though the service was in order: {error}\n{advice}", error)


def identifier_of(record: Record, schemes: Collection[str]) -> Identifier | None:
    """The record's first identifier in one of the schemes, without its version."""
    found = (each for each in record.identifiers if each.scheme in schemes)
    return next((replace(each, version=None) for each in found), None)


@contextmanager
def quietly() -> Iterator[None]:
    """Silence warnings of incomplete results, as the kit reads the reports itself."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", IncompleteWarning)
        yield
