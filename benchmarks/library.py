"""The local library: import against a bare SQLite loop, and queries as the library grows.

Run as `python -m benchmarks.library [--sizes 100000 1000000]`. It needs a Unix, and 6 kB of
temporary disk space for each record. All times are processor time.
"""

import argparse
import json
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks import library_records as made_up

LOOKUPS = 10_000
SEARCHES = {
    "a rare word": made_up.RARE_WORD,
    "an author": f'author:"{made_up.RARE_NAME}, A."',
    "a rare word, with years and categories": f"{made_up.RARE_WORD} year:2015- -cat:math",
    "a rare and a very common word": f"{made_up.RARE_WORD} {made_up.COMMON_WORD}",
}
BROAD_SEARCHES = {"a very common word": made_up.COMMON_WORD, "a category": "cat:hep-th"}
_FIELDS = ("title", "abstract", "journal-ref", "comments", "report-no", "authors")


def bare_import(source: str, target: str, batch: str) -> None:
    """The least that makes the same text searchable, in transactions of the same size."""
    db = sqlite3.connect(target)
    db.execute("PRAGMA journal_mode = WAL")
    db.execute("CREATE VIRTUAL TABLE papers USING fts5 (a, b, c, d, e, f)")
    size = int(batch)
    with Path(source).open(encoding="utf-8") as lines:
        for number, line in enumerate(lines, 1):
            paper = json.loads(line)
            db.execute("INSERT INTO papers VALUES (?,?,?,?,?,?)", [paper[f] for f in _FIELDS])
            if number % size == 0:
                db.commit()
    db.commit()
    db.close()


def _in_a_process(*arguments: object) -> tuple[float, float]:
    """Seconds and peak megabytes of a Python of its own."""
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stderr=subprocess.PIPE)
    assert child.stderr
    errors = child.stderr.read().decode()
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(errors)
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def _import(folder: Path, size: int) -> Path:
    from bibfed_local.library import BATCH

    source, bare, library = (folder / f"{size}.{end}" for end in ("jsonl", "bare", "sqlite"))
    make = "import sys, pathlib, benchmarks.library_records as r; "
    _in_a_process("-c", make + f"r.write(pathlib.Path(sys.argv[1]), {size})", source)
    peer = "import sys, benchmarks.library as b; b.bare_import(*sys.argv[1:])"
    theirs, _ = _in_a_process("-c", peer, source, bare, BATCH)
    bare.unlink()
    add = ("-m", "bibfed", "library", "add", source, "--library", library)
    ours, peak = _in_a_process(*add)
    print(
        f"{size:>9,} records of {source.stat().st_size // size:,} bytes: import {ours:.1f} s, "
        f"bare loop {theirs:.1f} s, ratio {ours / theirs:.2f}; peak {peak:.0f} MB; "
        f"library {library.stat().st_size / 1e6:,.0f} MB",
        flush=True,
    )
    source.unlink()
    return library


def _best_of(runs: int, job: Callable[[], int], expected: int) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        if (found := job()) != expected:
            raise SystemExit(f"{found} works were found, not {expected}.")
        times.append(time.process_time() - start)
    return min(times)


def _query(library: Path, size: int) -> dict[str, float]:
    from bibfed import Client

    numbers = random.Random(2).sample(range(size), min(size, LOOKUPS))
    ids = list(map(made_up.arxiv_id, numbers))
    with Client(["local"], settings={"local": {"path": library}}) as client:

        def resolve() -> int:
            return sum(answer.status == "found" for answer in client.resolve(ids))

        times = {f"{len(ids):,} look-ups": _best_of(3, resolve, len(ids))}
        for runs, searches in ((7, SEARCHES), (2, BROAD_SEARCHES)):
            for label, query in searches.items():
                times[f"20 hits of {label}"] = _best_of(
                    runs, lambda query=query: len(client.search(query, limit=20)), 20
                )
    return times


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000, 1_000_000])
    sizes = sorted(set(parser.parse_args(arguments).sizes))
    with tempfile.TemporaryDirectory() as folder:
        # Imports come first: a child's peak memory starts from this process's.
        libraries = {size: _import(Path(folder), size) for size in sizes}
        times = [_query(library, size) for size, library in libraries.items()]
    print(f"\n{'ms':<50}{''.join(f'{size:>11,}' for size in sizes)}      ratio")
    for label, row in zip(times[-1], zip(*map(dict.values, times), strict=True), strict=True):
        cells = "".join(f"{seconds * 1000:>11,.1f}" for seconds in row)
        print(f"{label:<50}{cells}{row[-1] / row[0]:>11.2f}")


if __name__ == "__main__":
    main()
