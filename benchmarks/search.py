"""Requests, time and memory of searches against the stand-ins, beside arxiv.py and ads.

    python -m benchmarks.search [--only harvest,command,fanout,stream,startup]

Each client runs in a process of its own with an empty cache. Only `command` waits between
requests. Needs Linux, for the memory figures.
"""

import argparse
import compileall
import datetime as dt
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import bibfed_ads.standin
import bibfed_arxiv.standin
from bibfed import Author, Client, Identifier, PartialDate, Record
from bibfed.testing import Server
from bibfed_arxiv.backend import Arxiv

STAND_INS = {"arxiv": bibfed_arxiv.standin.StandIn, "ads": bibfed_ads.standin.StandIn}
COMMAND = Path(sys.executable).with_name("bibfed")
PEAK_MEMORY = """
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""
BIBFED = """
import bibfed
client = bibfed.Client([{source!r}])
assert sum(1 for _ in client.{method}("title:neutrino", limit={count}, sort="date")) == {count}
"""
ARXIV_PY = """
import arxiv, os
client = arxiv.Client(page_size={size}, delay_seconds=0)
client.query_url_format = os.environ["BIBFED_ARXIV_URL"] + "?{{}}"
search = arxiv.Search("ti:neutrino", max_results={count}, sort_by=arxiv.SortCriterion.SubmittedDate)
assert len(list(client.results(search))) == {count}
"""
ADS_PY = """
import ads, os
ads.SearchQuery.HTTP_ENDPOINT = os.environ["BIBFED_ADS_URL"] + "/search/query"
query = ads.SearchQuery(q="title:neutrino", sort="date", max_pages=1000, {tuning})
assert len(list(query)) == {count}
"""


class Cost(NamedTuple):
    processor: float
    wall: float
    megabytes: float


def papers(count):
    """Made-up papers of realistic size, whose words and names seldom repeat."""
    chance = random.Random(1)
    syllables = "an ber chen dor el fu gar ho ki la mul no pe ri sa to vi wa zh ez".split()
    vocabulary = ["".join(chance.choices(syllables, k=chance.randint(1, 4))) for _ in range(30_000)]

    def text(length):
        return " ".join(chance.choices(vocabulary, k=length))

    for number in range(count):
        when = dt.datetime(2016, 1, 1) + dt.timedelta(seconds=1777 * number)
        volume, page = divmod(number, 9000)
        identifiers = [
            Identifier("arxiv", f"{when:%y%m}.{1 + number % 99_999:05}"),
            Identifier("bibcode", f"{when:%Y}JEx..{volume + 1:.>4}.{page + 1:.>4}A"),
            *([Identifier("doi", f"10.5555/example.{number}")] if number % 2 else []),
        ]
        yield Record(
            title=f"Neutrino {text(9)}",
            abstract=f"{text(75)} $z < 2$ {text(75)}",
            authors=[Author(text(1).title(), text(1).title()) for _ in range(chance.randint(1, 9))],
            date=PartialDate.parse(when),
            type="article",
            venue="Journal of Examples",
            volume=str(volume + 1),
            pages=str(page + 1),
            comment="12 pages, 5 figures",
            categories=["hep-ph", "astro-ph.HE"],
            identifiers=identifiers,
        )


@contextmanager
def serving(source, records, latency=0):
    app = STAND_INS[source](records)
    with Server(app, latency=latency) as server:
        os.environ[f"BIBFED_{source.upper()}_URL"] = server.url + app.path
        os.environ[f"BIBFED_{source.upper()}_INTERVAL"] = "0"
        yield server


def measure(*command):
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"BIBFED_CACHE_DIR": folder}
        start = time.perf_counter()
        process = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
        output = process.stdout.read().split()
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
    if status:
        raise SystemExit(f"This failed: {command}")
    peak = int(output[-1]) / 1024 if output and output[-1].isdigit() else 0
    return Cost(usage.ru_utime + usage.ru_stime, wall, peak)


def compare(programs, repeats, server=None):
    """Each program's median cost and its requests. They take turns, to share any drift."""
    costs, requests = {name: [] for name in programs}, {}
    for _ in range(repeats):
        for name, program in programs.items():
            before = len(server.requests) if server else 0
            command = (
                [sys.executable, "-c", program + PEAK_MEMORY]
                if isinstance(program, str)
                else program
            )
            costs[name].append(measure(*command))
            requests[name] = len(server.requests) - before if server else 0
    medians = {
        name: Cost(*map(statistics.median, zip(*each, strict=True))) for name, each in costs.items()
    }
    return medians, requests


def table(title, head, rows):
    print(f"\n{title}\n\n| {' | '.join(head)} |\n|{'---|' * len(head)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def harvest(count=10_000):
    from bibfed_ads.records import FIELDS

    records = list(papers(count))
    peers = {
        "arxiv": {
            "arxiv.py, default": ARXIV_PY.format(size=100, count=count),
            "arxiv.py, tuned": ARXIV_PY.format(size=2000, count=count),
        },
        "ads": {
            "ads, default (6 fields)": ADS_PY.format(tuning="", count=count),
            "ads, tuned (bibfed's fields)": ADS_PY.format(
                tuning=f"rows=2000, fl={FIELDS}", count=count
            ),
        },
    }
    for source, programs in peers.items():
        ours = {
            f"bibfed {m}": BIBFED.format(source=source, method=m, count=count)
            for m in ("search", "stream")
        }
        with serving(source, records) as server:
            costs, requests = compare(programs | ours, 5, server)
        default, tuned = (costs[name].processor for name in programs)
        table(
            f"{count:,} records from {source}",
            ["Client", "Requests", "Processor s", "× default", "× tuned", "Peak MB"],
            (
                [
                    name,
                    requests[name],
                    *(f"{cost.processor / x:.2f}" for x in (1, default, tuned)),
                    f"{cost.megabytes:.0f}",
                ]
                for name, cost in costs.items()
            ),
        )


def command(count=10_000, latency=0.7):
    """The command at arXiv's rate limit, against the time that its requests alone need."""
    interval, rows = Arxiv.interval, []
    with (
        serving("arxiv", papers(count), latency) as server,
        tempfile.TemporaryDirectory() as folder,
    ):
        # Each page is made once, or the stand-in's own work would count as bibfed's.
        stand_in, pages = server.app, {}
        server.app = lambda r: pages.get(r.target) or pages.setdefault(r.target, stand_in(r))
        search = [COMMAND, "search", "title:neutrino", "--source", "arxiv", "--sort", "date"]
        search += ["--limit", str(count), "--quiet"]
        measure(*search)
        os.environ["BIBFED_ARXIV_INTERVAL"] = str(interval)
        for options in ("a.jsonl", "a.bib", "a.jsonl --stream", "a.bib --stream"):
            name, *more = options.split()
            before, walls = len(server.requests), []
            for _ in range(3):
                time.sleep(interval)  # The rate limit holds from one process to the next.
                walls.append(measure(*search, "--output", f"{folder}/{name}", *more).wall)
                Path(folder, name).unlink()
            wall, sent = statistics.median(walls), (len(server.requests) - before) // 3
            floor = sent * latency + (sent - 1) * interval
            rows.append(
                [f"`{options}`", sent, f"{floor:.1f}", f"{wall:.1f}", f"{wall / floor:.2f}"]
            )
    head = ["`--output`", "Requests", "Floor s", "Wall s", "× floor"]
    table(f"{count:,} records from arXiv through the command", head, rows)


def fanout(latency=0.5):
    records = list(papers(300))
    rows = []
    with serving("arxiv", records, latency), serving("ads", records, latency):
        for limit in (10, 50, 100, 200):
            alone = max(_search_time([source], limit) for source in STAND_INS)
            both = _search_time(list(STAND_INS), limit)
            rows.append([limit, f"{alone:.3f}", f"{both:.3f}", f"{both / alone:.2f}"])
    head = ["Works", "Slower source alone, s", "Both, s", "Ratio"]
    table(f"Two sources at {latency * 1000:.0f} ms latency", head, rows)


def _search_time(sources, limit):
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(5):
            start = time.perf_counter()
            with Client(sources, refresh=True, settings={"cache_dir": folder}) as client:
                assert len(client.search("title:neutrino", limit=limit)) == limit
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def stream():
    programs = {
        n: BIBFED.format(source="arxiv", method="stream", count=n) for n in (10_000, 100_000)
    }
    with serving("arxiv", papers(100_000)) as server:
        costs, requests = compare(programs, 1, server)
    table(
        "A stream from arXiv",
        ["Records", "Requests", "Processor s", "Peak MB"],
        (
            [f"{n:,}", requests[n], f"{c.processor:.1f}", f"{c.megabytes:.0f}"]
            for n, c in costs.items()
        ),
    )


def startup():
    programs = {
        "import arxiv": [sys.executable, "-c", "import arxiv"],
        "import bibfed": [sys.executable, "-c", "import bibfed"],
        "from bibfed import Client, Q": [sys.executable, "-c", "from bibfed import Client, Q"],
        "bibfed --help": [COMMAND, "--help"],
    }
    costs, _ = compare(programs, 21)
    peer = costs["import arxiv"].wall
    rows = (
        [f"`{name}`", f"{c.wall * 1000:.0f}", f"{c.wall / peer:.2f}"] for name, c in costs.items()
    )
    table("Start-up", ["Command", "ms", "× `import arxiv`"], rows)


def main(arguments=None):
    parts = {part.__name__: part for part in (harvest, command, fanout, stream, startup)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default=",".join(parts))
    chosen = parser.parse_args(arguments).only.split(",")
    # As an install does, so that no run pays for compiling.
    for sources in ("bibfed", "plugins"):
        compileall.compile_dir(Path(__file__).parent.parent / sources, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        # Neither the user's token, settings nor library take part.
        for name in [name for name in os.environ if name.startswith("BIBFED_")]:
            del os.environ[name]
        os.environ.update(
            ADS_API_TOKEN="benchmark-token",
            BIBFED_CONFIG=f"{folder}/none.toml",
            BIBFED_DATA_DIR=folder,
            no_proxy="127.0.0.1",
        )
        for name in chosen:
            parts[name]()


if __name__ == "__main__":
    main()
