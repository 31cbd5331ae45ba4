"""What arXiv knows of a work, and its Atom form."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from html import escape

from bibfed import Author, PartialDate, Record
from bibfed_arxiv.elements import NOT_XML

_EPOCH = dt.datetime(1991, 8, 1, tzinfo=dt.UTC)
_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
        "varsigma sigma tau varphi phi chi psi omega "
        "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
        "αβγδεζηθικλμνξοπρςστφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
        strict=True,
    )
)
_TEX_GREEK = re.compile(rf"(\{{)?\\({'|'.join(_GREEK)})(?![^\W_])(?(1)\}}|(?: |\{{\}})?)")


def paper_id(record: Record) -> str:
    """The arXiv id without its version."""
    # A record's arXiv id comes first among its identifiers.
    return record.identifiers[0].value


def version(record: Record) -> int:
    """The number of the version that the record describes."""
    return record.identifiers[0].version or 1


def versioned_id(record: Record) -> str:
    """The arXiv id with its version."""
    return f"{paper_id(record)}v{version(record)}"


def raw_title(record: Record) -> str:
    """The preprint's title as it was submitted."""
    return record.extra.get("preprint", {}).get("title") or record.title or ""


def title(record: Record) -> str:
    """The preprint's title as the query API has it."""
    return _with_greek(raw_title(record))


def abstract(record: Record) -> str:
    """The abstract as the query API has it."""
    return _with_greek(record.abstract or "")


def _with_greek(text: str) -> str:
    """The query API holds and sends TeX's Greek letters as Unicode."""
    return _TEX_GREEK.sub(lambda match: _GREEK[match[2]], text) if "\\" in text else text


def submitted(record: Record) -> dt.datetime:
    """When the first version was submitted."""
    date = record.extra.get("preprint", {}).get("submitted") or record.date
    return PartialDate.parse(date).start if date else _EPOCH


def updated(record: Record) -> dt.datetime:
    """When this version was submitted."""
    return record.updated.start if record.updated else submitted(record)


def dois(record: Record) -> tuple[str, ...]:
    """The DOIs that arXiv was told of."""
    return record.ids("doi") if record.extra.get("preprint", {}).get("doi_listed", True) else ()


def categories(record: Record) -> list[str]:
    """The categories, the primary one first."""
    return list(dict.fromkeys(filter(None, (record.primary_category, *record.categories))))


def journal_ref(record: Record) -> str | None:
    """The record's own, or else one made from its venue if arXiv was told of the publication."""
    if record.journal_ref or not (record.venue and dois(record)):
        return record.journal_ref
    parts = (record.venue, record.volume, record.year and f"({record.year})", record.pages)
    return " ".join(str(part) for part in parts if part)


def feed(entries: Iterable[str], *, heading: str, total: int, start: int, size: int) -> str:
    """An Atom feed around finished entries."""
    return (
        "<?xml version='1.0' encoding='UTF-8'?>\n"
        '<feed xmlns:opensearch="http://a9.com/-/spec/opensearch/1.1/"'
        ' xmlns:arxiv="http://arxiv.org/schemas/atom" xmlns="http://www.w3.org/2005/Atom">\n'
        "  <id>https://arxiv.org/api/stand-in</id>\n"
        f"  {element('title', heading)}\n"
        f"  <updated>{_stamp(dt.datetime.now(dt.UTC))}</updated>\n"
        f"  <opensearch:itemsPerPage>{size}</opensearch:itemsPerPage>\n"
        f"  <opensearch:totalResults>{total}</opensearch:totalResults>\n"
        f"  <opensearch:startIndex>{start}</opensearch:startIndex>\n"
        f"{''.join(entries)}</feed>\n"
    )


def error_feed(message: str, link: str | None = None) -> str:
    """The feed of one entry by which the query API reports an error."""
    link = link or "https://arxiv.org/api/errors#" + re.sub(r"[^\w./-]+", "_", message)
    lines = (
        element("id", link),
        "<title>Error</title>",
        f"<updated>{_stamp(dt.datetime.now(dt.UTC))}</updated>",
        f'<link href="{escape(link)}" rel="alternate" type="text/html"/>',
        element("summary", message),
        "<author><name>arXiv api core</name></author>",
    )
    return feed([_entry(lines)], heading="arXiv Search Results", total=1, start=0, size=1)


def entry(record: Record) -> str:
    """A paper's Atom entry."""
    return _entry(_lines(record))


def _lines(record: Record) -> Iterator[str]:
    name = versioned_id(record)
    yield f"<id>http://arxiv.org/abs/{name}</id>"
    yield element("title", title(record))
    yield f"<updated>{_stamp(updated(record))}</updated>"
    yield f'<link href="https://arxiv.org/abs/{name}" rel="alternate" type="text/html"/>'
    yield (
        f'<link href="https://arxiv.org/pdf/{name}" rel="related" type="application/pdf"'
        ' title="pdf"/>'
    )
    yield element("summary", abstract(record))
    terms = [escape(term) for term in categories(record)]
    for term in terms:
        yield f'<category term="{term}" scheme="http://arxiv.org/schemas/atom"/>'
    yield f"<published>{_stamp(submitted(record))}</published>"
    if record.comment:
        yield element("arxiv:comment", record.comment)
    if terms:
        yield f'<arxiv:primary_category term="{terms[0]}"/>'
    if reference := journal_ref(record):
        yield element("arxiv:journal_ref", reference)
    yield from map(_author, record.authors)
    for doi in dois(record):
        yield element("arxiv:doi", doi)
        yield f'<link rel="related" href="https://doi.org/{escape(doi)}" title="doi"/>'


def _author(author: Author) -> str:
    name = element("name", author.name if author.given else f" {author.name}")
    places = "".join([element("arxiv:affiliation", place) for place in author.affiliations])
    return f"<author>\n      {name}{places}\n    </author>"


def _entry(lines: Iterable[str]) -> str:
    return "  <entry>\n    " + "\n    ".join(lines) + "\n  </entry>\n"


def element(tag: str, text: str) -> str:
    """An XML element that holds this text, escaped."""
    if not text.isprintable():
        text = NOT_XML.sub(" ", text)
    return f"<{tag}>{escape(text, quote=False)}</{tag}>"


def _stamp(time: dt.datetime) -> str:
    return time.isoformat()[:19] + "Z"
