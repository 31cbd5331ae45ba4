"""ADS's metrics, as far as they follow from citation and read counts."""

from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean, median
from typing import Any

from bibfed import Record

TYPES = ("basic", "citations", "indicators", "histograms", "timeseries")


def metrics(records: Sequence[Record], types: Sequence[str]) -> dict[str, Any]:
    """The blocks of the given TYPES, for all records and for the refereed ones."""
    refereed = [record for record in records if record.refereed]
    paired: dict[str, tuple[str, Callable[[Sequence[Record]], dict[str, float]]]] = {
        "basic": ("basic stats", _basic),
        "citations": ("citation stats", _citations),
        "indicators": ("indicators", _indicators),
    }
    reply: dict[str, Any] = {}
    for kind, (name, block) in paired.items():
        if kind in types:
            reply |= {name: block(records), f"{name} refereed": block(refereed)}
    if "histograms" in types:
        counts = {
            "all publications": _by_year(records),
            "refereed publications": _by_year(refereed),
        }
        reply["histograms"] = {"publications": counts}
    if "timeseries" in types:
        dated = [record for record in records if record.year]
        reply["time series"] = {
            name: {
                year: _indicators([each for each in dated if str(each.year) <= year])[name]
                for year in _by_year(dated)
            }
            for name in ("h", "g", "i10", "i100")
        }
    return reply


def _by_year(records: Sequence[Record]) -> dict[str, int]:
    return Counter(sorted(str(record.year) for record in records if record.year))


def _share(record: Record) -> float:
    return 1 / (len(record.authors) or 1)


def _spread(name: str, counts: list[int]) -> dict[str, float]:
    return {
        f"total number of {name}": sum(counts),
        f"average number of {name}": fmean(counts or [0]),
        f"median number of {name}": float(median(counts or [0])),
    }


def _basic(records: Sequence[Record]) -> dict[str, float]:
    reads = [record.read_count or 0 for record in records]
    return {
        "number of papers": len(records),
        "normalized paper count": sum(map(_share, records)),
        **_spread("reads", reads),
        "recent number of reads": sum(reads),
    }


def _citations(records: Sequence[Record]) -> dict[str, float]:
    counts = [record.citation_count or 0 for record in records]
    shares = (count * _share(record) for count, record in zip(counts, records, strict=True))
    return {**_spread("citations", counts), "normalized number of citations": sum(shares)}


def _indicators(records: Sequence[Record]) -> dict[str, float]:
    counts = sorted((record.citation_count or 0 for record in records), reverse=True)
    return {
        "h": sum(count >= rank for rank, count in enumerate(counts, 1)),
        "g": sum(sum(counts[:rank]) >= rank**2 for rank in range(1, len(counts) + 1)),
        "i10": sum(count >= 10 for count in counts),
        "i100": sum(count >= 100 for count in counts),
    }
