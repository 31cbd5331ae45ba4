"""How well and how cheaply `resolve` finds references, on the sets in the corpus.

python -m benchmarks.references
"""

import gzip
import hashlib
import json
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import bibfed
from benchmarks.corpus import CORPUS, Row, is_held_out
from bibfed.testing import Server
from bibfed_ads.standin import StandIn

SETS = {"bibitems": "catalogue.bib.gz", "titleless": "catalogue.jsonl.gz"}


class Score(NamedTuple):
    """Right answers over those found, and over the rows that expect one."""

    precision: float
    recall: float
    wrong: int
    missed: int


def load(corpus: Path, name: str) -> tuple[list[Row], Sequence[bibfed.Record]]:
    """A set's labelled rows, each with its `text`, and its catalogue."""
    folder = corpus / "references" / name
    texts = (folder / "references.txt").read_text(encoding="utf-8").split("\n")
    (labels,) = folder.glob("labels.jsonl*")
    with (gzip.open if labels.suffix == ".gz" else open)(labels, "rt", encoding="utf-8") as file:
        rows = [row | {"text": texts[row["line"] - 1]} for row in map(json.loads, file)]
    return rows, bibfed.read(folder / SETS[name])


def is_right(row: Row, answer: bibfed.Answer) -> bool:
    """Whether the work is held and found, with one of its identifiers and no other DOI."""
    found = {scheme: {v.lower() for v in values} for scheme, values in answer.identifiers.items()}
    gold = {scheme: set(values) for scheme, values in row["identifiers"].items()}
    shares_one = any(found.get(scheme, set()) & values for scheme, values in gold.items())
    other_dois = found.get("doi", set()) - gold.get("doi", set())
    return row["expect"] != "absent" and shares_one and not other_dois


def score(pairs: Sequence[tuple[Row, bibfed.Answer]]) -> Score:
    found = [is_right(r, a) for r, a in pairs if a.status == "found" and r["expect"] != "unscored"]
    expected = [is_right(row, answer) for row, answer in pairs if row["expect"] == "found"]
    precision, recall = (sum(each) / max(len(each), 1) for each in (found, expected))
    return Score(precision, recall, found.count(False), expected.count(False))


@contextmanager
def library(records: Sequence[bibfed.Record]) -> Iterator[bibfed.Client]:
    """A client that asks only a library of these records."""
    with tempfile.TemporaryDirectory() as folder:
        settings = {"local": {"path": str(Path(folder) / "library.sqlite")}}
        with bibfed.Client(["local"], cache=False, settings=settings) as client:
            client.save(records)
            yield client


@contextmanager
def ads(records: Sequence[bibfed.Record]) -> Iterator[bibfed.Client]:
    """A client that asks only the ADS stand-in. A record without a bibcode is given one."""
    stand_in = StandIn(map(_with_bibcode, range(len(records)), records))
    with Server(stand_in) as server:
        settings = {"ads": {"url": server.url + stand_in.path, "token": "none", "interval": 0}}
        with bibfed.Client(["ads"], cache=False, settings=settings) as client:
            yield client


def _with_bibcode(number: int, record: bibfed.Record) -> bibfed.Record:
    if record.bibcode or not record.identifiers:
        return record
    code = bibfed.Identifier("bibcode", f"{record.year or 1900}Bench{number:.>9}X")
    return record.replace(identifiers=(*record.identifiers, code))


def _accuracy(corpus: Path) -> None:
    print(f"{'set':<11}{'source':<9}{'rows':<13}precision  recall  wrong  missed  requests")
    for name in SETS:
        rows, catalogue = load(corpus, name)
        for source in (library, ads):
            with source(catalogue) as client:
                answers = client.resolve([row["text"] for row in rows])
            requests = sum(report.requests for report in answers.reports.values())
            pairs = list(zip(rows, answers, strict=True))
            for label, halves in (("development", [0]), ("held out", [1]), ("all", [0, 1])):
                result = score([pair for pair in pairs if is_held_out(pair[0]["text"]) in halves])
                print(
                    f"{name:<11}{source.__name__:<9}{label:<13}{result.precision:9.3f}"
                    f"{result.recall:8.3f}{result.wrong:7}{result.missed:8}"
                    + (f"{requests:10}" if label == "all" else "")
                )
    rows, catalogue = load(corpus, "bibitems")
    with ads(catalogue) as client:
        for label, part in (("first", rows[:300]), ("last", rows[-300:])):
            report = client.resolve([row["text"] for row in part]).reports["ads"]
            print(f"The {label} 300 of bibitems take {report.requests} ADS requests.")


def _synthetic(number: int) -> tuple[bibfed.Record, str]:
    """A work and a reference to it. One reference in five has only the title to go by."""
    family, *words = (
        "".join(chr(97 + byte % 26) for byte in hashlib.sha256(seed.encode()).digest()[:8])
        for seed in (f"{number % 2000}", *(f"{number * step % 9973} {step}" for step in (1, 7, 31)))
    )
    year, volume, page = 1990 + number % 30, 100 + number % 600, 1 + number // 600
    title = f"On {' and '.join(words)}"
    work = bibfed.Record(
        title=title,
        authors=(bibfed.Author(family.title(), "A."),),
        date=bibfed.PartialDate(year),
        venue="The Astrophysical Journal",
        volume=str(volume),
        pages=str(page),
        identifiers=(bibfed.Identifier("doi", f"10.5555/{number}"),),
    )
    rest = f"ApJ, {volume}, {page}" if number % 5 else f"{title}. Preprint"
    return work, f"{family.title()}, A. {year}, {rest}"


def _growth() -> None:
    print("references and works  found  processor seconds  ms a reference")
    for count in (1000, 2500, 10_000):
        works, texts = zip(*map(_synthetic, range(count)), strict=True)
        with library(works) as client:
            start = time.process_time()
            found = len(client.resolve(texts).records)
            seconds = time.process_time() - start
        print(f"{count:20,}{found:7,}{seconds:19.1f}{1000 * seconds / count:16.2f}")


if __name__ == "__main__":
    if CORPUS.is_dir():
        _accuracy(CORPUS)
    else:
        print(f"There is no corpus at {CORPUS}; set BIBFED_CORPUS to score the labelled sets.")
    _growth()
