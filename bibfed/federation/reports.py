"""What each source did for a job, and the warning or error that follows if one fell short."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeVar

from bibfed.errors import BibfedError, IncompleteError, IncompleteWarning, NetworkError, SourceError
from bibfed.federation.sources import ActiveSource, Progress, plugin_error
from bibfed.transport.activity import Activity, Cancelled, current_activity
from bibfed.transport.errors import ProxyError

_T = TypeVar("_T")

Status = Literal["complete", "partial", "skipped", "failed"]
NO_NETWORK = "Is the network down? --sandbox (in Python, sandbox=True) needs none."


@dataclass(frozen=True)
class Report:
    """One source's part in a result.

    Attributes:
        source: The source's name.
        status: `complete`: it gave all that was asked. `partial`: it gave some. `failed`: it gave
            nothing. `skipped`: it was not asked.
        query: The native query.
        total: The service's count of hits for it, before any local check.
        fetched: How many records came.
        discarded: How many of those failed the local check.
        requests: How many requests went out, retries included.
        from_cache: Whether every reply came from the cache.
        error: Why the status is not `complete`.
        notes: Anything else that the user should know.
    """

    source: str
    status: Status
    query: str | None = None
    total: int | None = None
    fetched: int = 0
    discarded: int = 0
    requests: int = 0
    from_cache: bool = False
    error: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def fell_short(self) -> bool:
        """Whether the status is `partial` or `failed`."""
        return self.status in ("partial", "failed")

    def __str__(self) -> str:
        if self.status in ("skipped", "failed"):
            return f"{self.source} {self.status}: {self.error}"
        count = f"{self.fetched:,}" + ("" if self.total is None else f" of {self.total:,}")
        if self.status == "partial":
            return f"{self.source} partial, {count} fetched: {self.error}"
        checked = f", {self.discarded:,} failed the local check" if self.discarded else ""
        return f"{self.source}: {count}{checked}{' (cached)' if self.from_cache else ''}"


class _CallbackError(BaseException):
    """Carries an error of the user's progress callback past a plugin's `except Exception`."""


class ReportBuilder:
    """Collects one source's counts, notes and first error while a job runs."""

    def __init__(self, source: ActiveSource) -> None:
        self.source = source
        self.activity = Activity(on_wait=self.report_progress)
        self.query: str | None = None
        self.total: int | None = None
        self.goal: int | None = None
        """How many hits or identifiers the job wants of this source."""
        self.fetched = self.discarded = self.looked_up = 0
        self.answered = False
        """Whether any call of the backend succeeded, which tells `partial` from `failed`."""
        self.skipped = source.unready
        self.error: BibfedError | None = None
        self.notes: list[str] = []
        if source.broken:
            # A new error for each job, because raising one rewrites its message.
            self.error = SourceError(str(source.broken))
            self.error.__cause__ = source.broken.__cause__

    @property
    def usable(self) -> bool:
        return not (self.skipped or self.source.broken)

    def add_note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def record_error(self, error: BibfedError | str) -> None:
        self.error = self.error or (SourceError(error) if isinstance(error, str) else error)

    def report_progress(self, message: str | None = None) -> None:
        """Call the user's progress callback. Use this under `guard`."""
        if not self.source.on_progress:
            return
        total = min((end for end in (self.total, self.goal) if end is not None), default=None)
        done = self.looked_up or self.fetched - self.discarded
        try:
            self.source.on_progress(Progress(self.source.name, done, total, message))
        except BaseException as error:
            raise _CallbackError(error) from None

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Run a backend's code. Whatever it raises becomes this report's error."""
        with self._catching(self.record_error):
            yield

    def attempt(self, call: Callable[[], _T]) -> _T | BibfedError:
        """As `guard`, but an error is returned, for the caller to decide whether it counts."""
        errors: list[BibfedError] = []
        with self._catching(errors.append):
            return call()
        return errors[0]

    @contextmanager
    def _catching(self, on_error: Callable[[BibfedError], None]) -> Iterator[None]:
        self.source.require_open()
        scope = current_activity.set(self.activity)
        try:
            yield
        except _CallbackError as carrier:
            (error,) = carrier.args
            raise error from error.__cause__
        except (Cancelled, KeyboardInterrupt):
            raise
        except BibfedError as error:
            on_error(error)
        except BaseException as cause:
            on_error(plugin_error(self.source.backend, "raised", cause))
        finally:
            current_activity.reset(scope)
        self.source.require_open()

    def build(self) -> Report:
        status: Status = "skipped" if self.skipped else "complete"
        if self.error:
            status = "partial" if self.answered else "failed"
        return Report(
            self.source.name,
            status,
            query=self.query,
            total=self.total,
            fetched=self.fetched,
            discarded=self.discarded,
            requests=self.activity.sent,
            from_cache=self.activity.cached > 0 and not self.activity.sent,
            error=str(self.error) if self.error else self.skipped,
            notes=tuple(self.notes),
        )


def reports_of(builders: Iterable[ReportBuilder]) -> dict[str, Report]:
    return {builder.source.name: builder.build() for builder in builders}


def joined_reports(first: Mapping[str, Report], second: Mapping[str, Report]) -> dict[str, Report]:
    """One report for each source, of its part in two steps of a job."""
    reports = {**first, **second}
    for name in first.keys() & second.keys():
        one, other = first[name], second[name]
        reports[name] = replace(
            one,
            status=one.status if other.status in (one.status, "skipped") else "partial",
            fetched=one.fetched + other.fetched,
            requests=one.requests + other.requests,
            from_cache=one.from_cache and not other.requests,
            error=one.error or other.error,
        )
    return reports


def raise_if_all_failed(builders: Iterable[ReportBuilder]) -> None:
    """Raise if no source that was asked gave anything, so that this cannot pass for "no hits"."""
    asked = [builder for builder in builders if not builder.skipped]
    errors = [builder.error for builder in asked if builder.error and not builder.answered]
    if not errors or len(errors) < len(asked):
        return
    message = "; ".join(str(builder.build()).rstrip(".") for builder in asked) + "."
    cause = errors[0] if len(errors) == 1 else ExceptionGroup("every source failed", errors)
    if all(isinstance(error, NetworkError) for error in errors):
        hint = f" {NO_NETWORK}" if suggest_no_network(errors) else ""
        raise NetworkError(message + hint) from cause
    if len(errors) > 1:
        raise SourceError(message) from cause
    # A lone error keeps its type and attributes, such as QuotaError's `resets_at`.
    errors[0].args = (message,)
    raise errors[0]


def suggest_no_network(errors: Sequence[BibfedError | None]) -> bool:
    """Whether no connection was made at all. A proxy's error names its own way out."""
    unreached = (isinstance(e, NetworkError) and not isinstance(e, ProxyError) for e in errors)
    return bool(errors) and all(unreached)


def is_refusal(error: BaseException | None) -> bool:
    """Whether a service turned down one search, as opposed to an outage that would fail any."""
    return getattr(error, "status", None) in (400, 500)


def errors_in(reports: Iterable[Report]) -> list[str]:
    return [str(report) for report in reports if report.fell_short]


def warn_incomplete(errors: list[str], *, strict: bool, results: object) -> None:
    """If there are errors, warn that the results are incomplete; or with `strict`, raise."""
    if not errors:
        return
    message = "The results are incomplete: " + "; ".join(errors)
    if strict:
        raise IncompleteError(message, results=results)
    warn(message, IncompleteWarning)


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the caller's line, and every time: Python would show a repeat only once."""
    import inspect

    frame = inspect.currentframe()
    package = f"{Path(__file__).parents[1]}{os.sep}"
    while frame and frame.f_back and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
    filename, line = (frame.f_code.co_filename, frame.f_lineno) if frame else ("bibfed", 0)
    warnings.warn_explicit(message, category, filename, line)
