"""Checks of what happens when the service fails, and of where secrets go."""

import logging
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pytest

from bibfed import AuthError, BibfedError, RateLimitError, SourceError, TransientError
from bibfed.plugin import Checks, Counts, LooksUp, PageRequest
from bibfed.testing import Request, Response
from bibfed.testing.kit.rig import SECRET, Rig, fail, quietly, require, require_same

_HTML = "<html><body><h1>Down for maintenance</h1></body></html>"
_Spoil = Callable[[Response], Response]
_FAULTS: dict[str, tuple[_Spoil, type[SourceError]]] = {
    "HTTP 400": (lambda good: Response("Bad request", 400), SourceError),
    "HTTP 401": (lambda good: Response("Unauthorized", 401), AuthError),
    "HTTP 429": (lambda good: Response("Too many requests", 429), RateLimitError),
    "HTTP 503": (lambda good: Response(_HTML, 503), TransientError),
    "a dropped connection": (lambda good: Response(delivery="drop"), TransientError),
    "a web page with status 200": (lambda good: Response(_HTML), TransientError),
    "an empty body": (lambda good: Response(""), TransientError),
    "JSON of another shape": (lambda good: Response.json({"error": "busy"}), SourceError),
    "half a body": (lambda good: replace(good, body=good.body[: len(good.body) // 2]), SourceError),
}
_ADVICE = (
    "Let the errors of self.http pass, and read a reply with reply.json(*required_keys) "
    "or raise reply.unreadable(...)."
)


class ErrorChecks:
    """The part of BackendTests for failing services and for secrets."""

    @pytest.mark.parametrize("fault", _FAULTS)
    def test_faults_are_typed_errors(self, rig: Rig, fault: str) -> None:
        """Each kind of bad reply raises its own kind of SourceError, in every method."""
        spoil, expected = _FAULTS[fault]
        server, operations = rig.server, dict(_operations(rig))
        server.app = lambda request: spoil(rig.stand_in(request))
        for name, operation in operations.items():
            try:
                result = rig.backend.http.retrying(operation)
            except expected:
                continue
            except Exception as error:
                fail(
                    f"On {fault}, {name} raised {error!r}, not {expected.__name__}. {_ADVICE}",
                    error,
                )
            fail(
                f"On {fault}, {name} returned {result!r:.100}. A failure must never look like "
                f"an answer. {_ADVICE}"
            )

    def test_a_passing_fault_loses_nothing(self, rig: Rig) -> None:
        """A search is whole after one bad reply and a retry."""
        server, query = rig.server, rig.query
        rig.declared.page_size = min(10, rig.declared.page_size)
        server.app = lambda request: (
            Response(_HTML) if len(server.requests) == 2 else rig.stand_in(request)
        )
        advice = f"bibfed calls fetch again after a TransientError: keep no state in it. {_ADVICE}"
        require_same(rig.search(query, advice), rig.hits, "A search with one bad reply", advice)

    def test_secrets_stay_secret(self, rig: Rig, caplog: pytest.LogCaptureFixture) -> None:
        """No secret reaches a message, a repr, the log or a file, even if the service echoes it."""
        rig.caching = True
        caplog.set_level(logging.DEBUG)
        server = rig.server
        shown = list(_what_a_user_sees(rig))
        if not any(SECRET in _echo(request) for request in server.requests):
            pytest.skip("the backend sends none of the settings named in `secrets`")
        files = (path for path in rig.folder.rglob("*") if path.is_file())
        stored = " ".join(path.read_bytes().decode("latin-1") for path in files)
        for status in (200, 400, 401, 503):
            server.app = partial(_echoing, status)
            shown += _what_a_user_sees(rig, number=status)
        places = {
            "a message or result": " ".join(shown),
            "the backend's repr": f"{rig.backend!r} {rig.client!r}",
            "the log": caplog.text,
            "a file, such as the cache": stored,
        }
        for place, text in places.items():
            at = text.find(SECRET)
            require(
                at < 0,
                f"The secret shows in {place}: {text[max(0, at - 80) : at + len(SECRET)]!r}. "
                "Hand it to self.http.authorize in prepare, with header= or parameter= if it is no "
                "bearer token, and use it nowhere else.",
            )


def _operations(rig: Rig) -> Iterator[tuple[str, Callable[[], object]]]:
    """Each of the backend's methods that asks the service."""
    backend = rig.backend
    if rig.can_search:
        request = PageRequest(rig.native(rig.query), size=2)
        yield "fetch", partial(backend.fetch, request)
        if isinstance(backend, Counts):
            for field in list(backend.facet_fields)[:1]:
                yield "facet", partial(backend.facet, replace(request, size=0), field, 5, 1)
    if isinstance(backend, LooksUp):
        for scheme in backend.looks_up:
            batch = next(iter(backend.batches(list(rig.identifiers(scheme))[:2])))
            yield f"lookup by {scheme}", partial(_listed, backend.lookup, batch)
    if isinstance(backend, Checks):
        yield "check", backend.check


def _listed(function: Callable[[Any], Any], argument: object) -> list[object]:
    return list(function(argument))


def _echo(request: Request) -> str:
    return f"{request.headers.get('authorization', '')} {request.target} {dict(request.headers)}"


def _echoing(status: int, request: Request) -> Response:
    """Some services quote the request in their errors."""
    return Response(_echo(request), status)


def _what_a_user_sees(rig: Rig, number: int = 1) -> Iterator[str]:
    """Results and errors as text. `number` makes the requests new to the cache."""
    client = rig.client
    calls: list[Callable[[], object]] = [lambda: client.sources(check=True)]
    if rig.can_search:
        calls.append(lambda: client.explain(rig.query))
        query = rig.query if number == 1 else rig.query & f"title:{number}"
        calls.append(lambda: [found := client.search(query), [r.to_dict() for r in found]])
    if isinstance(rig.declared, LooksUp):
        calls.append(lambda: client.resolve(rig.works[number % len(rig.works)].identifiers))
    for call in calls:
        try:
            with quietly():
                yield repr(call())
        except BibfedError as error:
            yield "".join(traceback.format_exception(error)) + repr(error)
