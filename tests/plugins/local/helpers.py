"""What the library's tests share."""

import gzip
import json
import os
from pathlib import Path

from bibfed import Author, Client, Identifier, PartialDate, Record
from bibfed_local.library import Library
from tests.conftest import ROOT

FIXTURES = ROOT / "tests" / "fixtures"


def usual_library():
    return Library(Path(os.environ["BIBFED_DATA_DIR"]) / "library.sqlite")


def install(fixture):
    """Put a fixture's library in the usual place."""
    library = usual_library()
    library.path.parent.mkdir()
    library.path.write_bytes(gzip.decompress((FIXTURES / f"{fixture}.sqlite.gz").read_bytes()))
    return library


def save(*records):
    with Client(["local"]) as client:
        return client.save(records)


def stored():
    library = usual_library()
    return list(library.records(sorted(library.hits(None))))


def search(query, **options):
    with Client(["local"]) as client:
        return client.search(query, **{"limit": None} | options)


def titles(query, **options):
    return [each.title for each in search(query, **options)]


def doi(value):
    return Identifier("doi", f"10.5555/{value}")


def preprint(number=1, version=1, dois=(), **changes):
    fields = {
        "title": f"Tidal heating of moon number {number}",
        "authors": [Author("Okafor", "Ngozi"), Author("Lind", "Per")],
        "date": PartialDate(2020, 1, 5),
        "type": "preprint",
        "identifiers": [Identifier("arxiv", f"2001.{number:05}", version), *map(doi, dois)],
        "sources": ["arxiv"],
    }
    return Record(**fields | changes)


def article(dois=("a",), **changes):
    fields = {"type": "article", "venue": "Icarus", "volume": "3", "pages": "1-9", "sources": ()}
    return preprint(**fields | {"identifiers": map(doi, dois)} | changes)


def snapshot_line(number, **changes):
    paper = {
        "id": f"2001.{number:05}",
        "submitter": "Ngozi Okafor",
        "authors": "Ngozi Okafor",
        "title": f"Tidal heating of moon number {number}",
        "abstract": " ".join(f"word{number * step % 5003}" for step in range(1, 40)),
        "categories": "astro-ph.EP",
        "versions": [{"version": "v1", "created": "Sun, 5 Jan 2020 10:00:00 GMT"}],
        "authors_parsed": [["Okafor", "Ngozi", ""]],
    }
    return json.dumps(paper | changes) + "\n"


def snapshot(path, numbers):
    path.write_text("".join(map(snapshot_line, numbers)))
    return path
