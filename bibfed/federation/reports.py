"""What each source did, and what follows when one fell short."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from bibfed.errors import (
    BibfedError,
    IncompleteError,
    IncompleteWarning,
    NetworkError,
    SourceError,
)
from bibfed.federation.sources import ActiveSource
from bibfed.plugin.registry import describe
from bibfed.transport.activity import Activity, current_activity

Status = Literal["complete", "partial", "skipped", "failed"]
_log = logging.getLogger("bibfed")


@dataclass(frozen=True)
class Report:
    """One source's part in a result.

    `complete`: it gave all that was asked. `partial`: it gave some. `failed`: it gave nothing.
    `skipped`: it was not asked. `error` says why for the last three.
    """

    source: str
    status: Status
    query: str | None = None
    """The native query."""
    total: int | None = None
    """The service's count of hits for it, before any local check."""
    fetched: int = 0
    discarded: int = 0
    """How many of the fetched records failed the local check."""
    requests: int = 0
    """How many requests went out, retries included."""
    from_cache: bool = False
    """Whether every reply came from the cache."""
    error: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def fell_short(self) -> bool:
        return self.status in ("partial", "failed")

    def __str__(self) -> str:
        if self.status in ("skipped", "failed"):
            return f"{self.source} {self.status}: {self.error}"
        count = f"{self.fetched:,}" + ("" if self.total is None else f" of {self.total:,}")
        if self.status == "partial":
            return f"{self.source} partial, {count} fetched: {self.error}"
        checked = f", {self.discarded:,} failed the local check" if self.discarded else ""
        return f"{self.source}: {count}{checked}{' (cached)' if self.from_cache else ''}"


@dataclass(frozen=True)
class Progress:
    """How far a source has got. `message` explains a wait."""

    source: str
    done: int
    total: int | None
    message: str | None = None


OnProgress = Callable[[Progress], None]


@dataclass
class ReportBuilder:
    """A Report in the making."""

    member: ActiveSource
    on_progress: OnProgress | None = None
    query: str | None = None
    total: int | None = None
    goal: int | None = None
    fetched: int = 0
    discarded: int = 0
    looked_up: int = 0
    skipped: str | None = None
    error: BibfedError | None = None
    worked: bool = False
    notes: list[str] = field(default_factory=list)
    activity: Activity = field(default_factory=Activity)

    def __post_init__(self) -> None:
        self.activity.on_wait = self.report_progress
        self.skipped = self.member.unready
        if self.member.broken:
            self.error = SourceError(self.member.broken)

    @property
    def usable(self) -> bool:
        return not (self.skipped or self.member.broken)

    def report_progress(self, message: str | None = None) -> None:
        if self.on_progress:
            ends = [end for end in (self.total, self.goal) if end is not None]
            done = self.looked_up or self.fetched - self.discarded
            self.on_progress(Progress(self.member.name, done, min(ends, default=None), message))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def record_error(self, error: BibfedError | str) -> None:
        self.error = self.error or (SourceError(error) if isinstance(error, str) else error)

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Run a backend's code. Whatever it raises ends up in this report and nowhere else."""
        scope = current_activity.set(self.activity)
        try:
            yield
        except BibfedError as error:
            self.record_error(error)
        except (Exception, SystemExit) as error:
            redact = self.member.backend.http.redact
            _log.debug("%s raised %s", self.member.name, redact(describe(error)))
            self.record_error(f"its plugin raised {redact(describe(error))}")
        finally:
            current_activity.reset(scope)

    def build(self) -> Report:
        status: Status = "skipped" if self.skipped else "complete"
        if self.error:
            status = "partial" if self.worked else "failed"
        return Report(
            self.member.name,
            status,
            self.query,
            self.total,
            self.fetched,
            self.discarded,
            self.activity.sent,
            self.activity.cached > 0 and not self.activity.sent,
            str(self.error) if self.error else self.skipped,
            tuple(self.notes),
        )


def reports_of(builders: Iterable[ReportBuilder]) -> dict[str, Report]:
    return {report.member.name: report.build() for report in builders}


def raise_if_all_failed(builders: Iterable[ReportBuilder]) -> None:
    asked = [report for report in builders if not report.skipped]
    errors = [report.error for report in asked if report.error and not report.worked]
    if not errors or len(errors) < len(asked):
        return
    message = "; ".join(str(report.build()).rstrip(".") for report in asked) + "."
    if all(isinstance(error, NetworkError) for error in errors):
        raise NetworkError(f"{message} {NO_NETWORK}")
    if len(errors) > 1:
        raise SourceError(message)
    errors[0].args = (message,)
    raise errors[0]


NO_NETWORK = "Is the network down? --sandbox (in Python, sandbox=True) needs none."


def warn_incomplete(shortfalls: list[str], *, strict: bool, results: Any) -> None:
    """Warn, or raise if strict, that something is missing."""
    if not shortfalls:
        return
    message = "The results are incomplete: " + "; ".join(shortfalls)
    if strict:
        raise IncompleteError(message, results=results)
    warn(message, IncompleteWarning)


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the caller's line, and every time: Python would show a repeat only once."""
    import inspect

    frame = inspect.currentframe()
    package = str(Path(__file__).parent.parent / "_")[:-1]
    while frame and frame.f_back and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
    filename, line = (frame.f_code.co_filename, frame.f_lineno) if frame else ("bibfed", 0)
    warnings.warn_explicit(message, category, filename, line)
