"""A backend that answers from memory, and can be told to misbehave."""

from bibfed import Author, Identifier, PartialDate, Q, Record, SourceError
from bibfed.plugin import Backend, Cites, Counts, Dialect, LooksUp, Page

ALL = "year:1000-"


class Evaluating(Dialect):
    """Sends each clause in bibfed's own syntax, except those on the fields in `lacks`."""

    everything = ALL
    checkable = ("any", "title", "author", "date", "updated", "identifier")

    def __init__(self, lacks=()):
        self.lacks = lacks

    def clause(self, clause):
        return None if clause.field in self.lacks else str(clause)


class Memory(Backend, LooksUp, Cites, Counts):
    """`before(request)` runs ahead of each page or batch; it may raise, or return a Page."""

    sorts = ascending_sorts = ("relevance", "date", "updated", "citations")
    looks_up = gives = ("arxiv", "doi", "bibcode")
    facet_fields = ("year", "venue")
    interval = 0

    def __init__(self, records, name="memory", *, lacks=(), before=lambda request: None, **rest):
        self.name, self.records, self.dialect = name, list(records), Evaluating(lacks)
        self.before, self.requests = before, []
        vars(self).update(rest)

    def fetch(self, request):
        self.requests.append(request)
        if page := self.before(request):
            return page
        if self.window and request.offset + request.size > self.window:
            raise SourceError("past the paging limit", status=500)
        hits = self._hits(request)
        if request.sort != "relevance":
            field = request.sort.replace("citations", "citation_count")
            value = lambda hit: getattr(getattr(hit, field), "start", getattr(hit, field))  # noqa: E731
            hits.sort(key=value, reverse=not request.ascending)
        return Page(hits[request.offset :][: request.size], len(hits))

    def lookup(self, identifiers):
        self.requests.append(list(identifiers))
        self.before(identifiers)
        return [record for record in self.records if any(map(record.has, identifiers))]

    def citations_query(self, record):
        return f"title:cites{record.pages}"

    def references_query(self, record):
        return f"title:citedby{record.pages}"

    def facet(self, request, field, limit, min_count):
        self.before(request)
        values = [str(getattr(hit, field)) for hit in self._hits(request)]
        return [(value, values.count(value)) for value in dict.fromkeys(values)][:limit]

    def _hits(self, request):
        return list(filter(Q.parse(request.query).matches, self.records))


def raising(error, when=lambda request: True):
    def before(request):
        if when(request):
            raise error

    return before


def numbers(records):
    return [int(record.title.split()[-1]) for record in records]


def chapter(title, pages):
    """One of several chapters that have only their book's DOI."""
    return Record(
        title=title,
        authors=[Author("Okafor", "Chidi")],
        date=PartialDate(2019),
        type="chapter",
        venue="Lectures on Accretion",
        pages=pages,
        identifiers=[Identifier("doi", "10.5555/book")],
    )
