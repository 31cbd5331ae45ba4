"""Made-up lines of arXiv's metadata snapshot, about as long and as varied as real ones."""

import datetime as dt
import json
import random
from itertools import accumulate
from pathlib import Path

RARE_WORD, RARE_NAME, COMMON_WORD = "zyxomma", "Quillfeather", "model"
RARE_HITS = 200
"""How many papers have the rare word, and how many the rare name, in a file of any size."""

_COMMONEST = "the of and a in we to is for that with on by this are as an model".split()
_SYLLABLES = [c + v for c in "b c d f g l m n p r s t v tr st".split() for v in "aeiou"]
_CATEGORIES = (
    "astro-ph.CO astro-ph.GA cond-mat.str-el cs.CV cs.LG gr-qc hep-ph hep-th math.AP math.CO "
    "quant-ph stat.ML"
).split()
_PER_MONTH = 25_000


def arxiv_id(number: int) -> str:
    month, serial = divmod(number, _PER_MONTH)
    return f"{15 + month // 12}{1 + month % 12:02}.{serial + 1:05}"


def write(path: Path, count: int) -> None:
    rng = random.Random(1)
    vocabulary = [*_COMMONEST, *(_word(rng) for _ in range(300_000))]
    prose = _by_zipf(rng, vocabulary, 4_000_000, offset=1)
    surnames = _by_zipf(rng, [_word(rng).title() for _ in range(400_000)], 2_000_000, offset=20)

    def text(shortest: int, longest: int) -> list[str]:
        start = rng.randrange(len(prose) - longest)
        return prose[start : start + rng.randint(shortest, longest)]

    with path.open("w", encoding="utf-8") as file:
        for number in range(count):
            team = 300 if number % 1000 == 999 else 1 + int(rng.expovariate(1 / 3.8))
            authors = [_author(rng, rng.choice(surnames)) for _ in range(team)]
            abstract = text(70, 220)
            place, rest = divmod(number, max(1, count // RARE_HITS))
            if not rest and place < RARE_HITS:
                abstract += [RARE_WORD, COMMON_WORD]
                authors.append((RARE_NAME, "Ada"))
            file.write(json.dumps(_paper(rng, number, text(5, 15), abstract, authors)) + "\n")


def _word(rng: random.Random) -> str:
    return "".join(rng.choices(_SYLLABLES, k=rng.randint(2, 5)))


def _by_zipf(rng: random.Random, words: list[str], length: int, offset: int) -> list[str]:
    weights = accumulate(1 / (rank + offset) for rank in range(len(words)))
    return rng.choices(words, cum_weights=list(weights), k=length)


def _author(rng: random.Random, family: str) -> tuple[str, str]:
    given = _word(rng).title()
    family = family.replace("u", "ü", 1) if rng.random() < 0.06 else family
    return family, given if rng.random() < 0.6 else f"{given[0]}."


def _paper(
    rng: random.Random,
    number: int,
    title: list[str],
    abstract: list[str],
    authors: list[tuple[str, str]],
) -> dict[str, object]:
    submitted = dt.datetime(2015, 1, 1) + dt.timedelta(seconds=105 * number)
    versions = [submitted + dt.timedelta(days=40 * n) for n in range(rng.choice((1, 1, 1, 2, 3)))]
    if rng.random() < 0.35:
        abstract.insert(20, r"$\Omega_m = 0.31 \pm 0.02$")
    lines = (" ".join(abstract[start : start + 11]) for start in range(0, len(abstract), 11))
    page, published = rng.randrange(10**6), rng.random()
    return {
        "id": arxiv_id(number),
        "submitter": " ".join(reversed(authors[0])),
        "authors": ", ".join(f"{given} {family}" for family, given in authors).replace("ü", '\\"u'),
        "title": " ".join(title).capitalize(),
        "comments": f"{page % 40} pages, {page % 9} figures" if rng.random() < 0.75 else None,
        "journal-ref": f"Phys. Rev. D {page % 110}, {page} (2016)" if published < 0.35 else None,
        "doi": f"10.{1000 + page % 90}/Example.{page}.{number}" if published < 0.5 else None,
        "report-no": f"LAB-TH-{page}" if rng.random() < 0.07 else None,
        "categories": " ".join(rng.sample(_CATEGORIES, rng.choice((1, 1, 2, 3)))),
        "license": "http://arxiv.org/licenses/nonexclusive-distrib/1.0/",
        "abstract": "  " + "\n".join(lines) + ".\n",
        "versions": [
            {"version": f"v{version}", "created": f"{time:%a, %d %b %Y %H:%M:%S} GMT"}
            for version, time in enumerate(versions, 1)
        ],
        "update_date": f"{versions[-1]:%Y-%m-%d}",
        "authors_parsed": [[family, given, ""] for family, given in authors],
    }
