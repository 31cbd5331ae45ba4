"""One request and its reply, bounded in time and size."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import requests
import urllib3
from requests.exceptions import InvalidSchema

from bibfed.errors import SourceError, TransientError
from bibfed.transport.activity import POLL_SECONDS, Sleep
from bibfed.transport.diagnosis import diagnose
from bibfed.transport.errors import TooLargeError
from bibfed.transport.reply import Reply

MAX_REPLY_BYTES = 256 * 2**20
_CONNECT_SECONDS = 4.0
# Each chunk of a reply extends its deadline. A reply that is slower than this times out.
_SLOWEST_BYTES_PER_SECOND = 8_000


@dataclass(frozen=True)
class Outgoing:
    """A request to send: a POST if it has a body, else a GET. Its URL holds no login."""

    url: str
    body: bytes | None = None
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    authorization: str | None = field(default=None, repr=False)

    def authorize(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        """As requests' `auth`, this also keeps it from putting a .netrc login over the token."""
        if self.authorization:
            request.headers["Authorization"] = self.authorization
        return request


class Session(requests.Session):
    """A connection pool that follows no redirect."""

    def get_redirect_target(self, resp: requests.Response) -> None:
        """Leave redirects to `Http`, which rate-limits each hop and guards the credentials."""


class Exchange:
    """Sends one request from a thread of its own.

    A socket timeout alone would end neither a trickling reply nor a job that was stopped.
    """

    def __init__(self, session: Session, outgoing: Outgoing, timeout: float) -> None:
        self._session = session
        self._outgoing = outgoing
        self._timeout = timeout
        self._deadline = time.monotonic() + timeout
        # The sandbox's stand-ins must be reached whatever proxy the user has.
        self._no_proxy = "127.0.0.1" if outgoing.url.startswith("http://127.0.0.1:") else None
        self._response: requests.Response | None = None
        self._outcome: Reply | Exception = self._timed_out()
        self._finished = threading.Event()
        self._abandoned = False
        self.answered_at: float | None = None
        """When the reply began: by then the service had certainly seen the request."""

    def run(self, sleep: Sleep) -> Reply:
        """The reply, whatever its status, or a SourceError. If `sleep` raises, it is abandoned."""
        threading.Thread(target=self._work, daemon=True).start()
        try:
            while not self._finished.wait(POLL_SECONDS):
                sleep(0)
                if time.monotonic() > self._deadline:
                    raise self._timed_out()
        finally:
            if not self._finished.is_set():
                self._abandon()
        outcome = self._outcome
        if isinstance(outcome, Reply):
            return outcome
        if isinstance(outcome, SourceError):
            raise outcome
        # An error about a malformed URL or header quotes it, in a spelling that redaction may miss.
        quotes = isinstance(outcome, ValueError) and not isinstance(outcome, InvalidSchema)
        raise self._translated(outcome) from (None if quotes else outcome)

    def _work(self) -> None:
        try:
            self._outcome = self._receive()
        except Exception as error:
            self._outcome = error
        finally:
            self._finished.set()

    def _receive(self) -> Reply:
        outgoing = self._outgoing
        with self._session.request(
            "GET" if outgoing.body is None else "POST",
            outgoing.url,
            data=outgoing.body,
            headers=dict(outgoing.headers),
            auth=outgoing.authorize,
            timeout=(min(_CONNECT_SECONDS, self._timeout * 0.8), self._timeout),
            stream=True,
            proxies={"no_proxy": self._no_proxy} if self._no_proxy else None,
        ) as response:
            self._response, self.answered_at = response, time.time()
            self._deadline = time.monotonic() + self._timeout
            headers = {name.lower(): value for name, value in response.headers.items()}
            declared = headers.get("content-length", "")
            _check_size(int(declared) if declared.isdecimal() else 0)
            chunks, size = [], 0
            while not self._abandoned and (chunk := response.raw.read1(2**18, decode_content=True)):
                chunks.append(chunk)
                size += len(chunk)
                _check_size(size)
                extended = self._deadline + len(chunk) / _SLOWEST_BYTES_PER_SECOND
                self._deadline = min(extended, time.monotonic() + self._timeout)
            return Reply(response.status_code, b"".join(chunks), headers)

    def _abandon(self) -> None:
        self._abandoned = True
        if self._response is not None:
            with suppress(ValueError, RuntimeError, OSError):
                self._response.raw.shutdown()

    def _timed_out(self) -> TransientError:
        what = "no reply came" if self._response is None else "the reply stalled"
        return TransientError(f"timed out: {what} within {self._timeout:g} s")

    def _translated(self, error: Exception) -> SourceError:
        url = self._outgoing.url
        proxy = requests.utils.select_proxy(
            url, requests.utils.get_environ_proxies(url, self._no_proxy)
        )
        if found := diagnose(error, url, proxy):
            return found
        if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
            return self._timed_out()
        return TransientError("the connection was dropped before the reply was complete")


def _check_size(size: int) -> None:
    if size > MAX_REPLY_BYTES:
        raise TooLargeError(f"the reply is larger than the limit of {MAX_REPLY_BYTES // 2**20} MiB")
