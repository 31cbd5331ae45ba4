"""arXiv's Atom feeds, from the old server and the current one, as Records."""

import re
from dataclasses import dataclass
from typing import Any
from xml.parsers.expat import ExpatError

import xmltodict

from bibfed import Author, Record, SourceError, TransientError
from bibfed.plugin import Reply, clean_text, collector_paused
from bibfed_arxiv.records import preprint, read_date, read_id, split_categories

_NAMESPACES = {
    "http://www.w3.org/2005/Atom": None,
    "http://arxiv.org/schemas/atom": "arxiv",
    "http://a9.com/-/spec/opensearch/1.1/": "opensearch",
}
_USUAL_PREFIXES = {
    (b":" + prefix.encode() if prefix else b"", uri.encode()) for uri, prefix in _NAMESPACES.items()
}
_UNUSED = re.compile(rb">\s+(?:<link (?![^>]*doi)[^<>]*/>\s+)*(?=<)")
_NAME_ALONE = re.compile(rb"<author><name>([^<]*)</name></author>")
_DECLARATION = re.compile(rb"""xmlns(:\w+)?=["']([^"']*)""")


@dataclass(frozen=True)
class Feed:
    """One reply: its entries, the number of hits in all, and which of arXiv's servers sent it."""

    records: list[Record]
    total: int
    old_server: bool


@collector_paused()
def read_feed(reply: Reply) -> Feed:
    """Read a reply. An error feed raises SourceError, and a damaged one TransientError."""
    records: list[Record] = []
    head: dict[str, Any] = {}

    def take(path: Any, item: Any) -> bool:
        if path[0][0] == "feed" and path[1][0] == "entry":
            records.append(_record(item if isinstance(item, dict) else {}))
        elif path[0][0] == "feed":
            head[path[1][0]] = item
        return True

    # Resolving namespaces costs a fifth more, and arXiv's own prefixes have never varied.
    usual = set(_DECLARATION.findall(reply.body, 0, 20_000)) <= _USUAL_PREFIXES
    try:
        xmltodict.parse(
            _trimmed(reply.body.lstrip()),
            item_depth=2,
            item_callback=take,
            process_namespaces=not usual,
            namespaces=None if usual else _NAMESPACES,
        )
        total = int(_text(head["opensearch:totalResults"]))
    except (ExpatError, KeyError, ValueError) as error:
        raise reply.unreadable("a whole Atom feed") from error
    return Feed(records, total, _text(head.get("id")).startswith("http:"))


def _trimmed(body: bytes) -> bytes:
    """A feed without the markup that is never read, on which xmltodict spends a third of its time:
    indentation, the links that follow from an entry's id, and the element around a lone name."""
    if b"<!" in body:  # Only in CDATA and comments can a < be anything but the start of a tag.
        return body
    body = _UNUSED.sub(b">", body)
    return _NAME_ALONE.sub(lambda match: b"<author>%b</author>" % match[1], body)


def _record(entry: dict[str, Any]) -> Record:
    url = _text(entry.get("id"))
    if "/abs/" not in url and _text(entry.get("title")) == "Error":
        message = clean_text(_text(entry.get("summary"))) or "an unnamed error"
        if "internal error" in message or "overloaded" in message:
            raise TransientError(message)
        raise SourceError(message, status=400)
    if not url and not entry.get("title"):
        raise TransientError("the feed holds a blank entry")
    published, updated = _text(entry.get("published")), _text(entry.get("updated"))
    date = read_date(published)
    links = _each(entry.get("link"))
    dois = [_text(each) for each in _each(entry.get("arxiv:doi"))]
    categories = _terms(entry.get("arxiv:primary_category")) + _terms(entry.get("category"))
    return preprint(
        read_id(url.rpartition("/abs/")[2]) if "/abs/" in url else None,
        title=_text(entry.get("title")),
        abstract=_text(entry.get("summary")),
        authors=_authors(_each(entry.get("author"))),
        date=date,
        updated=date if updated == published else read_date(updated),
        comment=_text(entry.get("arxiv:comment")),
        journal_ref=_text(entry.get("arxiv:journal_ref")),
        dois=" ".join(dois) or " ".join(x["@href"] for x in links if x.get("@title") == "doi"),
        classes=split_categories(categories),
    )


def _authors(entries: list[Any]) -> list[Author]:
    authors = []
    for entry in entries:
        if isinstance(entry, str):
            author = Author.parse(entry, given_first=True)
        else:
            places = list(map(_text, _each(entry.get("arxiv:affiliation"))))
            author = Author.parse(_text(entry.get("name")), affiliations=places, given_first=True)
        # A lone colon sets a collaboration off from its members.
        if author.family.strip(":;.-"):
            authors.append(author)
    return authors


def _terms(value: Any) -> list[str]:
    return [each["@term"] for each in _each(value) if "@term" in each]


def _each(value: Any) -> list[Any]:
    """xmltodict gives None, the element or a list, for none, one or many."""
    if value is None:
        return []
    return [each for each in value if each] if isinstance(value, list) else [value]


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return str(value.get("#text", "")) if value else ""
