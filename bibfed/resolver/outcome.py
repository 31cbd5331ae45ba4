"""What clustering finds."""

from dataclasses import dataclass

from bibfed.model.record import Record


@dataclass(frozen=True, slots=True)
class Group:
    """The positions of the records that are one work, and why."""

    indices: tuple[int, ...]
    reasons: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Pair:
    """Two records that were kept apart, and why."""

    first: Record
    second: Record
    reason: str


@dataclass(frozen=True, slots=True)
class Clustering:
    """Every record in exactly one group; the groups in the order of their first records."""

    groups: list[Group]
    doubtful: list[Pair]
    """Pairs that look alike, with too little evidence to join them."""
    conflicts: list[Pair]
    """Pairs that share an identifier and are not one work."""
