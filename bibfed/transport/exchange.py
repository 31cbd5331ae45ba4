"""One request on the wire, bounded in time and size."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import requests
import urllib3

from bibfed.errors import NetworkError, SourceError, TransientError
from bibfed.transport.activity import Activity
from bibfed.transport.errors import TooLargeError
from bibfed.transport.reply import Reply

MAX_REPLY_BYTES = 256 * 2**20
_CONNECT_SECONDS = 4.0
_STAND_IN = "http://127.0.0.1:"
# A reply earns time as it arrives; one that is slower than this runs out.
_SLOWEST_BYTES_PER_SECOND = 8_000
_UNREACHABLE = (urllib3.exceptions.ConnectTimeoutError, urllib3.exceptions.ProxyError)


@dataclass(frozen=True)
class Outgoing:
    url: str
    body: bytes | None = None
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    timeout: float | None = None


class Session(requests.Session):
    def __init__(self) -> None:
        super().__init__()
        # Otherwise an entry in ~/.netrc would replace the Authorization header.
        self.auth = lambda request: request

    def get_redirect_target(self, resp: requests.Response) -> None:
        """Leave redirects to `Http`, which rate-limits each hop and guards the credentials."""


class Exchange:
    """Runs in a thread of its own: socket timeouts alone stop neither a trickle nor a Ctrl-C."""

    def __init__(self, session: Session, outgoing: Outgoing, timeout: float) -> None:
        self._session = session
        self._outgoing = outgoing
        self._timeout = timeout
        self._deadline = time.monotonic() + timeout
        self._response: requests.Response | None = None
        self._outcome: Reply | Exception | None = None
        self._finished = threading.Event()
        self._abandoned = False
        self.answered_at: float | None = None
        """When the reply began: by then the service had certainly seen the request."""

    def run(self, activity: Activity) -> Reply:
        threading.Thread(target=self._work, daemon=True).start()
        try:
            while not self._finished.wait(0.05):
                activity.sleep(0)
                if time.monotonic() > self._deadline:
                    raise self._timed_out()
        finally:
            if not self._finished.is_set():
                self._abandon()
        if isinstance(self._outcome, Reply):
            return self._outcome
        raise self._translated(self._outcome) from None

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
            timeout=(min(_CONNECT_SECONDS, self._timeout * 0.8), self._timeout),
            stream=True,
            proxies={"no_proxy": "127.0.0.1"} if outgoing.url.startswith(_STAND_IN) else None,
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
                earned = self._deadline + len(chunk) / _SLOWEST_BYTES_PER_SECOND
                self._deadline = min(earned, time.monotonic() + self._timeout)
            return Reply(response.status_code, b"".join(chunks), headers)

    def _abandon(self) -> None:
        self._abandoned = True
        if self._response is not None:
            with suppress(ValueError, RuntimeError, OSError):
                self._response.raw.shutdown()

    def _timed_out(self) -> TransientError:
        what = "no reply came" if self._response is None else "the reply stalled"
        return TransientError(f"timed out: {what} within {self._timeout:g} s")

    def _translated(self, error: Exception | None) -> SourceError:
        host = urlsplit(self._outgoing.url).netloc.rpartition("@")[2]
        cause = getattr(error.args[0], "reason", None) if error and error.args else None
        if isinstance(error, SourceError):
            return error
        if isinstance(cause, _UNREACHABLE):
            return NetworkError(f"cannot connect to {host}")
        if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
            return self._timed_out()
        if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE" in str(error):
            return SourceError(f"the certificate of {host} could not be verified")
        if isinstance(error, ValueError):
            # Not the error's own text, which quotes the offending header.
            return SourceError("the URL or token holds characters that HTTP does not allow")
        return TransientError("the connection was dropped before the reply was complete")


def _check_size(size: int) -> None:
    if size > MAX_REPLY_BYTES:
        raise TooLargeError(f"the reply is larger than the limit of {MAX_REPLY_BYTES // 2**20} MiB")
