"""The one place that decides which records are one work, and builds that work's record.

`clustering` takes pairs from `blocking`. It judges those that share an identifier by `conflicts`,
and the others by `matching` and `objections`. These compare a record's `features`: its `titles`,
`authors` and `publication`. `combining` then makes one record of each group. `references` picks
the hit that a reference names. There is no I/O, but for loading the word list of `spelling`.
"""

from bibfed.resolver.clustering import Clustering, Group, Pair, cluster
from bibfed.resolver.combining import combine
from bibfed.resolver.conflicts import conflict, describes, same_work
from bibfed.resolver.merging import Merged, merge
from bibfed.resolver.overrides import Decision
from bibfed.resolver.repeats import fingerprint

__all__ = [
    "Clustering",
    "Decision",
    "Group",
    "Merged",
    "Pair",
    "cluster",
    "combine",
    "conflict",
    "describes",
    "fingerprint",
    "merge",
    "same_work",
]
