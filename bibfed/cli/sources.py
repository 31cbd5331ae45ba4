"""The command sources: what is installed, and whether it works."""

from __future__ import annotations

import datetime as dt
import platform
import textwrap
from collections.abc import Iterator
from typing import Any

import click

from bibfed._version import __version__
from bibfed.cli.app import plugin_commands
from bibfed.cli.connection import Connection, connection_options
from bibfed.cli.console import safe
from bibfed.cli.output import Output, exit_if_partial, output_options

_OUTCOMES = {True: ("held", "green"), False: ("FAILED", "red"), None: ("untried", "yellow")}


@click.command()
@click.option("--check", is_flag=True, help="Ask each source how access stands (one request).")
@click.option("--deep", is_flag=True, help="Also try searches and look-ups with known answers.")
@connection_options()
@output_options(rows=True)
def sources(check: bool, deep: bool, connection: Connection, output: Output) -> None:
    """List the sources: where each comes from, whether it is ready, and what it can do.

    \b
    Examples:
      bibfed sources
      bibfed sources --check --source ads
      bibfed sources --check --deep
    """
    plugin_commands()  # Loading them lets the registry report clashes with built-in commands.
    with connection.client() as client:
        rows = client.sources(check=check, deep=deep)
    probes = [probe for row in rows for probe in row.get("probes", ())]
    if output.format == "table":
        blocks = (line for row in rows for line in _block(row))
        output.lines([*blocks, *(_probe_summary(probes, client.sandbox) if deep else ())])
    elif deep and output.format == "csv":
        listed = [{"source": row["name"], **probe} for row in rows for probe in row["probes"]]
        output.rows(listed, ("source", "form", "query", "sent", "held", "problem"))
    else:
        output.rows(rows)
    failed = any(row["status"] == "failed" for row in rows)
    exit_if_partial(not failed and all(probe["held"] for probe in probes))


def _block(row: dict[str, Any]) -> Iterator[str]:
    from bibfed.cli.tables import terminal_width

    colour = {"ready": "green", "broken": "red", "failed": "red"}.get(row["status"], "yellow")
    name, status = (
        click.style(f"{safe(row['name']):<9}", bold=True),
        click.style(row["status"], fg=colour),
    )
    yield f"{name} {status}  {click.style(safe('from ' + row['origin']), dim=True)}"
    details = {
        "": row["description"],
        "to do": row["problem"],
        "can": ", ".join(row["capabilities"]),
        "sorts": ", ".join(row["sorts"]),
        "default": ", ".join(row["default_for"]),
        "options": ", ".join(row["options"]),
        "access": "; ".join(f"{key} {value}" for key, value in (row["access"] or {}).items()),
    }
    for label, text in details.items():
        yield from textwrap.wrap(
            safe(text or ""),
            terminal_width(),
            initial_indent=f"  {label:<8}",
            subsequent_indent=" " * 10,
            break_long_words=False,
            break_on_hyphens=False,
        )
    for probe in row.get("probes", ()):
        yield from _probe_lines(probe)
    yield ""


def _probe_lines(probe: dict[str, Any]) -> Iterator[str]:
    """A line for a probe that held, and all that a bug report needs for one that did not."""
    word, colour = _OUTCOMES[probe["held"]]
    yield f"  {click.style(f'{word:<8}', fg=colour)}{safe(probe['form'])}"
    for key in ("query", "sent", "problem") if probe["held"] is False else ():
        if probe[key]:
            yield f"{'':10}{key}: {safe(probe[key])}"


def _probe_summary(probes: list[dict[str, Any]], sandbox: bool) -> Iterator[str]:
    held = sum(bool(probe["held"]) for probe in probes)
    where = " in the sandbox" if sandbox else ""
    yield f"{held} of {len(probes)} probes held{where}."
    python, today = platform.python_version(), dt.date.today()
    yield f"bibfed {__version__}, Python {python}, {platform.system()}, {today}"
