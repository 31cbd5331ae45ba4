"""Time and requests of `resolve` against the stand-ins.

    python -m benchmarks.lookup [--only floor,growth] [--count 600]

`floor` keeps to the services' real rate limits, with each reply 0.7 s late. The floor is the time
that the busiest source's own requests need: their replies, and the intervals between them.
`growth` does not wait, and shows the processor time for ever more identifiers.
"""

import argparse
import random
import time
from contextlib import ExitStack, contextmanager

from benchmarks.search import papers
from bibfed import Client, Identifier
from bibfed.plugin import Backend, LooksUp
from bibfed.testing import Server
from bibfed_ads.backend import Ads
from bibfed_arxiv.backend import Arxiv
from bibfed_crossref.backend import Crossref
from bibfed_inspire.backend import Inspire

BACKENDS = {"ads": Ads, "arxiv": Arxiv, "inspire": Inspire, "crossref": Crossref}
LATENCY = 0.7


def job(count, seed=1):
    """What each source holds, and one identifier of each work. A quarter is not in ADS."""
    chance = random.Random(seed)
    in_ads, works = [], []
    for number, paper in enumerate(papers(count)):
        ids = [*paper.identifiers[:1], Identifier("doi", f"10.5555/example.{number}")]
        if number % 4:
            in_ads.append(paper.replace(identifiers=[*paper.identifiers, ids[1]]))
        works.append(in_ads[-1] if number % 4 else paper.replace(identifiers=ids))
    held = dict.fromkeys(BACKENDS, works) | {"ads": in_ads}
    # INSPIRE has one field of physics, so that Crossref is needed too.
    held["inspire"] = [work for number, work in enumerate(works) if number % 8 < 4]
    return held, [str(chance.choice(work.identifiers)) for work in works]


@contextmanager
def serving(held):
    """A client for the four stand-ins, at the services' rate limits, and their servers."""
    with ExitStack() as stack:
        servers, settings = {}, {}
        for name, backend in BACKENDS.items():
            app = backend().stand_in(held[name])
            servers[name] = stack.enter_context(Server(app, latency=LATENCY))
            url = servers[name].url + getattr(app, "path", "")
            settings[name] = {"url": url, "interval": backend.interval, "token": "0-no-real-token"}
        yield stack.enter_context(Client(list(BACKENDS), cache=False, settings=settings)), servers


def floor(count):
    held, inputs = job(count)
    with serving(held) as (client, servers):
        start = time.perf_counter()
        answers = client.resolve(inputs)
        wall = time.perf_counter() - start
    assert all(answer.record.arxiv and answer.record.venue for answer in answers)
    requests = {name: len(server.requests) for name, server in servers.items()}
    least = max(n * LATENCY + (n - 1) * BACKENDS[name].interval for name, n in requests.items())
    print(f"\n| Identifiers | {' | '.join(requests)} | Floor s | Wall s | × floor |")
    print("|---" * (len(requests) + 4) + "|")
    counts = " | ".join(map(str, requests.values()))
    print(f"| {count:,} | {counts} | {least:.1f} | {wall:.1f} | {wall / least:.2f} |")


class InMemory(Backend, LooksUp):
    """Answers from a table, so that only bibfed's own work is timed."""

    url = "http://127.0.0.1"

    def __init__(self, name, records):
        self.name, like = name, BACKENDS[name]
        self.looks_up, self.gives, self.lookup_order = like.looks_up, like.gives, like.lookup_order
        self.by_key = {each.key: record for record in records for each in record.identifiers}

    def lookup(self, identifiers):
        return [self.by_key[each.key] for each in identifiers if each.key in self.by_key]


def growth(_):
    print("\n| Identifiers | Processor s | ms each |\n|---|---|---|")
    for count in (1000, 3000, 10_000):
        held, inputs = job(count)
        with Client([InMemory(name, held[name]) for name in BACKENDS], cache=False) as client:
            start = time.process_time()
            assert len(client.resolve(inputs).records) == count
            spent = time.process_time() - start
        print(f"| {count:,} | {spent:.2f} | {1000 * spent / count:.2f} |")


if __name__ == "__main__":
    parts = {"floor": floor, "growth": growth}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--only", default=",".join(parts))
    parser.add_argument("--count", type=int, default=600)
    arguments = parser.parse_args()
    for part in arguments.only.split(","):
        parts[part](arguments.count)
