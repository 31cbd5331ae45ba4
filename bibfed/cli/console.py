"""Talking to the terminal: notes and progress on standard error, colour and completion."""

from __future__ import annotations

import os
import re
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

# Control characters could move the cursor, and direction marks reorder what is shown.
_UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_QUIET_SECONDS = 0.5

Update = Callable[[str, int, int | None, str | None], None]


def safe(text: object) -> str:
    """Text that a terminal will only display."""
    return _UNSAFE.sub(" ", str(text))


def colour() -> bool | None:
    """For `click.echo`: False if the user wants no colour, or else None, for terminals only."""
    return False if os.environ.get("NO_COLOR") or _is_dumb_terminal() else None


def _is_dumb_terminal() -> bool:
    return os.environ.get("TERM") == "dumb"


def is_quiet() -> bool:
    """Whether the running command was given --quiet."""
    context = click.get_current_context(silent=True)
    return bool(context and context.meta.get("bibfed.quiet"))


def note(text: object, style: str | None = None) -> None:
    """Write a line to standard error. `style` is a colour, or "dim" for what --quiet leaves out."""
    if style == "dim" and is_quiet():
        return
    styled = click.style(
        safe(text), dim=style == "dim" or None, fg=None if style == "dim" else style
    )
    click.echo(styled if style else safe(text), file=sys.stderr, color=colour())


@contextmanager
def progress_bar() -> Iterator[Update]:
    """Gives `update(label, done, total, message)`, which keeps a bar per label.

    Bars appear on a terminal, once the work proves slow. Elsewhere only messages are written.
    """
    if not sys.stderr.isatty() or _is_dumb_terminal():
        yield lambda label, _done, _total, message: note(f"{label}: {message}") if message else None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    bars = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(20),
        TextColumn("{task.fields[count]}", markup=False),
        TimeElapsedColumn(),
        TextColumn("{task.fields[message]}", style="yellow", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    tasks: dict[str, Any] = {}
    lock = threading.Lock()

    def update(label: str, done: int, total: int | None, message: str | None = None) -> None:
        count = f"{done:,}/{total:,}" if total else f"{done:,}"
        fields: dict[str, Any] = {"count": count, "message": safe(message or "")[-60:]}
        with lock:
            if label not in tasks:
                tasks[label] = bars.add_task(safe(label), total=None, **fields)
            bars.update(tasks[label], completed=done, total=total, **fields)

    timer = threading.Timer(_QUIET_SECONDS, bars.start)
    timer.daemon = True
    with ExitStack() as cleanup:
        cleanup.callback(lambda: bars.stop() if bars.live.is_started else None)
        cleanup.callback(timer.join)
        cleanup.callback(timer.cancel)
        timer.start()
        yield update


def counted(count: int, noun: str) -> str:
    """`1 work`, or `1,200 works`."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def completer(
    names: Callable[[], Iterable[str]],
) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Shell completion of an option's value from some names, also after a comma."""

    def complete(_context: click.Context, _parameter: click.Parameter, typed: str) -> list[str]:
        before, comma, last = typed.rpartition(",")
        return [before + comma + name for name in names() if name.startswith(last)]

    return complete
