"""What a query means on a Record."""

from collections.abc import Callable, Iterable

from bibfed.model.record import Record
from bibfed.query.evaluate.names import is_named
from bibfed.query.evaluate.tags import has_tag
from bibfed.query.evaluate.text import has_text
from bibfed.query.tree import And, Dates, Flag, HasId, Name, Not, Numbers, Or, Query, Tag, Text

_TEXTS: dict[str, Callable[[Record], Iterable[str | None]]] = {
    "title": lambda record: [record.title],
    "abstract": lambda record: [record.abstract],
    "affiliation": lambda record: (each for a in record.authors for each in a.affiliations),
    "keyword": lambda record: record.keywords,
    "venue": lambda record: [record.venue, record.journal_ref],
    "comment": lambda record: [record.comment],
    "report_number": lambda record: record.report_numbers,
    "full": lambda record: [record.title, record.abstract, *record.keywords],
    "any": lambda record: [
        record.title,
        record.abstract,
        *record.keywords,
        record.venue,
        record.journal_ref,
        record.comment,
        *record.report_numbers,
        *(author.name for author in record.authors),
    ],
}


def matches(query: Query, record: Record) -> bool:
    """A missing field meets no clause. A partial date meets any range that it overlaps."""
    match query:
        case And(operands):
            return all(matches(operand, record) for operand in operands)
        case Or(operands):
            return any(matches(operand, record) for operand in operands)
        case Not(operand):
            return not matches(operand, record)
        case Text(field):
            return any(text and has_text(text, query) for text in _TEXTS[field](record))
        case Name(field):
            authors = record.authors[:1] if field == "first_author" else record.authors
            return any(is_named(author, query) for author in authors)
        case Tag(field, value):
            return has_tag(record, field, value)
        case Dates(field, low, high):
            date = {"date": record.date, "updated": record.updated}.get(field)
            if date is None:
                return False
            return (not low or date.end >= low.start) and (not high or date.start <= high.end)
        case Numbers(_, low, high):
            count = record.citation_count
            return count is not None and (low or 0) <= count and (high is None or count <= high)
        case Flag(_, value):
            return record.refereed is value
        case HasId(_, identifier):
            return record.has(identifier)
    raise TypeError(f"Only a source can evaluate {query!r}.")
