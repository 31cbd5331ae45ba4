"""Records as short text and as HTML."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence

from bibfed.model.identifier import Identifier
from bibfed.model.record import Record

SHOWN_IN_NOTEBOOK = 50
_AUTHORS_SHOWN = 20
_COLUMNS = ("Title", "Authors", "Year", "Venue", "Cited", "Identifiers", "From")


def byline(record: Record) -> str:
    """`Riess`, `Penzias & Wilson` or `Abbott et al.`."""
    names = [author.family for author in record.authors[:3]]
    if names and record.authors[0].is_collaboration:
        return names[0]
    if len(names) > 2 or (names and record.more_authors):
        return f"{names[0]} et al."
    return " & ".join(names)


def author_year(record: Record) -> str:
    """`Abbott et al. 2016`."""
    return f"{byline(record)} {record.year or ''}".strip()


def headline(record: Record) -> str:
    """`Hubble 1929: A Relation between Distance and Radial Velocity`."""
    return ": ".join(filter(None, (author_year(record), record.title)))


def labelled(identifier: Identifier, *, doi: str = "") -> str:
    """An identifier without version, after its scheme unless its shape tells that."""
    labels = {"arxiv": "arXiv:", "doi": doi, "bibcode": ""}
    return labels.get(identifier.scheme, f"{identifier.scheme}:") + identifier.value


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
    """A record's cells in a table, as HTML; blanks for no record."""
    if record is None:
        return [""] * len(_COLUMNS)
    identifiers = "<br>".join(_link(each.value, each.url) for each in preferred_identifiers(record))
    title = _link(record.title or "(no title)", record.url)
    title += "".join(f" <b>[{escape(notice.kind)}]</b>" for notice in record.notices)
    year, sources = str(record.year or ""), ", ".join(record.sources or record.keys)
    cited = "" if record.citation_count is None else f"{record.citation_count:,}"
    plain = map(escape, (byline(record), year, citation(record), cited))
    return [title, *plain, identifiers, escape(sources)]


def html_record(record: Record) -> str:
    """One record as HTML: its title, then a line each for authors, venue, links and abstract."""
    title, _, year, venue, cited, identifiers, sources = html_cells(record)
    names = [author.name for author in record.authors[:_AUTHORS_SHOWN]]
    names += ["et al."] if record.more_authors or len(record.authors) > len(names) else []
    facts = [year, venue, cited and f"cited {cited}×", sources and f"from {sources}"]
    links = [*identifiers.split("<br>"), record.pdf_url and _link("PDF", record.pdf_url)]
    lines = [f"<b>{title}</b>", escape("; ".join(names))]
    lines += [" · ".join(filter(None, parts)) for parts in (facts, links)]
    abstract = f"<p>{escape(record.abstract)}</p>" if record.abstract else ""
    return f"<div><p>{'<br>'.join(filter(None, lines))}</p>{abstract}</div>"


def html_table(
    rows: Iterable[Sequence[str]], footer: Iterable[str], lead: Sequence[str] = ()
) -> str:
    """A table of numbered rows, each with the cells of the `lead` columns and of `html_cells`.

    The cells are HTML already. The headings in `lead` and the lines of `footer` are plain text.
    """
    head = ("", *lead, *_COLUMNS)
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
