"""An imitation of OpenAlex's /works. It shares no code with the backend that it checks."""

import re
from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import unquote
from zlib import crc32

from bibfed import Record
from bibfed.testing import Phrase, Request, Response, catalogue, unaccented

Work = dict[str, Any]

_TYPES = {"inproceedings": "conference-paper", "chapter": "book-chapter", "thesis": "dissertation"}
_TEXTS: dict[str, Callable[[Record], list[str | None]]] = {
    "title.search": lambda record: [record.title],
    "abstract.search": lambda record: [record.abstract],
    "title_and_abstract.search": lambda record: [record.title, record.abstract],
    "raw_author_name.search": lambda record: [author.name for author in record.authors],
}


class StandIn:
    """Answers as OpenAlex does, from `records` or else the sandbox's catalogue."""

    def __init__(self, records: Sequence[Record] | None = None) -> None:
        held = catalogue("openalex") if records is None else records
        self._held = [(record, _work(record)) for record in held]

    def __call__(self, request: Request) -> Response:
        try:
            if request.path == "/works":
                return Response.json(self._list(request))
        except ValueError as error:
            body = {"error": "Invalid query parameters error.", "message": str(error)}
            return Response.json(body, 400)
        address = unquote(request.path.removeprefix("/works/")).lower().removeprefix("doi:")
        for _, work in self._held:
            if address in (_bare(work["id"]), _bare(work["doi"])):
                return Response.json(_selected(work, request))
        return Response("<!doctype html><title>404 Not Found</title>", 404)

    def _list(self, request: Request) -> dict[str, Any]:
        page, size = int(request.param("page", "1")), int(request.param("per_page", "25"))
        if not (1 <= size <= 100 and 1 <= page * size <= 10_000):
            raise ValueError("per_page is at most 100, and pages reach 10,000 results.")
        tests = [_filter(each) for each in request.param("filter").split(",")]
        if request.param("include_xpac") != "true":  # A list covers only the core corpus.
            tests.append(lambda record, _: record.type not in ("dataset", "software"))
        works = [work for record, work in self._held if all(test(record, work) for test in tests)]
        field, _, direction = request.param("sort").partition(":")
        if field not in ("", "publication_date", "cited_by_count"):
            raise ValueError(f"{field} is not a valid sort field.")
        if field:
            works.sort(key=lambda work: work[field], reverse=direction == "desc")
        results = [_selected(work, request) for work in works[(page - 1) * size : page * size]]
        return {"meta": {"count": len(works), "page": page, "per_page": size}, "results": results}


def _filter(text: str) -> Callable[[Record, Work], bool]:
    name, _, value = text.partition(":")
    if name in _TEXTS:
        options = _search(value)
        return lambda record, _: any(
            all(_holds(_TEXTS[name](record), phrase) for phrase in option) for option in options
        )
    values = set(map(_bare, value.split("|")))
    if name in ("doi", "openalex") and len(values) <= 100:
        return lambda _, work: _bare(work["doi" if name == "doi" else "id"]) in values
    if name == "from_publication_date" and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        return lambda _, work: work["publication_date"] >= value
    if name == "to_publication_date" and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        return lambda _, work: work["publication_date"] <= value
    raise ValueError(f"{text} is not a valid filter.")


def _search(value: str) -> list[list[Phrase]]:
    """Alternatives, each of words and quoted phrases that must all be there."""
    if value.count('"') % 2 or re.search(r"[*?]", value):
        raise ValueError(f"{value} has an open quote or a wildcard.")
    options: list[list[Phrase]] = [[]]
    for token in re.findall(r'\||"[^"|]*"|[^\s"|]+', value):
        if token in ("OR", "|"):
            options.append([])
        elif token != "AND":
            options[-1].append(Phrase(unaccented(token)))
    return options


def _holds(texts: list[str | None], phrase: Phrase) -> bool:
    return any(phrase.found_in(unaccented(text)) for text in texts if text)


def _bare(url: str | None) -> str:
    return re.sub(r"^https://(?:doi|openalex)\.org/", "", url or "").lower()


def _selected(work: Work, request: Request) -> Work:
    names = request.param("select")
    return {name: work.get(name) for name in names.split(",")} if names else work


def _work(record: Record) -> Work:
    made_up = f"W{crc32(repr((record.title, record.identifiers)).encode())}"
    doi = record.doi or (record.arxiv and f"10.48550/arXiv.{record.arxiv}")
    index: dict[str, list[int]] = {}
    for position, word in enumerate((record.abstract or "").split()):
        index.setdefault(word, []).append(position)
    first_page, _, last_page = (record.pages or "").partition("-")
    arxiv_pages = (f"http://arxiv.org/abs/{each}" for each in record.ids("arxiv"))
    return {
        "id": f"https://openalex.org/{next(iter(record.ids('openalex')), made_up)}",
        "doi": doi and f"https://doi.org/{doi.lower()}",
        "title": record.title,
        "abstract_inverted_index": index or None,
        "authorships": [{"raw_author_name": author.name} for author in record.authors[:100]],
        "publication_date": str(record.date.start.date()) if record.date else "",
        "type": _TYPES.get(record.type or "", record.type),
        "biblio": {
            "volume": record.volume,
            "issue": record.issue,
            "first_page": first_page or None,
            "last_page": last_page or first_page or None,
        },
        "primary_location": {"source": record.venue and {"display_name": record.venue}},
        "locations": [{"landing_page_url": url, "pdf_url": None} for url in arxiv_pages],
        "cited_by_count": record.citation_count or 0,
    }
