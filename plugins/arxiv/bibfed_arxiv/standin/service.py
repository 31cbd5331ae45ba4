"""arXiv's endpoints and their limits."""

import gzip
import re
import tarfile
from collections.abc import Iterable
from functools import lru_cache
from io import BytesIO
from urllib.parse import parse_qs, unquote

from bibfed import Identifier, Record
from bibfed.testing import Request, Response, catalogue
from bibfed_arxiv.standin import papers
from bibfed_arxiv.standin.errors import ApiError, server_error
from bibfed_arxiv.standin.fields import make_index
from bibfed_arxiv.standin.oai import Repository
from bibfed_arxiv.standin.search import Search, rewrite

WINDOW = 10_000
REQUEST_LINE = 4094
_ATOM = {"Content-Type": "application/atom+xml; charset=utf-8"}
_ID_SOMEWHERE = re.compile(r"\d{4}\.\d{4,5}|[a-z-]+(?:\.[A-Za-z-]+)?/\d{7}")
_SORTS = {
    "sortBy": ("relevance", "lastUpdatedDate", "submittedDate"),
    "sortOrder": ("descending", "ascending"),
}


class StandIn:
    """Answers as arXiv does, from the records that have an arXiv id. Give it to a `Server`.

    Records with the same id and different versions are the versions of one paper.
    """

    path = "/api/query"

    def __init__(self, records: Iterable[Record] | None = None) -> None:
        self._versions: dict[tuple[str, int], Record] = {}
        latest: dict[str, Record] = {}
        for record in catalogue("arxiv") if records is None else records:
            if name := record.arxiv:
                self._versions[name, papers.version(record)] = record
                latest[name] = max(latest.get(name, record), record, key=papers.version)
        self._latest = latest
        self._index = make_index(list(latest.values()))
        self.oai = Repository(latest)
        self._hits = lru_cache(maxsize=16)(self._search)

    def __call__(self, request: Request) -> Response:
        line = len(f"{request.method} {request.target} HTTP/1.1")
        if line > REQUEST_LINE:
            return _page(400, f"Request Line is too large ({line} &gt; {REQUEST_LINE})")
        if download := re.fullmatch("/(pdf|src)/(.+)", unquote(request.path)):
            return self._download(download[1], download[2])
        if request.path == "/oai":
            return self.oai(request)
        if request.path != self.path:
            return _page(404, "Not Found")
        form = parse_qs(request.body.decode(errors="replace"), keep_blank_values=True)
        try:
            return self._query({name: each[0] for name, each in (request.params | form).items()})
        except ApiError as error:
            return Response(papers.error_feed(str(error), error.link), error.status, _ATOM)

    def _query(self, params: dict[str, str]) -> Response:
        query, id_list = params.get("search_query", "").strip(), params.get("id_list", "")
        start, size = _number(params, "start", 0), _number(params, "max_results", 10)
        sort, order = (_choice(params, name) for name in _SORTS)
        if not query and not id_list:
            raise ApiError("Either a search_query or id_list must be specified.")
        hits = self._hits(query, id_list, sort, order)
        # The paging limit is checked twice, the second time in whole pages.
        if not size or start + size > WINDOW or round(start / size) >= WINDOW // size:
            raise server_error()
        if size == WINDOW:
            return _page(503, "Service Unavailable")
        rewritten = " ".join(rewrite(query))
        heading = f"search_query={rewritten}&id_list={id_list}&start={start}&max_results={size}"
        entries = map(papers.entry, hits[start : start + size])
        feed = papers.feed(
            entries, heading=f"arXiv Query: {heading}", total=len(hits), start=start, size=size
        )
        return Response(feed, headers=_ATOM)

    def _search(self, query: str, id_list: str, sort: str, order: str) -> list[Record]:
        listed = self._listed(id_list.split(",")) if id_list else None
        index = self._index if listed is None else make_index(listed)
        if not query:
            numbers, scores = sorted(index.everything), {}
        else:
            search = Search(index, query)
            numbers, scores = sorted(search.hits), dict(search.scores)
        key = (lambda n: scores.get(n, 0)) if sort == "relevance" else index[sort].__getitem__
        numbers.sort(key=key, reverse=order == "descending")
        return [index.records[number] for number in numbers]

    def _listed(self, names: list[str]) -> list[Record]:
        """The papers of an id list, each once and not in the order asked."""
        for name in names:
            if not _ID_SOMEWHERE.search(name):
                raise ApiError(f"incorrect id format for {name}")
        found = {}
        for name in names:
            if record := self._paper(name):
                # arXiv fails on some superseded versions of legacy papers; here, on the first.
                if "/" in name and papers.version(record) == 1 and not self._is_latest(record):
                    raise server_error()
                found[papers.paper_id(record), papers.version(record)] = record
        return [found[key] for key in sorted(found, key=lambda key: (key[0][::-1], key[1]))]

    def _paper(self, name: str) -> Record | None:
        versioned = re.fullmatch(r"(.+)v([1-9]\d{0,3})", name)
        if not versioned:
            return self._latest.get(name)
        name, version = versioned[1], int(versioned[2])
        latest = self._latest.get(name)
        if not latest or version > papers.version(latest):
            return None
        return self._versions.get((name, version)) or latest.replace(
            identifiers=(Identifier("arxiv", name, version), *latest.identifiers[1:]), updated=None
        )

    def _is_latest(self, record: Record) -> bool:
        return papers.version(record) == papers.version(self._latest[papers.paper_id(record)])

    def _download(self, kind: str, name: str) -> Response:
        record = self._paper(name)
        if not record:
            return _page(404, "Article not found")
        if self._is_latest(record) and any(each.kind == "withdrawal" for each in record.notices):
            return _page(404, "This paper has been withdrawn")
        name = papers.versioned_id(record).replace("/", "")
        if kind == "pdf":
            body, media, place = _pdf(name), "pdf", f'inline; filename="{name}.pdf"'
        else:
            body, media, place = (
                _source(name),
                "gzip",
                f'attachment; filename="arXiv-{name}.tar.gz"',
            )
        headers = {"Content-Type": f"application/{media}", "Content-Disposition": place}
        return Response(body, headers=headers)


def _number(params: dict[str, str], name: str, default: int) -> int:
    try:
        number = int(params.get(name, default))
    except ValueError as error:
        raise ApiError(f"{name} must be an integer") from error
    if number < 0:
        raise ApiError(f"{name} must be non-negative")
    return number


def _choice(params: dict[str, str], name: str) -> str:
    choice = params.get(name, _SORTS[name][0])
    if choice not in _SORTS[name]:
        manual = "https://arxiv.org/help/api/user-manual#sort"
        raise ApiError(f"{name} must be in: {', '.join(_SORTS[name])}", link=manual)
    return choice


def _page(status: int, text: str) -> Response:
    return Response(f"<html><body>{text}</body></html>", status, {"Content-Type": "text/html"})


def _pdf(name: str) -> bytes:
    """One blank page."""
    objects = (
        "/Type/Catalog/Pages 2 0 R",
        "/Type/Pages/Kids[3 0 R]/Count 1",
        "/Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<<>>",
    )
    body, table = f"%PDF-1.4\n% Stand-in for {name}\n", "xref\n0 4\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n<<{content}>>\nendobj\n"
    return f"{body}{table}trailer\n<</Size 4/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF\n".encode()


def _source(name: str) -> bytes:
    tex = rf"\documentclass{{article}}\begin{{document}}Stand-in for {name}\end{{document}}"
    member, archive = tarfile.TarInfo("main.tex"), BytesIO()
    member.size = len(tex)
    with tarfile.open(fileobj=archive, mode="w") as tar:
        tar.addfile(member, BytesIO(tex.encode()))
    return gzip.compress(archive.getvalue(), mtime=0)
