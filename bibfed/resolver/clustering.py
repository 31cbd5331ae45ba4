"""Which records are one work."""

from collections.abc import Iterable, Sequence

from bibfed.model.record import Record
from bibfed.resolver.outcome import Clustering, Group


def conflict(a: Record, b: Record) -> str | None:
    """Why two records that share an identifier are nevertheless not one work."""
    if a.arxiv and b.arxiv and set(a.ids("arxiv")).isdisjoint(b.ids("arxiv")):
        return "their arXiv ids differ"
    return None


def cluster(
    records: Sequence[Record],
    *,
    identifiers_only: bool = False,
    force: Iterable[tuple[str, str]] = (),
    forbid: Iterable[tuple[str, str]] = (),
) -> Clustering:
    """Group the records that share an identifier."""
    groups = [[index] for index in range(len(records))]
    holder: dict[str, int] = {}
    for index, record in enumerate(records):
        for identifier in record.identifiers:
            ours, theirs = groups[index], groups[holder.setdefault(identifier.key, index)]
            if ours is not theirs and not any(
                conflict(records[a], records[b]) for a in ours for b in theirs
            ):
                theirs.extend(ours)
                for moved in ours:
                    groups[moved] = theirs
    return Clustering(
        [
            Group(tuple(sorted(group)), ("a shared identifier",) * (len(group) > 1))
            for index, group in enumerate(groups)
            if min(group) == index
        ],
        [],
        [],
    )
