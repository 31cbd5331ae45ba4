"""Made-up bibliographies of any size, with the crowds that make matching quadratic."""

import random
from collections.abc import Iterator
from itertools import accumulate, product

from benchmarks.corpus import Row
from bibfed import Author, Identifier, PartialDate, Record

SHAPES = ("mixed", "one collaboration", "one title", "search hits")
_SYLLABLES = "ba ce di fo gu ha ke li mo nu pa re si to vu wa ze ran tel mon".split()
_WORDS = ["".join(parts) for parts in product(_SYLLABLES, repeat=3)]
random.Random(0).shuffle(_WORDS)
# A few words and family names are very common, as in life.
_WEIGHTS = list(accumulate(1 / rank for rank in range(10, 10 + len(_WORDS))))


def bibliography(size: int, shape: str) -> tuple[list[Record], list[Row]]:
    """Records and their labels. 30% of the works share the collaboration or title."""
    records: list[Record] = []
    labels = []
    rng = random.Random(size)
    work = 0
    while len(records) < size:
        work += 1
        for record in _versions(work, shape, rng):
            key = str(len(records))
            records.append(record.replace(keys=(key,)))
            labels.append({"id": key, "cluster": work})
    return records[:size], labels[:size]


def _versions(work: int, shape: str, rng: random.Random) -> Iterator[Record]:
    title = " ".join(rng.choices(_WORDS, cum_weights=_WEIGHTS, k=rng.randint(6, 12))).capitalize()
    names = rng.choices(_WORDS, cum_weights=_WEIGHTS, k=rng.randint(1, 6))
    authors = tuple(Author(name.title(), rng.choice("ABCDEFGH") + ".") for name in names)
    year = rng.randint(2016, 2024)
    if shape == "search hits" and work % 50:
        arxiv = Identifier("arxiv", f"{year % 100}01.{work:05}")
        yield Record(title=title, authors=authors, type="preprint", identifiers=(arxiv,))
        return
    in_crowd = rng.random() < 0.3
    if in_crowd and shape == "one collaboration":
        title = f"Results of the Orion survey in the southern sky: {title}"
        authors = (Author("Orion Collaboration", is_collaboration=True),)
    if in_crowd and shape == "one title":
        title = "Annual report of the observatory"
    page = 1 + 12 * (work // 400)
    article = Record(
        title=title,
        authors=authors,
        date=PartialDate(year),
        type="article",
        venue="Journal of Examples",
        volume=str(1 + work % 400),
        pages=f"{page}-{page + 9}",
    )
    yield article
    if rng.random() < 0.2:
        yield article.replace(title=title.upper(), venue="J. Ex.", authors=authors[:3])
    if rng.random() < 0.2:
        yield Record(title=title, authors=authors, date=PartialDate(year - 1), type="preprint")
