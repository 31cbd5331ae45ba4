"""sources."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import Any

import click

from bibfed.cli.app import plugin_commands
from bibfed.cli.connection import Connection, connection_options
from bibfed.cli.console import safe
from bibfed.cli.output import Output, exit_if_partial, output_options


@click.command()
@click.option("--check", is_flag=True, help="Ask each source how access stands (one request).")
@connection_options()
@output_options(rows=True)
def sources(check: bool, connection: Connection, output: Output) -> None:
    """List the sources: where each comes from, whether it is ready, and what it can do.

    \b
    Examples:
      bibfed sources
      bibfed sources --check --source ads
    """
    plugin_commands()  # Finds the clashes with built-in commands.
    with connection.client() as client:
        rows = client.sources(check=check)
    if output.format == "table":
        output.lines(line for row in rows for line in _block(row))
    else:
        output.rows(rows)
    exit_if_partial(not any(row["status"] == "failed" for row in rows))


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
    yield ""
