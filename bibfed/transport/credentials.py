"""A source's token and passwords: which host gets them, and keeping them out of all text."""

from __future__ import annotations

import logging
import os
import re
from base64 import b64encode
from contextlib import suppress
from dataclasses import replace
from netrc import NetrcParseError, netrc
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import parse_qs, quote, unquote_to_bytes, urlencode, urlsplit

from bibfed.transport.errors import causes

if TYPE_CHECKING:
    from bibfed.transport.exchange import Outgoing

_LOGIN = re.compile(r"(?<=://)([^/?#]*)@")
_PASSWORD_IN_TEXT = re.compile(r"(://[^\s/:]*:)[^\s/]*@")
_DEFAULT_PORTS = {"http": 80, "https": 443}
# A shorter secret, or a shorter start of one, turns up in ordinary text by chance.
_SHORTEST_HIDDEN = 4
_SHORTEST_HIDDEN_START = 6
_SHORTEST_SOUGHT_IN_REPLIES = 8


class Origin(NamedTuple):
    """Where a URL leads. Credentials for one origin go to no other."""

    scheme: str
    host: str
    port: int


def origin(url: str) -> Origin | None:
    """The origin of an http or https URL, or None for anything else."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in _DEFAULT_PORTS and parts.hostname:
            return Origin(parts.scheme, parts.hostname, parts.port or _DEFAULT_PORTS[parts.scheme])
    return None


def without_login(url: str) -> str:
    """A URL without its `user:password@`."""
    login = _LOGIN.match(url, url.find("://") + 3)
    return url[: login.start()] + url[login.end() :] if login else url


class Credentials:
    """Chooses each request's credentials, and hides every secret that it has seen."""

    def __init__(self, base_url: str) -> None:
        self._base = origin(base_url)
        self._token = ""
        self._header: str | None = None
        self._parameter: str | None = None
        self._logins: dict[Origin | None, str | None] = {}
        self._secrets: dict[str, str] = {}
        """Each spelling of each secret, and the label that is shown in its place."""
        self._note_login(base_url)

    def set_token(
        self, token: str, header: str | None = None, parameter: str | None = None
    ) -> None:
        """Use a token for the base URL's origin: as a bearer, or in a header or query parameter."""
        self._token, self._header, self._parameter = token, header, parameter
        self._hide(token, "[token]")

    def sends_token_to(self, url: str) -> bool:
        """Whether a request to this URL carries the token."""
        return bool(self._token) and origin(url) == self._base

    def authorization(self, url: str) -> str | None:
        """The header for a URL: a bearer token, else a login from a URL, else one from .netrc."""
        place = origin(url)
        self._note_login(url)
        if self.sends_token_to(url) and not (self._header or self._parameter):
            return f"Bearer {self._token}"
        if place and place not in self._logins:
            login = _netrc_login(place.host)
            self._logins[place] = self._basic(*login) if login else None
        return self._logins.get(place)

    def with_key(self, outgoing: Outgoing) -> Outgoing:
        """A request with the token in its own header or parameter, if that is where it goes.

        This is done last, so that the cache and the log know only the request without it.
        """
        if not self.sends_token_to(outgoing.url):
            return outgoing
        if self._header:
            return replace(outgoing, headers={**outgoing.headers, self._header: self._token})
        parts = urlsplit(outgoing.url)
        if self._parameter and self._parameter not in parse_qs(parts.query):
            key = urlencode({self._parameter: self._token}, quote_via=quote)
            query = f"{parts.query}&{key}".removeprefix("&")
            return replace(outgoing, url=parts._replace(query=query).geturl())
        return outgoing

    def filter(self, record: logging.LogRecord) -> bool:
        """As a logging filter, redact what another library logs."""
        if (hidden := self.redact(message := record.getMessage())) != message:
            record.msg, record.args = hidden, ()
        return True

    def occur_in(self, body: bytes) -> bool:
        """Whether a reply echoes a secret, and so must not be cached."""
        secrets = (each for each in self._secrets if len(each) >= _SHORTEST_SOUGHT_IN_REPLIES)
        return any(each.encode(errors="replace") in body for each in secrets)

    def redact(self, text: str) -> str:
        """Text without secrets, whole or cut short, and without the password of any URL."""
        for secret, label in self._secrets.items():
            shortest = min(len(secret), _SHORTEST_HIDDEN_START)
            # NUL stands in for the label meanwhile, as a password may be part of the label.
            text = text.replace(label, "\0")
            for length in range(len(secret), shortest - 1, -1):
                text = text.replace(secret[:length], "\0")
            text = text.replace("\0", label)
        return _PASSWORD_IN_TEXT.sub(r"\1[password]@", text)

    def scrub(self, error: BaseException) -> None:
        """Redact an error and its causes in place, so that a printed traceback shows no secret."""
        for each in causes(error):
            if self._shows_secret(each):
                each.args = (self.redact(str(each)),)
            if notes := getattr(each, "__notes__", None):
                each.__notes__ = [self.redact(str(note)) for note in notes]
        # Some errors, such as OSError, do not make their text from `args`. They are replaced.
        for each in causes(error):
            for link in ("__cause__", "__context__"):
                if (cause := getattr(each, link)) and self._shows_secret(cause):
                    copy = Exception(self.redact(f"{type(cause).__name__}: {cause}"))
                    setattr(each, link, copy.with_traceback(cause.__traceback__))

    def _shows_secret(self, error: BaseException) -> bool:
        text = f"{error} {error!r}"
        return self.redact(text) != text

    def _note_login(self, url: str) -> None:
        if login := _LOGIN.match(url, url.find("://") + 3):
            user, _, password = login[1].partition(":")
            self._logins[origin(url)] = self._basic(*map(unquote_to_bytes, (user, password)))

    def _basic(self, user: bytes, password: bytes) -> str:
        encoded = b64encode(user + b":" + password).decode()
        self._hide(encoded, "[password]")
        # A user name without a password is how some services take a key.
        self._hide((password or user).decode(errors="replace"), "[password]")
        return f"Basic {encoded}"

    def _hide(self, secret: str, label: str) -> None:
        if len(secret) >= _SHORTEST_HIDDEN:
            spellings = (secret, quote(secret, safe="", errors="replace"), repr(secret)[1:-1])
            # A new dict, as another thread may be reading the old one.
            self._secrets = self._secrets | dict.fromkeys(spellings, label)


def _netrc_login(host: str) -> tuple[bytes, bytes] | None:
    # Not requests' own look-up, which would send the file's `default` login to every host.
    chosen = os.environ.get("NETRC")
    for name in [chosen] if chosen else ["~/.netrc", "~/_netrc"]:
        with suppress(OSError, RuntimeError, ValueError, NetrcParseError, KeyError):
            user, account, password = netrc(Path(name).expanduser()).hosts[host]
            return (user or account).encode(), password.encode()
    return None
