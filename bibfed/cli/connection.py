"""The options of commands that ask sources, and the reports that they print."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from bibfed.cli.console import completer, is_quiet, note, progress_bar

if TYPE_CHECKING:
    from bibfed.client import Client
    from bibfed.federation.reports import Report
    from bibfed.plugin.specs import Source


def _installed_sources() -> Mapping[str, Source]:
    from bibfed.plugin.registry import installed

    return installed().sources


source_option = click.option(
    "-s",
    "--source",
    "sources",
    metavar="A,B",
    multiple=True,
    help="Ask just these sources.",
    shell_complete=completer(_installed_sources),
)


@dataclass(frozen=True)
class Connection:
    """How the user wants the sources reached."""

    sources: tuple[str, ...] = ()
    sandbox: bool = False
    refresh: bool = False
    offline: bool = False
    library: str | None = None
    """A file to use in place of the user's library."""

    @contextmanager
    def client(self, *, progress: bool = True) -> Iterator[Client]:
        """A Client that shows its progress."""
        from bibfed.client import Client

        libraries = (name for name, spec in _installed_sources().items() if spec.holdings)
        with (
            progress_bar() if progress and not is_quiet() else nullcontext() as update,
            Client(
                ",".join(self.sources) if self.sources else None,
                sandbox=self.sandbox or None,
                refresh=self.refresh or None,
                offline=self.offline or None,
                progress=(lambda at: update(at.source, at.done, at.total, at.message))
                if update
                else None,
                settings={name: {"path": self.library} for name in libraries if self.library},
            ) as client,
        ):
            if client.sandbox:
                note(
                    "Sandbox: stand-ins with a small catalogue answer, not the real services.",
                    "dim",
                )
            yield client


def connection_options(
    *, sources: bool = True
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Add --source, --sandbox, --refresh and --offline, passed on as `connection`."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @click.option(
            "--sandbox", is_flag=True, help="Use built-in stand-ins: no network or token."
        )
        @click.option("--refresh", is_flag=True, help="Ask again, whatever the cache holds.")
        @click.option("--offline", is_flag=True, help="Send nothing; answer from the cache.")
        @wraps(command)
        def wrapper(*, sandbox: bool, refresh: bool, offline: bool, **rest: Any) -> Any:
            connection = Connection(rest.pop("sources", ()), sandbox, refresh, offline)
            return command(connection=connection, **rest)

        return source_option(wrapper) if sources else wrapper

    return decorate


def show_reports(reports: Mapping[str, Report], headline: str | None = None) -> None:
    """A line for all that went well, and one for each thing that the user should know."""
    fine = [str(report) for report in reports.values() if report.status == "complete"]
    if headline:
        note(f"{headline} ({'; '.join(fine)})" if fine else headline, "dim")
    for report in reports.values():
        if report.fell_short or (report.status == "skipped" and not is_quiet()):
            note(report, "red" if report.fell_short else "yellow")
        for text in () if is_quiet() else report.notes:
            note(f"{report.source}: {text}", "yellow")


def show_errors(reports: Mapping[str, Report]) -> None:
    """As `show_reports`, for just the sources that were skipped or fell short."""
    show_reports({name: each for name, each in reports.items() if each.status != "complete"})
