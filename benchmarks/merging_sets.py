"""The labelled sets: reading them as a user would, and scoring a grouping against their labels."""

import csv
import gzip
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from math import comb
from pathlib import Path
from typing import NamedTuple

import bibfed
from benchmarks.corpus import Row, is_held_out

SETS = ("astro_a", "dblp_acm", "digital_work", "haematology", "respiratory", "stroke")
SPLIT_SETS = ("atlas", "arxiv_cvpr", "diabetes", "dblp_scholar")
"""The sets of which one half is held out: its records are never looked at to shape a rule."""
_COLUMNS = "key title authors year venue volume issue pages type abstract doi arxiv bibcode".split()
_ARXIV_ID = re.compile(
    r"(?:arxiv:)?(?:\d{4}\.\d{4,5}|[a-z-]+(?:\.[a-z]{2})?/\d{7})(?:v\d+)?", re.IGNORECASE
)


class Score(NamedTuple):
    """Counted over the unordered pairs within groups."""

    precision: float
    recall: float
    f1: float
    false_pairs: int


def load(corpus: Path, name: str, *, identifiers: bool) -> list[Row]:
    with gzip.open(corpus / "labelled" / f"{name}.jsonl.gz", "rt", encoding="utf-8") as file:
        rows = [json.loads(line) for line in file]
    return rows if identifiers else [_without_identifiers(row) for row in rows]


def half(rows: Iterable[Row], *, held_out: bool) -> list[Row]:
    """The development or the held-out half. A work's records all fall in the same one."""
    return [row for row in rows if is_held_out(row["cluster"]) == held_out]


def _without_identifiers(row: Row) -> Row:
    kept = {name: value for name, value in row.items() if name not in ("doi", "arxiv", "bibcode")}
    for name in kept.keys() & {"venue", "volume", "issue", "pages"}:
        kept[name] = _ARXIV_ID.sub("", kept[name]).strip()
    return kept


def as_records(rows: Iterable[Row]) -> Sequence[bibfed.Record]:
    """The rows, without their labels, written as one CSV file and read by bibfed."""
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, extrasaction="ignore")
    writer.writeheader()
    for row in rows:
        writer.writerow({**row, "key": row["id"], "authors": "; ".join(row.get("authors", ()))})
    text.seek(0)
    return bibfed.read(text, "csv", strict=True)


def score(rows: Iterable[Row], groups: Iterable[Iterable[str]]) -> Score:
    """Compare groups of row ids with the rows' labels."""
    labels = {row["id"]: row["cluster"] for row in rows}
    counted = [Counter(labels[key] for key in group) for group in groups]
    true = sum(comb(size, 2) for size in Counter(labels.values()).values())
    found = sum(comb(group.total(), 2) for group in counted)
    right = sum(comb(size, 2) for group in counted for size in group.values())
    return Score(right / max(found, 1), right / true, 2 * right / (found + true), found - right)
