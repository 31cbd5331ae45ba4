"""`Http`, through which a backend sends its requests."""

from __future__ import annotations

import hashlib
import json as jsonlib
import logging
import random
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import urlencode, urljoin, urlsplit

from bibfed._version import __version__
from bibfed.errors import BibfedWarning, NetworkError, SettingsError, SourceError, TransientError
from bibfed.settings import Settings
from bibfed.transport.activity import Activity, Attempt, current_activity, current_attempt
from bibfed.transport.credentials import Credentials, origin, without_login
from bibfed.transport.errors import ProxyError, TooLargeError
from bibfed.transport.rate_limit import rate_limited
from bibfed.transport.reply import LONGEST_WAIT, Reply
from bibfed.transport.stores import Stores

if TYPE_CHECKING:
    from bibfed.transport.exchange import Outgoing, Session

ATTEMPTS = 5
_MAX_REDIRECTS = 5
_USUAL_HEADERS = {"User-Agent": f"bibfed/{__version__}", "Accept": "*/*"}
_HARMLESS_HEADERS = (*_USUAL_HEADERS, "Content-Type")
_CLOSE_POLL_SECONDS = 0.05
# urllib3 logs whole URLs here.
_URL_LOGGERS = ("urllib3.connectionpool", "urllib3.connection")
_log = logging.getLogger("bibfed")
_T = TypeVar("_T")


@dataclass(frozen=True)
class Service:
    """A service's base URL, rate limit and timeout, as its backend declares them."""

    name: str
    url: str
    interval: float
    timeout: float


@dataclass(frozen=True)
class _Options:
    """How to treat one request: the keyword arguments of `Http.get`."""

    accept: Collection[int]
    cache: bool = True
    interval: float | None = None
    timeout: float | None = None


class Http:
    """Rate-limited, cached and retried requests. A failed reply raises a typed SourceError."""

    def __init__(self, published: Service, settings: Settings, stores: Stores) -> None:
        url = (settings.get("url") or published.url).rstrip("/")
        self._origin, real = origin(url), origin(published.url)
        if url and not self._origin:
            raise _invalid_url(url, settings)
        self.url = without_login(url)
        """The base URL in force, without any `user:password@`."""
        self.is_default = (self._origin and self._origin.host) == (real and real.host)
        """Whether that is the real service, not a mirror or stand-in."""
        self._name = published.name
        self._url_variable = settings.variable("url")
        self._timeout = settings.number("timeout", published.timeout, minimum=0.01)
        self._timeout_chosen = settings.get("timeout") is not None
        self._interval = settings.number("interval", published.interval)
        if self.is_default and self._interval < published.interval:
            self._interval = published.interval
            message = (
                f"{settings.variable('interval')} is ignored: {published.name} allows one request "
                f"in {published.interval:g} s. Lower it only with {self._url_variable}."
            )
            warnings.warn(message, BibfedWarning, stacklevel=1)
        self._stores = stores
        self._credentials = Credentials(url)
        self._closed = threading.Event()

    def authorize(
        self, token: str, *, header: str | None = None, parameter: str | None = None
    ) -> None:
        """Send a token to the base URL's host, and keep it out of everything else.

        It goes as a bearer token, or as the value of a `header` such as `X-API-Key`, or of a
        query `parameter` such as `api_key`.
        """
        self._credentials.set_token(token.strip(), header, parameter)
        for name in _URL_LOGGERS if parameter else ():
            logging.getLogger(name).addFilter(self._credentials)

    def get(
        self,
        url: str = "",
        params: Mapping[str, Any] | None = None,
        *,
        headers: Mapping[str, str] | None = None,
        accept: Collection[int] = (),
        cache: bool = True,
        interval: float | None = None,
        timeout: float | None = None,
    ) -> Reply:
        """GET a full URL, or a path below the base URL.

        `headers` are added to bibfed's own; a key belongs in `authorize`. `accept` lists error
        statuses to return instead of raising. `interval` gives another host of the service a rate
        limit of its own. `timeout` is for a slow endpoint; the user's own wins.
        """
        options = _Options(accept, cache, interval, None if self._timeout_chosen else timeout)
        return self._request(self._outgoing(url, params, headers or {}), options)

    def post(
        self,
        url: str,
        params: Mapping[str, Any] | None = None,
        *,
        json: Any = None,
        body: str = "",
        content_type: str = "application/json",
        headers: Mapping[str, str] | None = None,
        accept: Collection[int] = (),
    ) -> Reply:
        """POST a request that only reads, and so may be repeated and cached."""
        outgoing = self._outgoing(url, params, {"Content-Type": content_type, **(headers or {})})
        data = (body if json is None else jsonlib.dumps(json)).encode()
        return self._request(replace(outgoing, body=data), _Options(accept))

    def retrying(
        self, operation: Callable[[], _T], on_wait: Callable[[str], None] | None = None
    ) -> _T:
        """Run requests and their parsing as a unit. bibfed does this around each backend method.

        The unit runs again after a TransientError, and its replies are cached only once it has
        succeeded. Whatever it raises passes through `log_error`. Outside a search or look-up,
        `on_wait` is told the reason for each wait.
        """
        if current_attempt.get():
            return operation()
        activity = current_activity.get() or (Activity(on_wait=on_wait) if on_wait else Activity())
        attempt = Attempt(activity)
        while True:
            scope = current_attempt.set(attempt)
            try:
                result = operation()
            except Exception as error:
                self.log_error(error)
                if not isinstance(error, TransientError) or isinstance(error, ProxyError):
                    raise
                self._back_off(error, attempt)
            else:
                for key, reply in attempt.replies.items():
                    self._stores.cache.put(key, reply)
                return result
            finally:
                current_attempt.reset(scope)
            attempt = replace(attempt, number=attempt.number + 1, replies={})

    def remember(self, topic: str, text: str) -> None:
        """Keep a note on this service for as long as its replies."""
        if self.url and self._stores.caching:
            self._stores.cache.put(_key(self.url, topic.encode()), Reply(200, text.encode()))

    def recall(self, topic: str) -> str | None:
        """The note that `remember` kept on a topic, if the cache may be read and still has it."""
        if not self.url or not self._stores.caching or self._stores.refresh:
            return None
        note = self._stores.cache.get(_key(self.url, topic.encode()))
        return note.text if note else None

    def redact(self, text: str) -> str:
        """Text without the token or a password, even where it was cut in the middle of one."""
        return self._credentials.redact(text)

    def log_error(self, error: BaseException) -> None:
        """Redact an error and its causes in place, and log their traceback at DEBUG."""
        self._credentials.scrub(error)
        if _log.isEnabledFor(logging.DEBUG):
            text = "".join(traceback.format_exception(error)).rstrip()
            _log.debug("%s: %s", self._name, self.redact(text))

    def close(self) -> None:
        """End for good: requests and waits in progress, and later ones, raise SourceError."""
        self._closed.set()
        for name in _URL_LOGGERS:
            logging.getLogger(name).removeFilter(self._credentials)
        if session := self.__dict__.get("_session"):
            session.close()

    def __repr__(self) -> str:
        return f"<Http {self._name}>"

    @cached_property
    def _session(self) -> Session:
        from bibfed.transport.exchange import Session

        return Session()

    def _sleep(self, activity: Activity, seconds: float) -> None:
        """Wait, but raise as soon as the job is stopped or this object is closed."""
        while True:
            activity.sleep(min(seconds, _CLOSE_POLL_SECONDS))
            if self._closed.is_set():
                raise SourceError("the client is closed and sends no more requests. Open a new one")
            seconds -= _CLOSE_POLL_SECONDS
            if seconds <= 0:
                return

    def _back_off(self, error: TransientError, attempt: Attempt) -> None:
        """Wait for the next attempt, or raise the error if this one was the last."""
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
        self._sleep(attempt.activity, wait)

    def _outgoing(
        self, url: str, params: Mapping[str, Any] | None, headers: Mapping[str, str]
    ) -> Outgoing:
        from bibfed.transport.exchange import Outgoing

        url = url if "://" in url[:8] else self.url + url
        if not origin(url):
            raise SourceError("the backend asked for something that is not an http or https URL")
        if given := {name: value for name, value in (params or {}).items() if value is not None}:
            url += ("&" if "?" in url else "?") + urlencode(given, doseq=True, safe=":/,*")
        headers = {**_USUAL_HEADERS, **{name.title(): value for name, value in headers.items()}}
        return Outgoing(without_login(url), None, headers, self._credentials.authorization(url))

    def _request(self, outgoing: Outgoing, options: _Options) -> Reply:
        """A reply from the cache or else from the service, or the error that it stands for."""
        attempt = current_attempt.get()
        if attempt is None:
            # Outside `retrying` nothing shows whether the reply is good, so it is not cached.
            return self.retrying(partial(self._request, outgoing, replace(options, cache=False)))
        stores, activity = self._stores, attempt.activity
        self._sleep(activity, 0)
        cache = options.cache and stores.caching
        # A header such as Accept can change the reply.
        own_headers = sorted(outgoing.headers.items() - _USUAL_HEADERS.items())
        key = _key(f"{outgoing.url} {own_headers}", outgoing.body or b"")
        # A retry passes over the cache, since a cached reply may be what made the last try fail.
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
            reply = self._follow(outgoing, options, activity)
        except TooLargeError as error:
            attempt.oversized[key] = error
            raise
        if not 200 <= reply.status < 300 and reply.status not in options.accept:
            raise reply.error()
        if cache and not self._credentials.occur_in(reply.body):
            attempt.replies[key] = reply
        return reply

    def _follow(self, outgoing: Outgoing, options: _Options, activity: Activity) -> Reply:
        """Send a request, and follow its redirects without taking credentials elsewhere."""
        for _ in range(_MAX_REDIRECTS + 1):
            reply = self._send(outgoing, options, activity)
            if reply.status not in (301, 302, 303, 307, 308) or "location" not in reply.headers:
                return reply
            target = ""
            with suppress(ValueError):
                target = without_login(urljoin(outgoing.url, reply.headers["location"]))
            if not origin(target):
                raise SourceError("the service redirects to what is not an http or https URL")
            if origin(target) != origin(outgoing.url):
                if self._credentials.sends_token_to(outgoing.url):
                    raise SourceError(
                        f"the service redirects to {target.partition('?')[0]}, and a token is not "
                        f"sent to another host. If you trust it, set {self._url_variable}",
                        status=reply.status,
                    )
                # A plugin's own header may hold a secret that bibfed does not know of.
                harmless = {n: v for n, v in outgoing.headers.items() if n in _HARMLESS_HEADERS}
                outgoing = replace(outgoing, headers=harmless, authorization=None)
            outgoing = replace(outgoing, url=target)
        raise SourceError(f"the service redirected more than {_MAX_REDIRECTS} times")

    def _send(self, outgoing: Outgoing, options: _Options, activity: Activity) -> Reply:
        """Send one request within the rate limit."""
        from bibfed.transport.exchange import Exchange

        limit, interval = self._rate_limit(outgoing.url, options.interval)
        sleep = partial(self._sleep, activity)
        with rate_limited(self._stores.limits, limit, interval, sleep) as permit:
            sleep(0)
            _log.debug("%s: asking %s", self._name, self.redact(outgoing.url))
            exchange = Exchange(
                self._session,
                self._credentials.with_key(outgoing),
                options.timeout or self._timeout,
            )
            activity.sent += 1
            try:
                reply = exchange.run(sleep)
            except NetworkError:
                permit.counts_from = time.time() - interval  # The service saw nothing.
                raise
            activity.answered = True
            permit.counts_from = exchange.answered_at
            if reply.status >= 400 and interval < (wait := reply.retry_after or 0) <= LONGEST_WAIT:
                # Retry-After holds back every thread and process, not only this request.
                permit.counts_from = time.time() + wait - interval
            return reply

    def _rate_limit(self, url: str, interval: float | None) -> tuple[str, float]:
        """The name and interval of the rate limit that a request falls under."""
        if not self.is_default:
            parts = urlsplit(self.url)
            return f"{self._name}@{parts.hostname, parts.port}", self._interval
        if interval is None:
            return self._name, self._interval
        return f"{self._name}@{urlsplit(url).hostname}", interval


def _key(url: str, body: bytes) -> str:
    # requests-cache's own keys sort parameters and JSON lists, whose order can matter.
    return hashlib.sha256(url.encode() + b"\n" + body).hexdigest()


def _invalid_url(url: str, settings: Settings) -> SettingsError:
    if "@" not in url:
        return settings.invalid("url", "an http or https URL")
    # The value is not quoted, as it may hold a password.
    return SettingsError(
        f"{settings.variable('url')} must be an http or https URL. "
        "In a password, write / as %2F, ? as %3F and # as %23."
    )
