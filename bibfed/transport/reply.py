"""A service's reply, and what a failed one means."""

from __future__ import annotations

import datetime as dt
import json
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from typing import Any, overload

from bibfed.errors import AuthError, QuotaError, RateLimitError, SourceError, TransientError
from bibfed.model.text import clean_text
from bibfed.transport.errors import ProxyError

LONGEST_WAIT = 120.0
"""The longest Retry-After that is waited for, in seconds. A longer one is a QuotaError."""


@dataclass(frozen=True)
class Reply:
    """A whole HTTP reply. Header names are in lower case."""

    status: int
    body: bytes = field(repr=False)
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def text(self) -> str:
        """The body as UTF-8, with undecodable bytes replaced."""
        return self.body.decode("utf-8", errors="replace")

    @overload
    def json(self) -> Any: ...
    @overload
    def json(self, key: str, /, *required: str) -> dict[str, Any]: ...
    def json(self, *required: str) -> Any:
        """The body as a JSON object that has the `required` keys, or a TransientError.

        If no key is required, it may also be an array.
        """
        try:
            data = json.loads(self.body)
        except (ValueError, RecursionError):
            raise self.unreadable("whole JSON") from None
        if isinstance(data, list) and not required:
            return data
        if not isinstance(data, dict) or any(data.get(key) is None for key in required):
            raise self.unreadable("the expected JSON")
        return data

    def unreadable(self, expected: str) -> TransientError:
        """The error to raise when a reply that claims success is not what it should be."""
        if re.match(rb"(?i)\s*rate (?:limit )?exceeded", self.body[:100]):
            return RateLimitError(f"rate limited: {self.message}", retry_after=self.retry_after)
        start = f"starts {self.body[:60].decode(errors='replace')!r}" if self.body else "is empty"
        return TransientError(f"the reply is not {expected}; it {start}", status=self.status)

    @property
    def message(self) -> str:
        """The service's own words, from a JSON, Atom, HTML or plain body."""
        text = self.body[:20_000].decode(errors="replace")
        try:
            text = _json_message(json.loads(text)) or text
        except (ValueError, RecursionError):
            summary = re.search(r"(?s)<summary[^>]*>(.*?)</summary>", text)
            text = (
                summary[1] if summary else re.sub(r"(?is)<(head|style|script)\b.*?</\1>", "", text)
            )
            text = re.sub(r"<[^<>]*>", " ", text)
        return (clean_text(text) or "")[:400]

    @property
    def retry_after(self) -> float | None:
        """Seconds until the service will answer again, if it said."""
        if value := self.headers.get("retry-after", "").strip():
            try:
                seconds = float(value) if value[0].isdigit() else _seconds_until(value)
                return min(max(0.0, seconds), 1e8)
            except ValueError:
                pass
        reset = self.headers.get("x-ratelimit-reset", "")
        spent = self.headers.get("x-ratelimit-remaining", "0") == "0"
        if self.status == 429 and spent and re.fullmatch(r"\d{1,10}(\.\d+)?", reset):
            # Some services send a timestamp here, others a number of seconds.
            return max(0.0, float(reset) - time.time()) if float(reset) > 1e9 else float(reset)
        return None

    def error(self) -> SourceError:
        """The error that this reply's status stands for."""
        status, wait = self.status, self.retry_after
        message = f"HTTP {status}: {self.message}".rstrip(": ")
        if status == 407:  # For an https URL, the same answer fails the connection instead.
            return ProxyError(
                "the proxy wants a valid login (HTTP 407). "
                "Put user:password@ before the host in http_proxy"
            )
        if status in (401, 403):
            return AuthError(message, status=status)
        if status not in (406, 408, 425, 429, 499) and status < 500:
            return SourceError(message, status=status)
        if wait is not None and wait > LONGEST_WAIT:
            resets = dt.datetime.fromtimestamp(round(time.time() + wait), dt.UTC)
            message = f"{message.rstrip('.')}. The limit resets at {resets:%Y-%m-%d %H:%M} UTC"
            return QuotaError(message, status=status, resets_at=resets)
        if status in (406, 429):
            return RateLimitError(f"rate limited, {message}", status=status, retry_after=wait)
        return TransientError(message, status=status, retry_after=wait)


def _seconds_until(http_date: str) -> float:
    moment = parsedate_to_datetime(http_date)
    return moment.replace(tzinfo=moment.tzinfo or dt.UTC).timestamp() - time.time()


def _json_message(data: Any) -> str:
    if isinstance(data, list):
        return " ".join(map(_json_message, data))
    if isinstance(data, dict):
        found = (_json_message(data[key]) for key in ("error", "msg", "message") if data.get(key))
        return ": ".join(dict.fromkeys(found))
    return str(data)
