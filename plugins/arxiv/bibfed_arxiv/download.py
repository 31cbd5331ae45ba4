"""Saving a paper's PDF or source."""

from __future__ import annotations

import re
import zlib
from pathlib import Path
from urllib.parse import urljoin

from bibfed import Identifier, InputError, NotFoundError, Record, SourceError
from bibfed.plugin import Backend, Reply, atomic_file

_PATHS = {"pdf": "pdf", "source": "src"}
_EXTENSIONS = {"pdf": r"\.pdf", "source": r"\.(?:tar\.gz|gz|tar|tex)"}


def download(
    arxiv: Backend, paper: str | Identifier | Record, folder: Path, kind: str, *, overwrite: bool
) -> Path:
    """Save a paper's file once it has proved whole, and return its path."""
    if kind not in _PATHS:
        raise InputError(f"The kind of download is 'pdf' or 'source', not {kind!r}.")
    identifier = _arxiv_id(paper)
    if not overwrite and (there := existing_file(identifier, folder, kind)):
        return there
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot use {folder} as a folder: {error.strerror}.") from error
    # arXiv asks programs to fetch files from the API's host, export.arxiv.org.
    url = urljoin(arxiv.http.url, f"/{_PATHS[kind]}/{identifier}")

    def fetch() -> tuple[Reply, str]:
        reply = arxiv.http.get(url, accept=(403, 404, 410), cache=False)
        if reply.status == 403 and kind == "source":
            raise NotFoundError(
                f"The authors of {identifier} keep its source private. Download the PDF instead."
            )
        if reply.status == 403:
            raise SourceError(f"arXiv refuses to send the PDF of {identifier}", status=403)
        if reply.status != 200 or (_is_page(reply) and b"withdrawn" in reply.body.lower()):
            what = "PDF" if kind == "pdf" else "source"
            raise NotFoundError(
                f"arXiv has no {what} of {identifier}. If the paper was withdrawn, an earlier "
                f"version such as {identifier.value}v1 may have one."
            )
        return reply, _extension(reply, kind)

    reply, extension = arxiv.http.retrying(fetch)
    # Of the file name that the server suggests, only the version is trusted.
    suggested = re.search(r"\d(v\d{1,3})\.", reply.headers.get("content-disposition", ""))
    version = suggested[1] if suggested and not identifier.version else ""
    path = folder / f"{_stem(identifier)}{version}{extension}"
    # The source of a paper that was submitted as a PDF has the name of that PDF.
    if overwrite or not _has_content(path):
        with atomic_file(path) as stream:
            stream.write(reply.body)
    return path


def existing_file(identifier: Identifier, folder: Path, kind: str) -> Path | None:
    """A file of the paper in a folder; without a version, the latest that is there."""
    version = "()" if identifier.version else r"(?:v(\d+))?"
    name = re.compile(re.escape(_stem(identifier)) + version + _EXTENSIONS[kind])
    files = filter(_has_content, folder.glob(f"{_stem(identifier)}*"))
    versions = {path: int(m[1] or 0) for path in files if (m := name.fullmatch(path.name))}
    return max(versions, key=versions.__getitem__, default=None)


def _stem(identifier: Identifier) -> str:
    return re.sub(r"[^A-Za-z0-9.-]", "_", str(identifier))


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _arxiv_id(paper: str | Identifier | Record) -> Identifier:
    if not isinstance(paper, Record):
        return Identifier.parse(str(paper), "arxiv")
    if not paper.arxiv:
        raise InputError(f"{paper!r} has no arXiv id.")
    return Identifier.parse(str(paper.identifiers[0]), "arxiv")


def _is_page(reply: Reply) -> bool:
    return reply.body[:200].lstrip().startswith(b"<")


def _extension(reply: Reply, kind: str) -> str:
    """The extension that fits the content: a source may be a tar archive, one file or a PDF."""
    body = reply.body
    if body.startswith(b"%PDF-") and b"%%EOF" in body[-4096:]:
        return ".pdf"
    if kind == "source" and body.startswith(b"\x1f\x8b"):
        try:
            return ".tar.gz" if _unzipped_start(body)[257:262] == b"ustar" else ".gz"
        except (zlib.error, EOFError):
            pass
    elif (
        kind == "source"
        and "gzip" in reply.headers.get("content-encoding", "")
        and not _is_page(reply)
    ):
        return ".tar" if body[257:262] == b"ustar" else ".tex"  # The transport has unzipped it.
    raise reply.unreadable("a whole PDF" if kind == "pdf" else "a whole source archive")


def _unzipped_start(body: bytes) -> bytes:
    """The first bytes of gzipped data. Raises EOFError if the data is cut short."""
    unzip = zlib.decompressobj(wbits=31)
    start = chunk = unzip.decompress(body, 512)
    while chunk and not unzip.eof:
        chunk = unzip.decompress(unzip.unconsumed_tail, 2**22)
    if not unzip.eof:
        raise EOFError
    return start
