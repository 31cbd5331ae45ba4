"""`Http`, through which a backend sends its requests."""

from __future__ import annotations

import hashlib
import json as jsonlib
import logging
import random
import time
import warnings
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import quote, urlencode, urljoin, urlsplit

from bibfed._version import __version__
from bibfed.errors import BibfedWarning, NetworkError, SourceError, TransientError
from bibfed.settings import Settings
from bibfed.transport.activity import Activity, Attempt, current_activity, current_attempt
from bibfed.transport.errors import TooLargeError
from bibfed.transport.rate_limit import rate_limited
from bibfed.transport.reply import LONGEST_WAIT, Reply
from bibfed.transport.stores import Stores

if TYPE_CHECKING:
    from bibfed.transport.exchange import Outgoing, Session

ATTEMPTS = 5
_MAX_REDIRECTS = 5
_log = logging.getLogger("bibfed")
_T = TypeVar("_T")


@dataclass(frozen=True)
class Service:
    """A service's base URL, rate limit and timeout, as its backend declares them."""

    name: str
    url: str
    interval: float
    timeout: float


class Http:
    """Rate-limited, cached and retried requests. A failed reply raises a typed SourceError."""

    def __init__(self, published: Service, settings: Settings, stores: Stores) -> None:
        self.url = (settings.get("url") or published.url).rstrip("/")
        """The base URL in force."""
        if self.url and not _origin(self.url)[1]:
            raise settings.invalid("url", "an http or https URL")
        self.is_default = _origin(self.url)[1] == _origin(published.url)[1]
        """Whether that is the real service, not a mirror or stand-in."""
        self._name = published.name
        self._timeout = settings.number("timeout", published.timeout, minimum=0.01)
        self._timeout_chosen = settings.get("timeout") is not None
        self._interval = settings.number("interval", published.interval)
        if self.is_default and self._interval < published.interval:
            self._interval = published.interval
            message = (
                f"{settings.variable('interval')} is ignored: {published.name} allows one request "
                f"in {published.interval:g} s. Lower it only with {settings.variable('url')}."
            )
            warnings.warn(message, BibfedWarning, stacklevel=1)
        self._stores = stores
        self._token: str | None = None

    def authorize(self, token: str) -> None:
        """Send a bearer token to the base URL's host, and keep it out of everything else."""
        self._token = token.strip()

    def get(
        self,
        url: str = "",
        params: Mapping[str, Any] | None = None,
        *,
        accept: Collection[int] = (),
        cache: bool = True,
        interval: float | None = None,
        timeout: float | None = None,
    ) -> Reply:
        """GET a full URL, or a path below the base URL.

        `accept` lists error statuses to return instead of raising. `interval` gives another host
        of the service a rate limit of its own. `timeout` is for a slow endpoint; the user's
        own wins.
        """
        patience = None if self._timeout_chosen else timeout
        outgoing = replace(self._outgoing(url, params), timeout=patience)
        return self._request(outgoing, accept, cache, interval)

    def post(
        self,
        url: str,
        params: Mapping[str, Any] | None = None,
        *,
        json: Any = None,
        body: str = "",
        content_type: str = "application/json",
        accept: Collection[int] = (),
    ) -> Reply:
        """POST a request that only reads, and so may be repeated and cached."""
        outgoing = self._outgoing(url, params)
        data = (body if json is None else jsonlib.dumps(json)).encode()
        headers = {**outgoing.headers, "Content-Type": content_type}
        return self._request(replace(outgoing, body=data, headers=headers), accept, True, None)

    def retrying(
        self, operation: Callable[[], _T], on_wait: Callable[[str], None] | None = None
    ) -> _T:
        """Run requests and their parsing as a unit: again after any TransientError, and with the
        replies cached only once the unit succeeds. bibfed does this around each backend method."""
        if current_attempt.get():
            return operation()
        activity = current_activity.get() or (Activity(on_wait=on_wait) if on_wait else Activity())
        number = 0
        oversized: dict[str, Exception] = {}
        while True:
            number += 1
            attempt = Attempt(activity, number, oversized)
            scope = current_attempt.set(attempt)
            try:
                result = operation()
            except SourceError as error:
                error.args = (self.redact(str(error)),)
                if not isinstance(error, TransientError):
                    raise
                self._back_off(error, attempt)
            else:
                for commit in attempt.commits:
                    commit()
                return result
            finally:
                current_attempt.reset(scope)

    def remember(self, topic: str, text: str) -> None:
        """Keep a note on this service for as long as its replies."""
        if self.url and self._stores.caching:
            self._stores.cache.put(_key(self.url, topic.encode()), Reply(200, text.encode()))

    def recall(self, topic: str) -> str | None:
        if not self.url or not self._stores.caching or self._stores.refresh:
            return None
        note = self._stores.cache.get(_key(self.url, topic.encode()))
        return note.text if note else None

    def redact(self, text: str) -> str:
        """Text without the token, even where a message was cut in the middle of it."""
        token = self._token or ""
        for form in {token, quote(token, safe="")}:
            for length in range(len(form), max(min(len(form), 6) - 1, 0), -1):
                text = text.replace(form[:length], "[token]") if length > 3 else text
        return text

    def close(self) -> None:
        if session := self.__dict__.pop("_session", None):
            session.close()

    def __repr__(self) -> str:
        return f"<Http {self._name}>"

    @cached_property
    def _session(self) -> Session:
        from bibfed.transport.exchange import Session

        return Session()

    def _back_off(self, error: TransientError, attempt: Attempt) -> None:
        # A service that has not been reached at all is not coming back within a minute.
        unreached = isinstance(error, NetworkError) and not attempt.activity.answered
        if attempt.number >= (2 if unreached else ATTEMPTS):
            error.args = (f"{str(error).rstrip('.')} (tried {attempt.number} times)",)
            raise error
        if isinstance(error, TooLargeError):
            return
        wait = max(self._interval, 0.01) * 2**attempt.number * random.uniform(0.75, 1.25)
        wait = min(wait, 0.3 if unreached else LONGEST_WAIT / 2)
        wait = max(wait, min(error.retry_after or 0, LONGEST_WAIT))
        _log.info("%s: %s; trying again in %.1f s", self._name, error, wait)
        attempt.activity.on_wait(f"{error}; trying again in {wait:.0f} s")
        attempt.activity.sleep(wait)

    def _outgoing(self, url: str, params: Mapping[str, Any] | None) -> Outgoing:
        from bibfed.transport.exchange import Outgoing

        url = url if "://" in url[:8] else self.url + url
        if given := {name: value for name, value in (params or {}).items() if value is not None}:
            url += "?" + urlencode(given, doseq=True, safe=":/,*")
        headers = {"User-Agent": f"bibfed/{__version__}", "Accept": "*/*"}
        if self._token and _origin(url) == _origin(self.url):
            headers["Authorization"] = f"Bearer {self._token}"
        return Outgoing(url, None, headers)

    def _request(
        self, outgoing: Outgoing, accept: Collection[int], cache: bool, interval: float | None
    ) -> Reply:
        attempt = current_attempt.get()
        if attempt is None:
            # Nothing will vouch for this reply, so it is not cached.
            return self.retrying(partial(self._request, outgoing, accept, False, interval))
        stores, activity = self._stores, attempt.activity
        cache = cache and stores.caching
        key = _key(outgoing.url, outgoing.body or b"")
        fresh = attempt.number > 1 or stores.refresh or (activity.refresh and not stores.offline)
        if cache and not fresh and (reply := stores.cache.get(key)):
            _log.debug("%s: from the cache: %s", self._name, self.redact(outgoing.url))
            activity.cached += 1
            return reply
        if stores.offline:
            raise SourceError("this is not in the cache, and bibfed was told to stay offline")
        if earlier := attempt.oversized.get(key):
            raise SourceError(str(earlier)) from earlier
        try:
            reply = self._follow(outgoing, activity, interval)
        except TooLargeError as error:
            attempt.oversized[key] = error
            raise
        if not 200 <= reply.status < 300 and reply.status not in accept:
            raise reply.error()
        if cache and not (
            self._token and len(self._token) > 7 and self._token.encode() in reply.body
        ):
            attempt.commits.append(partial(stores.cache.put, key, reply))
        return reply

    def _follow(self, outgoing: Outgoing, activity: Activity, interval: float | None) -> Reply:
        for _ in range(_MAX_REDIRECTS + 1):
            reply = self._send(outgoing, activity, interval)
            if reply.status not in (301, 302, 303, 307, 308) or "location" not in reply.headers:
                return reply
            target = reply.headers["location"]
            with suppress(ValueError):
                target = urljoin(outgoing.url, target)
            if "Authorization" in outgoing.headers and _origin(target) != _origin(outgoing.url):
                raise SourceError(
                    f"the service redirects to {target.partition('?')[0]}, and a token is not "
                    f"sent to another host. If you trust it, set BIBFED_{self._name.upper()}_URL",
                    status=reply.status,
                )
            outgoing = replace(outgoing, url=target)
        raise SourceError(f"the service redirected more than {_MAX_REDIRECTS} times")

    def _send(self, outgoing: Outgoing, activity: Activity, interval: float | None) -> Reply:
        from bibfed.transport.exchange import Exchange

        limit = self._name if self.is_default else f"{self._name}@{_origin(self.url)[1:]}"
        if interval is None or not self.is_default:
            interval = self._interval
        else:
            limit = f"{limit}@{_origin(outgoing.url)[1]}"
        activity.sleep(0)
        session = self._session
        with rate_limited(self._stores.limits, limit, interval, activity) as permit:
            _log.debug("%s: asking %s", self._name, self.redact(outgoing.url))
            exchange = Exchange(session, outgoing, outgoing.timeout or self._timeout)
            activity.sent += 1
            try:
                reply = exchange.run(activity)
            except NetworkError:
                permit.counts_from = time.time() - interval  # The service saw nothing.
                raise
            activity.answered = True
            permit.counts_from = exchange.answered_at
            if reply.status >= 400 and interval < (wait := reply.retry_after or 0) <= LONGEST_WAIT:
                permit.counts_from = time.time() + wait - interval
            return reply


def _key(url: str, body: bytes) -> str:
    return hashlib.sha256(url.encode() + b"\n" + body).hexdigest()


def _origin(url: str) -> tuple[str, str | None, int | None]:
    """Scheme, host and port. The host is None for what is no web address."""
    try:
        parts = urlsplit(url)
        return (
            parts.scheme,
            parts.hostname if parts.scheme in ("http", "https") else None,
            parts.port,
        )
    except ValueError:
        return "", None, None
