"""The top command: finds subcommands without importing them, and turns errors into exits."""

from __future__ import annotations

import atexit
import errno
import gc
import logging
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click

from bibfed._lazy import load
from bibfed._version import __version__
from bibfed.atomic import is_closed_pipe
from bibfed.cli.console import colour, note
from bibfed.errors import (
    BibfedError,
    BibfedWarning,
    DiskError,
    IncompleteWarning,
    InputError,
    suggestion,
)

_log = logging.getLogger("bibfed")
_COMMANDS = {
    "search": ("search:search", "Search several sources at once, and merge the hits."),
    "explain": ("search:explain", "Show what a query becomes for each source."),
    "citations": ("search:citations", "List the works that cite a work."),
    "references": ("search:references", "List the works that a work cites."),
    "facets": ("facets:facets", "Count a query's hits by year, author, venue ..."),
    "resolve": ("resolve:resolve", "Cross-reference arXiv ids, DOIs and bibcodes."),
    "check": ("check:check", "Compare a bibliography with the works that it names."),
    "upgrade": ("upgrade:upgrade", "Cite the published versions of a .bib file's preprints."),
    "cite": ("cite:cite", "Add to a .bib file the works that a document cites."),
    "convert": ("files:convert", "Convert bibliography files to another format."),
    "merge": ("merge:merge", "Merge bibliography files into one entry per work."),
    "sources": ("sources:sources", "List the sources, and whether each is ready."),
    "cache": ("cache:cache", "Inspect or empty the cache of replies."),
}


def plugin_commands() -> Mapping[str, Any]:
    """What plugins add. The registry reports one that takes a built-in name as an error."""
    from bibfed.plugin.registry import installed

    installed().reserve_commands(_COMMANDS)
    return installed().commands


class _App(click.Group):
    """The command group. It loads a subcommand only when that is run."""

    def main(self, *args: Any, **options: Any) -> Any:
        # On Windows click would replace `galax*` in a query by the names of matching files.
        options["windows_expand_args"] = False
        return super().main(*args, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*_COMMANDS, *plugin_commands()]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS:
            command: click.Command = load(f"bibfed.cli.{_COMMANDS[cmd_name][0]}")
            return command
        if spec := plugin_commands().get(cmd_name):
            try:
                loaded = load(spec.command)
                if not isinstance(loaded, click.Command):
                    raise TypeError(f"{spec.command} is not a click command")
            except (Exception, SystemExit) as error:
                from bibfed.plugin.registry import describe

                message = f"The plugin behind {cmd_name} failed to load: {describe(error)}"
                raise BibfedError(message) from error
            return loaded
        if ctx.resilient_parsing:
            return None
        hint = suggestion(cmd_name, self.list_commands(ctx))
        raise click.UsageError(f"No such command {cmd_name!r}.{hint}", ctx)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows = [(name, text) for name, (_, text) in _COMMANDS.items()]
        rows += [(name, spec.help) for name, spec in plugin_commands().items()]
        with formatter.section("Commands"):
            formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _signals_as_interrupts(), warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: note(
                    f"Warning: {message}", "yellow"
                )
                warnings.simplefilter("default", BibfedWarning)
                # The commands say what is missing themselves, and exit 3.
                warnings.simplefilter("ignore", IncompleteWarning)
                try:
                    return super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except BibfedError as error:
            _log.debug("%s", "".join(traceback.format_exception(error)).rstrip())
            note(f"Error: {error}", "red")
            is_misuse = isinstance(error, InputError) and not isinstance(error, DiskError)
            ctx.exit(2 if is_misuse else 1)
        except _Signalled as signalled:
            ctx.exit(128 + signalled.args[0])
        except KeyboardInterrupt:
            note("Interrupted.")
            ctx.exit(130)
        except OSError as error:
            _discard_output()
            if is_closed_pipe(error):
                ctx.exit(0)
            is_full = error.errno == errno.ENOSPC and not error.filename
            note(f"Error: {'Cannot write standard output: ' * is_full}{error}", "red")
            ctx.exit(1)


class _Signalled(KeyboardInterrupt):
    """SIGTERM or SIGHUP, raised like Ctrl-C so that half-written files are removed."""


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    def interrupt(number: int, _frame: object) -> None:
        raise _Signalled(number)

    on_main_thread = threading.current_thread() is threading.main_thread()
    known = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")]
    # A signal that is ignored, as SIGHUP is under nohup, stays ignored.
    taken = [each for each in known if on_main_thread and signal.getsignal(each) == signal.SIG_DFL]
    for each in taken:
        signal.signal(each, interrupt)
    try:
        yield
    finally:
        for each in taken:
            signal.signal(each, signal.SIG_DFL)


def _discard_output() -> None:
    """Send standard output nowhere, or Python's last flush on the way out would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _NoteHandler(logging.Handler):
    """Shows log messages on standard error, for --verbose."""

    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage(), "dim")


@click.group(cls=_App, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bibfed")
@click.option(
    "-v", "--verbose", is_flag=True, help="Log each request, and the traceback of errors."
)
def main(verbose: bool) -> None:
    """One query for arXiv, NASA ADS and more; one record per work.

    \b
    Examples:
      bibfed search --sandbox "gravitational waves"
      bibfed search 'author:Riess year:1998-2004' --output riess.bib
      bibfed resolve 1204.4485 10.1103/PhysRevLett.116.061102
      bibfed check refs.bib
      bibfed cite paper.tex

    Exit status: 0 complete, 1 failed, 2 bad usage or input, 3 partial,
    4 check or cite found something to mend.
    """
    # Records hold no cycles, and looking for some would cost a harvest a fifth of its time, half
    # of that as Python shuts down.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    click.get_current_context().color = colour()
    if verbose:
        _log.setLevel(logging.DEBUG)
        _log.handlers = [_NoteHandler()]
