"""ADS's search endpoints: fields, sorts, pages, facets and highlights."""

import re
from base64 import b64decode, b64encode
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from html import escape
from typing import Any

from bibfed import Record
from bibfed.testing import Phrase, Request, unaccented
from bibfed_ads.standin.documents import FACETS, FIELDS, plain_values, stored
from bibfed_ads.standin.fields import Fields, Hits, SolrError
from bibfed_ads.standin.search import Search

MAX_ROWS = 2000
_SORTS = (
    "score date entry_date citation_count citation_count_norm read_count classic_factor "
    "author_count first_author bibcode id".split()
)
_STAR = (
    "abstract aff alternate_bibcode arxiv_class author bibcode bibstem citation_count database "
    "date doctype doi first_author id identifier issue keyword page property pub pubdate "
    "read_count title volume year".split()
)
_WITHHELD = ("body", "full", "ack", "reader", "readers", "email")
_HIGHLIGHTED = ("title", "abstract", "keyword", "author")
_SNIPPET = re.compile(r"\S.{0,199}(?!\S)|\S{1,200}", re.DOTALL)
_LAST_ID = 99_999_999
# A cursor's start. It has a `+` in base 64, so a cursor sent back without URL-encoding fails.
_CURSOR = b"\x02\x81>"


class Solr:
    """Searches records. Their internal ids descend in the order given."""

    def __init__(self, records: Sequence[Record], stop_words: Iterable[str]) -> None:
        self._fields = Fields(records, stop_words)
        self.index = self._fields.index
        self._ranked = lru_cache(maxsize=16)(self._rank)

    def by_bibcode(self, code: str) -> Hits:
        """The record with this current or former bibcode."""
        return self.index.having("known as", f"bibcode:{code}")

    def answer(self, request: Request, among: Hits | None = None) -> dict[str, Any]:
        """The reply to a search, of all records or only some."""
        params = {name: ",".join(each) for name, each in request.params.items()}
        if not params.get("q", "").strip():
            raise SolrError("The query is empty")
        start, rows = _number(params, "start", 0), min(_number(params, "rows", 10), MAX_ROWS)
        names = [name for name in _listed(params.get("fl", "").lower()) if name not in _WITHHELD]
        names = _STAR if names == ["*"] else names or ["id"]
        sorts = [tuple(each.split()) for each in params.get("sort", "").split(",")]
        sorts = [each for each in sorts if each[1:] in (("asc",), ("desc",)) and each[0] in _SORTS]
        filters = request.params.get("fq", [])
        search, hits = self._ranked(params["q"], tuple(filters), tuple(sorts), among)

        applied: dict[str, Any] = {**params, "start": str(start), "rows": str(rows), "wt": "json"}
        applied |= {"fl": ",".join(names), "sort": ",".join(map(" ".join, sorts))}
        if len(filters) > 1:
            applied["fq"] = filters
        cursor = params.get("cursorMark")
        offset = start if cursor is None else _offset(cursor, start, sorts)
        page = hits[offset : offset + rows]
        reply: dict[str, Any] = {
            "responseHeader": {"status": 0, "QTime": 1, "params": applied},
            "response": {
                "numFound": len(hits),
                "start": start,
                "numFoundExact": True,
                "docs": [self._doc(number, names, search) for number in page],
            },
        }
        if cursor is not None:
            mark = b64encode(b"%s%d" % (_CURSOR, offset + len(page))).decode()
            reply["nextCursorMark"] = mark if page else cursor
        if params.get("facet") in ("true", "on"):
            reply["facet_counts"] = {"facet_queries": {}, "facet_fields": self._facet(hits, params)}
        if params.get("hl") in ("true", "on"):
            phrases = (Search(self._fields, params["hl.q"]) if "hl.q" in params else search).phrases
            reply["highlighting"] = {
                str(_LAST_ID - number): _highlights(self.index.records[number], phrases, params)
                for number in page
            }
        return reply

    def _rank(
        self,
        query: str,
        filters: tuple[str, ...],
        sorts: tuple[tuple[str, ...], ...],
        among: Hits | None,
    ) -> tuple[Search, list[int]]:
        search = Search(self._fields, query)
        hits = search.hits if among is None else search.hits & among
        for each in filters:
            if each.strip() and not each.startswith("{!bitset"):
                hits &= Search(self._fields, each).hits
        ranked = sorted(hits)
        for name, direction in reversed(sorts or [("score", "desc")]):
            ranked.sort(key=self._sort_key(name, search), reverse=direction == "desc")
        return search, ranked

    def _sort_key(self, name: str, search: Search) -> Callable[[int], Any]:
        if name == "id":
            return lambda number: -number
        if name == "score":
            return lambda number: search.scores.get(number, 0)
        column = self.index[name if name in FIELDS else "citation_count"]
        return lambda number: (column[number] is not None, column[number])

    def _doc(self, number: int, names: list[str], search: Search) -> dict[str, Any]:
        record = self.index.records[number]
        doc = {}
        for name in names:
            value = None
            if name in FIELDS:
                value = stored(record, name)
            elif name == "id":
                value = str(_LAST_ID - number)
            elif name == "score":
                value = 1.0 + search.scores[number]
            elif name in ("citation", "reference"):
                follow = self._fields.citations if name == "citation" else self._fields.references
                linked = sorted(follow(frozenset({number})))
                value = [self.index.records[each].bibcode for each in linked]
            if value or value == 0:
                doc[name] = value
        return doc

    def _facet(self, hits: list[int], params: dict[str, str]) -> dict[str, list[str | int]]:
        # Repeated facet fields reach Solr fused into one name.
        name = ",".join(each for each in _listed(params.get("facet.field", "")) if each in FACETS)
        if not name:
            return {}
        if name not in FACETS:
            raise SolrError(f'undefined field: "{name}"')
        read, records = FACETS[name], self.index.records
        counts = Counter(value for number in hits for value in set(read(records[number])))
        least, prefix = _number(params, "facet.mincount", 0), params.get("facet.prefix", "")
        if not least:
            counts.update({value: 0 for record in records for value in read(record)})
        pairs = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
        pairs = [(value, n) for value, n in pairs if n >= least and value.startswith(prefix)]
        pairs = pairs[_number(params, "facet.offset", 0) :]
        if params.get("facet.limit") != "-1":
            pairs = pairs[: _number(params, "facet.limit", 100)]
        return {name: [part for value, count in pairs for part in (value, count)]}


def _listed(text: str) -> list[str]:
    return list(dict.fromkeys(text.replace(",", " ").split()))


def _number(params: dict[str, str], name: str, default: int) -> int:
    text = params.get(name, str(default))
    if not re.fullmatch("[0-9]{1,10}", text):
        raise SolrError(f"'{name}' parameter must be a non-negative integer, not {text!r}")
    return int(text)


def _offset(cursor: str, start: int, sorts: list[tuple[str, ...]]) -> int:
    if start:
        raise SolrError("Cursor functionality requires start=0")
    if all(name != "id" for name, _ in sorts):
        raise SolrError("Cursor functionality requires a sort containing a uniqueKey field")
    try:
        return 0 if cursor == "*" else int(b64decode(cursor, validate=True).removeprefix(_CURSOR))
    except ValueError as error:
        raise SolrError(f"Unable to parse 'cursorMark' after totem: {cursor}") from error


def _highlights(
    record: Record, phrases: list[Phrase], params: dict[str, str]
) -> dict[str, list[str]]:
    if "hl.fragsize" in params:
        return {}
    most = min(_number(params, "hl.snippets", 1), 4)
    found = {}
    for name in _listed(params.get("hl.fl", "title,abstract")):
        texts = plain_values(record, name) if name in _HIGHLIGHTED else []
        marked = (snippet for text in texts for snippet in _marked(text, phrases))
        if snippets := [snippet for snippet in marked if "<em>" in snippet][:most]:
            # The proxy sends a snippet once for each word that is marked in it.
            found[name] = [each for each in snippets for _ in range(each.count("<em>"))]
    return found


def _marked(text: str, phrases: list[Phrase]) -> list[str]:
    """A text in snippets of HTML, with the words of the phrases that it holds marked."""
    present = [phrase for phrase in phrases if phrase.found_in(unaccented(text))]

    def mark(piece: re.Match[str]) -> str:
        is_hit = any(phrase.has_word(unaccented(piece[0])) for phrase in present)
        return f"<em>{piece[0]}</em>" if is_hit else escape(piece[0], quote=False)

    return [re.sub(r"[^\W_]+|[&<>]", mark, snippet) for snippet in _SNIPPET.findall(text)]
