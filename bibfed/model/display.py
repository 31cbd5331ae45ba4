"""Records as short text, as HTML and as a data frame."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from bibfed.errors import SettingsError
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record

if TYPE_CHECKING:
    from pandas import DataFrame

SHOWN_IN_NOTEBOOK = 50
_PLAIN_COLUMNS = (
    "year type venue volume issue pages journal_ref arxiv doi bibcode primary_category refereed "
    "citation_count url pdf_url abstract"
).split()


def byline(record: Record) -> str:
    """`Riess`, `Penzias & Wilson` or `Abbott et al.`."""
    names = [author.family for author in record.authors[:3]]
    if names and record.authors[0].is_collaboration:
        return names[0]
    if len(names) > 2 or (names and record.more_authors):
        return f"{names[0]} et al."
    return " & ".join(names)


def citation(record: Record) -> str:
    """The journal, volume and first page, as far as they are known."""
    if not record.venue or record.type == "preprint":
        return record.journal_ref or record.primary_category or ""
    place = ", ".join(filter(None, (record.volume, (record.pages or "").split("-")[0])))
    return f"{record.venue} {place}".strip()


def preferred_identifiers(record: Record) -> list[Identifier]:
    """The first identifier of each scheme, without version."""
    first = {each.scheme: each.value for each in reversed(record.identifiers)}
    return [Identifier(scheme, value) for scheme, value in reversed(first.items())]


def shorten(text: str, width: int) -> str:
    """The text, cut to `width` characters with an ellipsis if it is longer."""
    return text if len(text) <= width else text[: width - 1] + "…"


def escape(text: str) -> str:
    """Text as HTML, with blanks for control characters and direction marks."""
    return html.escape(text if text.isprintable() else printable(text))


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)


def html_cells(record: Record | None) -> list[str]:
    """A record's title, authors, year, identifiers and sources as HTML; blanks for no record."""
    if record is None:
        return ["", "", "", "", ""]
    identifiers = "<br>".join(_link(each.value, each.url) for each in preferred_identifiers(record))
    title = _link(record.title or "(no title)", record.url)
    title += "".join(f" <b>[{escape(notice.kind)}]</b>" for notice in record.notices)
    year, sources = str(record.year or ""), ", ".join(record.sources or record.keys)
    return [title, escape(byline(record)), year, identifiers, escape(sources)]


def html_table(
    rows: Iterable[Sequence[str]], footer: Iterable[str], lead: Sequence[str] = ()
) -> str:
    """A table of numbered rows, each with the cells of the `lead` columns and of `html_cells`.

    The cells are HTML already. The headings in `lead` and the lines of `footer` are plain text.
    """
    head = ("", *lead, "Title", "Authors", "Year", "Identifiers", "From")
    rows = ([str(index), *row] for index, row in enumerate(rows))
    style = ' style="text-align:left;vertical-align:top"'
    lines = ["".join(f"<th{style}>{escape(name)}</th>" for name in head)]
    lines += ["".join(f"<td{style}>{cell}</td>" for cell in row) for row in rows]
    table = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<table>{table}</table><p><small>{'<br>'.join(map(escape, footer))}</small></p>"


def _link(text: str, url: str | None) -> str:
    if not url or not url.startswith(("https://", "http://")):
        return escape(text)
    return f'<a href="{escape(url)}">{escape(text)}</a>'


def data_frame(records: Sequence[Record]) -> DataFrame:
    """A table with a row per record. pandas is optional, so it is imported only here."""
    try:
        import pandas
    except ImportError as error:
        raise SettingsError(
            "to_pandas needs pandas: install it, or bibfed's pandas extra."
        ) from error
    columns: dict[str, list[Any]] = {
        "title": [record.title for record in records],
        "authors": [[author.name for author in record.authors] for record in records],
        "date": [str(record.date) if record.date else None for record in records],
        **{name: [getattr(record, name) for record in records] for name in _PLAIN_COLUMNS},
        **{
            name: [list(getattr(record, name)) for record in records]
            for name in ("categories", "keywords", "sources")
        },
    }
    types = {"year": "Int64", "citation_count": "Int64", "refereed": "boolean"}
    return pandas.DataFrame(columns).astype(types)
