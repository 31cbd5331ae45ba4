"""Records and rows laid out for a terminal."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

import click

from bibfed._lazy import load
from bibfed.cli.console import safe
from bibfed.model.display import byline, citation, labelled, preferred_identifiers, shorten
from bibfed.model.record import Record
from bibfed.plugin.registry import installed
from bibfed.plugin.specs import Source

_INDENT = " " * 5


def terminal_width() -> int:
    return max(40, min(shutil.get_terminal_size().columns, 120))


def record_lines(records: Iterable[Record], sorted_by: str | None = None) -> Iterator[str]:
    """A block per work. Identifiers are never broken across lines, so they can be copied."""
    width = terminal_width() - len(_INDENT)
    specs = installed().sources
    libraries = {name for name, spec in specs.items() if spec.holdings}
    for number, record in enumerate(records, 1):
        if number > 1:
            yield ""
        first, *rest = textwrap.wrap(safe(record.title or "").strip() or "(no title)", width)
        yield f"{click.style(f'{number:>3}', dim=True)}  {click.style(first, bold=True)}"
        yield from (_INDENT + click.style(line, bold=True) for line in rest)
        yield _INDENT + _details(record, width, libraries, sorted_by)
        yield from (
            _INDENT + click.style(line, fg="cyan") for line in identifier_lines(record, width)
        )
        for notice in record.notices:
            yield _INDENT + click.style(safe(f"{notice.kind} {notice.doi or ''}").strip(), fg="red")
        for snippet in _snippets(record, specs):
            yield from (_INDENT + line for line in textwrap.wrap(f"… {safe(snippet)} …", width))


def identifier_lines(record: Record, width: int) -> list[str]:
    return wrap(safe("  ".join(map(labelled, preferred_identifiers(record)))), width)


def _details(record: Record, width: int, libraries: set[str], sorted_by: str | None) -> str:
    held = "✓ " if libraries.intersection(record.sources) else ""
    origin = shorten(safe(held + " ".join(record.sources or record.keys)), width // 2)
    room = width - len(origin) - 2
    who = f"{shorten(byline(record), 36)} {record.year or ''}".strip()
    text = safe(" · ".join(filter(None, (who, citation(record)))))
    # The value sorted by is never cut. Otherwise the citation count shows where it fits.
    value = _sort_value(record, sorted_by)
    cited = _sort_value(record, "citations") if record.citation_count else None
    if not value and cited and len(text) + len(cited) + 3 <= room:
        value = cited
    ending = f" · {value}" if value else ""
    text = (shorten(text, max(1, room - len(ending))) + ending).removeprefix(" · ")
    return f"{text:<{room}}  {click.style(origin, fg='green')}" if origin else text


def _sort_value(record: Record, sort: str | None) -> str | None:
    match sort:
        case "citations" if record.citation_count is not None:
            return f"cited {record.citation_count:,}×"
        case "popularity" if record.read_count is not None:
            return f"read {record.read_count:,}×"
        case "date" if record.date and record.date.month:
            return str(record.date)[:10]
        case "updated" if record.updated:
            return f"updated {str(record.updated)[:10]}"
    return None


def _snippets(record: Record, specs: Mapping[str, Source]) -> Iterator[str]:
    for name in record.sources:
        if name in specs and specs[name].snippets:
            yield from load(specs[name].snippets)(record)


def row_lines(rows: Sequence[Sequence[str]], head: Sequence[str]) -> Iterator[str]:
    """Aligned columns, of which the last wraps."""
    cells = [[safe(cell).replace("\n", " ") for cell in row] for row in (head, *rows)]
    widths = [max(len(row[column]) for row in cells) + 2 for column in range(len(head) - 1)]
    room = max(terminal_width() - sum(widths), 24)
    for index, row in enumerate(cells if head else ()):
        start = "".join(cell.ljust(width) for cell, width in zip(row, widths, strict=False))
        first, *rest = wrap(row[-1], room) or [""]
        yield click.style((start + first).rstrip(), bold=index == 0 or None)
        yield from (" " * len(start) + line for line in rest)


def wrap(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
