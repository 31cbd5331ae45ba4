"""Every error and warning that bibfed raises.

BibfedError
├── InputError            what the caller gave is wrong (the command exits 2)
│   ├── QueryError
│   ├── IdentifierError
│   ├── FormatError
│   ├── SettingsError
│   └── DiskError         (private; the command exits 1)
├── SourceError           a source failed
│   ├── TransientError    worth another try
│   │   ├── RateLimitError
│   │   └── NetworkError
│   ├── AuthError
│   └── QuotaError
├── NotFoundError
├── AmbiguousError
└── IncompleteError       partial results under strict=True
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Sequence
    from datetime import datetime


class BibfedError(Exception):
    """The base of every error that bibfed raises."""


class InputError(BibfedError, ValueError):
    """An argument, query, file or setting is wrong."""


class QueryError(InputError):
    """A query cannot be understood. For query text, `position` is the offset of the error."""

    def __init__(self, message: str, *, text: str = "", position: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.text = text
        self.position = position

    def __str__(self) -> str:
        if self.position is None:
            return self.message
        start = max(0, self.position - 50)
        excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : start + 74])
        caret = " " * (self.position - start) + "^"
        return f"{self.message} (column {self.position + 1})\n  {excerpt}\n  {caret}"


class IdentifierError(InputError):
    """Text is not a possible identifier."""


class FormatError(InputError):
    """A file or stored record cannot be read or written."""


class SettingsError(InputError):
    """A setting or the choice of sources is wrong."""


class DiskError(InputError):
    """A file cannot be written because its disk is full or failing."""


class SourceError(BibfedError):
    """A source did not answer. `status` is the HTTP status, if there was one."""

    def __init__(self, message: str, *, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class TransientError(SourceError):
    """An error that may pass. A backend raises it to have the request tried again."""

    def __init__(
        self, message: str, *, status: int | None = None, retry_after: float | None = None
    ) -> None:
        super().__init__(message, status=status)
        self.retry_after = retry_after


class RateLimitError(TransientError):
    """The service is throttling requests."""


class NetworkError(TransientError):
    """No connection could be made."""


class AuthError(SourceError):
    """The service refused the credentials."""


class QuotaError(SourceError):
    """The service will not answer before `resets_at`, which is too far off to wait for."""

    def __init__(
        self, message: str, *, status: int | None = None, resets_at: datetime | None = None
    ) -> None:
        super().__init__(message, status=status)
        self.resets_at = resets_at


class NotFoundError(BibfedError, LookupError):
    """The sources answered, and none has what was asked for."""


class AmbiguousError(BibfedError, LookupError):
    """An identifier belongs to several works, given in `candidates`."""

    def __init__(self, message: str, *, candidates: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.candidates = tuple(candidates)


class IncompleteError(BibfedError):
    """Something is missing and `strict=True` was asked. `results` holds what did arrive."""

    def __init__(self, message: str, *, results: Any = None) -> None:
        super().__init__(message)
        self.results = results


class BibfedWarning(UserWarning):
    """Something went wrong that did not stop the work."""


class IncompleteWarning(BibfedWarning):
    """A result lacks part of what was asked for."""


def suggestion(word: str, choices: Sequence[str], *, cutoff: float = 0.6) -> str:
    """A ' Did you mean ...?' to end a message with, or nothing if no choice is close.

    `cutoff` is the least similarity that counts as close, from 0 to 1.
    """
    from difflib import get_close_matches

    spelling = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), spelling, n=1, cutoff=cutoff)
    return f" Did you mean {spelling[close[0]]!r}?" if close else ""
