"""A small backend that passes the kit, for tests to break."""

from bibfed import Record
from bibfed.plugin import (
    Backend,
    Checks,
    Cites,
    Counts,
    Dialect,
    LooksUp,
    Page,
    PageRequest,
    Text,
    words,
)
from bibfed.testing import Response


class Words(Dialect):
    """A query is words that the title must hold, joined by blanks; `|` is OR."""

    def clause(self, clause):
        is_word = isinstance(clause, Text) and clause.field == "title" and clause.value.isalnum()
        return clause.value.lower() if is_word else None

    def all_of(self, parts):
        return " ".join(parts)

    def any_of(self, parts):
        return None

    def without(self, keep, drop):
        return None


def select(records, query, sort="relevance"):
    kind, _, key = query.partition("=")
    if kind == "citing":
        return [each for each in records if key in _cited_by(each)]
    if kind == "cited":
        keys = next(_cited_by(each) for each in records if each.has(key))
        return [each for each in records if any(map(each.has, keys))]
    options = [set(words(option)) for option in query.split("|")]
    hits = [each for each in records if any(o <= set(words(each.title)) for o in options)]
    return sorted(hits, key=lambda each: each.date.start, reverse=True) if sort == "date" else hits


def _cited_by(record):
    return record.extra.get("cites", {}).get("keys", ())


class Shelf(Backend, LooksUp, Cites, Counts, Checks):
    url = "https://shelf.invalid"
    dialect = Words()
    sorts = ("relevance", "date")
    facet_fields = ("year",)

    def prepare(self):
        self.http.authorize(self.settings.get("token"))

    def ask(self, params):
        return self.http.get("/", params).json("hits")

    def to_record(self, data):
        return Record.from_dict(data, validate=False)

    def fetch(self, request):
        at = {"from": request.offset, "to": request.offset + request.size}
        data = self.ask({"q": request.query, "sort": request.sort, **at})
        return Page([self.to_record(each) for each in data["hits"]], data["total"])

    def lookup(self, identifiers):
        data = self.ask({"doi": [each.value for each in identifiers]})
        return [self.to_record(each) for each in data["hits"]]

    def citations_query(self, record):
        return f"citing={record.identifiers[0].key}"

    def references_query(self, record):
        return f"cited={record.identifiers[0].key}"

    def facet(self, request, field, limit, min_count):
        years = [str(each.year) for each in self.fetch(PageRequest(request.query, 0, 99)).records]
        rows = sorted({(year, years.count(year)) for year in years}, key=lambda row: -row[1])
        return [row for row in rows if row[1] >= min_count][:limit]

    def check(self):
        return {"holds": self.ask({"q": "", "to": 0})["total"]}

    def stand_in(self, records=None):
        def answer(request):
            if dois := request.params.get("doi"):
                hits = [each for each in records if each.doi in dois]
            else:
                hits = select(records, request.param("q"), request.param("sort"))
            page = hits[int(request.param("from", "0")) : int(request.param("to", "99"))]
            return Response.json({"hits": [each.to_dict() for each in page], "total": len(hits)})

        return answer


class InMemory(Backend):
    """A source with no HTTP, as one might write in a notebook."""

    dialect = Words()

    def __init__(self, records=()):
        self.records = list(records)

    def fetch(self, request):
        hits = select(self.records, request.query)
        return Page(hits[request.offset : request.offset + request.size], len(hits))
