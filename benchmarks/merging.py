"""Merging beside bib-dedupe: scores, speed and memory, then growth with the size of the input.

    python -m benchmarks.merging [--no-peer] [--no-scaling]

Needs the labelled sets under BIBFED_CORPUS and, for the peer, `pip install bib-dedupe`.
Every figure comes from a process of its own. Times are processor time, without reading the file.
"""

import argparse
import os
import resource
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import bibfed
from benchmarks.corpus import CORPUS, Row
from benchmarks.merging_sets import SETS, SPLIT_SETS, Score, as_records, half, load, score
from benchmarks.merging_synthetic import SHAPES, bibliography

_WITH_IDENTIFIERS = ("astro_a", "digital_work")


class Run(NamedTuple):
    score: Score
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        precision, recall, f1, false_pairs = self.score
        return (
            f"{precision:9.3f} {recall:6.3f} {f1:6.3f} {false_pairs:11} "
            f"{self.seconds:7.2f} {self.megabytes:5.0f}"
        )


def _measure(rows: list[Row], group: Callable[[], Iterable[Iterable[str]]]) -> Run:
    start = sum(os.times()[:4])
    groups = group()
    seconds = sum(os.times()[:4]) - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Run(score(rows, groups), seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def _merge(rows: list[Row], records: Iterable[bibfed.Record]) -> Run:
    merge = bibfed.merge
    return _measure(rows, lambda: [work.keys for work in merge(records)])


def _run_bibfed(corpus: Path, name: str, identifiers: bool) -> Run:
    rows = load(corpus, name, identifiers=identifiers)
    return _merge(rows, as_records(rows))


def _run_synthetic(size: int, shape: str) -> Run:
    records, labels = bibliography(size, shape)
    return _merge(labels, records)


def _run_peer(corpus: Path, name: str, identifiers: bool) -> Run:
    import pandas
    from bib_dedupe.bib_dedupe import block, cluster, match, prep

    rows = load(corpus, name, identifiers=identifiers)
    table = pandas.DataFrame(
        {
            "ID": row["id"],
            "ENTRYTYPE": row.get("type", "article"),
            "author": " and ".join(row.get("authors", ())),
            "journal": row.get("venue", ""),
            "number": row.get("issue", ""),
            **{key: row.get(key, "") for key in "title year volume pages doi abstract".split()},
        }
        for row in rows
    )
    return _measure(
        rows, lambda: cluster(match(block(prep(table, verbosity_level=0, cpu=1), cpu=1), cpu=1))
    )


def _alone(function: Callable[..., Run], *arguments: Any) -> Run:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _print_scores(corpus: Path, *, peer: bool) -> None:
    print(f"{'set':18} {'':10} precision recall     F1 false pairs seconds    MB")
    cases = [*((name, False) for name in SETS), *((name, True) for name in _WITH_IDENTIFIERS)]
    for name, identifiers in cases:
        ours = _alone(_run_bibfed, corpus, name, identifiers)
        print(f"{name + ', ids' * identifiers:18} {'bibfed':10} {ours}", flush=True)
        if peer:
            theirs = _alone(_run_peer, corpus, name, identifiers)
            ratio = theirs.seconds / ours.seconds
            print(f"{'':18} {'bib-dedupe':10} {theirs}  {ratio:.0f} times as long", flush=True)


def _print_halves(corpus: Path) -> None:
    """Each half of a split set is merged alone, then the whole, whose false pairs are listed."""
    print(f"\n{'split set':18} {'':11} precision recall     F1 false pairs  doubtful")
    for name, identifiers in (*((name, True) for name in SPLIT_SETS), ("diabetes", False)):
        whole = load(corpus, name, identifiers=identifiers)
        parts = half(whole, held_out=False), half(whole, held_out=True), whole
        for label, rows in zip(("development", "held out", "whole"), parts, strict=True):
            works = bibfed.merge(as_records(rows))
            precision, recall, f1, false_pairs = score(rows, (work.keys for work in works))
            print(
                f"{name + ', no ids' * (not identifiers):18} {label:11} {precision:9.3f} "
                f"{recall:6.3f} {f1:6.3f} {false_pairs:11} {len(works.doubtful):9}"
            )
        labels = {row["id"]: row["cluster"] for row in whole}
        for a, b in (pair for work in works for pair in combinations(work.members, 2)):
            if labels[a.keys[0]] != labels[b.keys[0]]:
                names = (str(next(iter(each.identifiers), each.keys[0])) for each in (a, b))
                titles = "identical titles" if a.title == b.title else "other titles"
                print(f"    false pair, {titles}: {' and '.join(names)}")


def _print_scaling() -> None:
    print(f"\n{'made-up records':18} {'':10} precision recall     F1 false pairs seconds    MB")
    for shape in SHAPES:
        small, large = (_alone(_run_synthetic, size, shape) for size in (10_000, 100_000))
        ratio = large.seconds / small.seconds
        print(f"{shape:18} {'10,000':>10} {small}")
        print(f"{'':18} {'100,000':>10} {large}  {ratio:.1f} times as long", flush=True)


def main(arguments: Iterable[str] = ()) -> None:
    parser = argparse.ArgumentParser(description="Score and time merging beside bib-dedupe.")
    parser.add_argument("--no-peer", action="store_true", help="skip bib-dedupe, which is slow")
    parser.add_argument("--no-scaling", action="store_true", help="skip the made-up records")
    options = parser.parse_args(list(arguments))
    peer = not options.no_peer and find_spec("bib_dedupe") is not None
    if not peer and not options.no_peer:
        print("bib-dedupe is left out; to compare with it, pip install bib-dedupe.")
    if (CORPUS / "labelled").is_dir():
        _print_scores(CORPUS, peer=peer)
        _print_halves(CORPUS)
    else:
        print(f"No labelled sets in {CORPUS}; to score, set BIBFED_CORPUS.")
    if not options.no_scaling:
        _print_scaling()


if __name__ == "__main__":
    main(sys.argv[1:])
