"""Which records are one work, and what that work's record is. Pure: nothing is read or sent."""

from bibfed.resolver.clustering import Clustering, Group, Pair, cluster
from bibfed.resolver.combining import combine
from bibfed.resolver.conflicts import conflict, describes
from bibfed.resolver.merging import Merged, merge
from bibfed.resolver.repeats import fingerprint

__all__ = [
    "Clustering",
    "Group",
    "Merged",
    "Pair",
    "cluster",
    "combine",
    "conflict",
    "describes",
    "fingerprint",
    "merge",
]
