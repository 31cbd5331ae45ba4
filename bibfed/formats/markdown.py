"""Writing records as a Markdown list, for a CV or a digest."""

import re
from collections.abc import Iterable
from typing import Any, BinaryIO
from urllib.parse import quote

from bibfed.model.display import citation, labelled, preferred_identifiers, printable
from bibfed.model.record import Record

_AUTHORS_SHOWN = 10
_SPECIAL = re.compile(r"[\\`*_\[\]<>~|$@^#]|&(?=#?\w+;)")
# A formula stays one if a reader without mathematics could not take any of it for markup.
_FORMULA = re.compile(r"(\$[^\s$<>\[\]`*][^$<>\[\]`*]*(?<![\s\\])\$)")


def write(records: Iterable[Record], stream: BinaryIO, **_: Any) -> None:
    """An item per record: authors, year, linked title, venue and linked identifiers."""
    for record in records:
        stream.write(f"- {_item(record)}\n".encode(errors="replace"))


def _item(record: Record) -> str:
    names = [author.name for author in record.authors[:_AUTHORS_SHOWN]]
    more = " et al." if record.more_authors or len(record.authors) > len(names) else ""
    lead = f"{_escaped(', '.join(names))}{more} {f'({record.year})' if record.year else ''}".strip()
    parts = _FORMULA.split(" ".join(printable(record.title or "(no title)").split()))
    title = "".join(part if n % 2 else _escaped(part) for n, part in enumerate(parts))
    venue = _escaped(citation(record) if record.type != "preprint" else record.journal_ref or "")
    identifiers = (
        _link(_escaped(labelled(each, doi="doi:")), each.url)
        for each in preferred_identifiers(record)
    )
    notices = ", ".join(f"**{_escaped(notice.kind)}**" for notice in record.notices)
    sentences = (lead, _link(title, record.url), venue, ", ".join(identifiers), notices)
    text = " ".join(each if each.endswith(".") else f"{each}." for each in sentences if each)
    # At the start of an item, "1." or "-" would open another list.
    return re.sub(r"^(\d*)([.)+=-])", r"\1\\\2", text)


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", printable(text))


def _link(text: str, url: str | None) -> str:
    if not url or not url.startswith(("https://", "http://")):
        return text
    return f"[{text}]({quote(url, safe=':/?&=%#+,;@~', errors='replace')})"
