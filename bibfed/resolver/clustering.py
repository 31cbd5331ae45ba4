"""Grouping records by work: the strongest evidence first, and never against an objection."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from bibfed.errors import InputError
from bibfed.model.record import Record
from bibfed.resolver.blocking import candidate_pairs, identifier_pairs
from bibfed.resolver.conflicts import contradiction
from bibfed.resolver.features import Features, features_of
from bibfed.resolver.matching import BY_PAGE, match
from bibfed.resolver.objections import SCHEME_NAMES, identity_objection, objection
from bibfed.resolver.overrides import Decision, RecordIndex
from bibfed.resolver.titles import Usage, compare_titles
from bibfed.resolver.versions import content_key

# A match is left in doubt if a rival match comes this close to it in strength.
_MARGIN = 0.05
# A similar title is no evidence if another work's comes this close to it in the share of words.
_LOOK_ALIKE = 0.1


_Rule = Callable[[Features, Features], str | None]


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
    joins_without_identifier: int = 0
    """How many joins rest on titles, authors and citations alone."""


class _Cluster:
    """The records taken for one work so far, by position."""

    __slots__ = ("distinct", "members", "reasons")

    def __init__(self, index: int, item: Features) -> None:
        self.members = [index]
        self.reasons: set[str] = set()
        # One record for each signature: copies raise the same objections.
        self.distinct: dict[Any, Features] = {item.signature: item}

    def objection_to(self, other: _Cluster, rule: _Rule) -> str | None:
        """The first objection between any two of their records, so that no chain evades it."""
        for ours in self.distinct.values():
            for theirs in other.distinct.values():
                if found := rule(ours, theirs):
                    return found
        return None


class _Partition:
    """The cluster that each record is in. A cluster is made only when it is first needed."""

    def __init__(self, features: Sequence[Features]) -> None:
        self._features = features
        self.works: dict[int, _Cluster] = {}
        self._forbidden: dict[int, list[tuple[set[int], str]]] = defaultdict(list)

    def __getitem__(self, index: int) -> _Cluster:
        if index not in self.works:
            self.works[index] = _Cluster(index, self._features[index])
        return self.works[index]

    def join(self, a: int, b: int, reason: str | None = None) -> None:
        """Unite the clusters of two records."""
        large, small = sorted((self[a], self[b]), key=lambda work: -len(work.members))
        if large is small:
            return
        large.members += small.members
        large.distinct |= small.distinct
        large.reasons |= small.reasons | ({reason} if reason else set())
        self.works.update(dict.fromkeys(small.members, large))

    def forbid(self, left: set[int], right: set[int], label: str) -> None:
        """Keep the inputs at these positions from those at the others."""
        # A record that has both names goes to the side where the evidence takes it.
        sides = left - right or left, right - left or right
        for ours, theirs in (sides, sides[::-1]):
            for owner in ours:
                self._forbidden[owner].append((theirs, label))

    def forbidden_pair(self, a: _Cluster, b: _Cluster) -> str | None:
        """The forbidden pair that joining these would bring together."""
        for index in a.members if self._forbidden else ():
            for owners, label in self._forbidden.get(self._features[index].owner, ()):
                if any(self._features[other].owner in owners for other in b.members):
                    return label
        return None


class _Link(NamedTuple):
    """Evidence that the records at two positions are one work."""

    strength: float
    a: int
    b: int
    reason: str
    loose_share: float | None = None
    """The titles' share of words, if the evidence is only that they are similar."""


def cluster(
    records: Sequence[Record],
    *,
    identifiers_only: bool = False,
    force: Iterable[tuple[str, str]] = (),
    forbid: Iterable[tuple[str, str]] = (),
    decisions: Iterable[Decision] = (),
) -> Clustering:
    """Group the records by work, without combining them. The options are those of `merge`."""
    if not (force or forbid or decisions) and _plainly_distinct(records, identifiers_only):
        return Clustering([Group((index,)) for index in range(len(records))], [], [])
    clusterer = _Clusterer(records)
    clusterer.apply_overrides(force, forbid)
    confirmed = clusterer.apply_decisions(decisions)
    conflicts = clusterer.join_on_identifiers()
    doubts = [] if identifiers_only else clusterer.join_on_descriptions()
    clusterer.join_confirmed(confirmed)
    reported: set[frozenset[_Cluster]] = set()
    conflicting = clusterer.unjoined_pairs(conflicts, reported)
    doubtful = clusterer.unjoined_pairs(doubts, reported)
    return Clustering(clusterer.groups(), doubtful, conflicting, clusterer.joins_without_identifier)


def _plainly_distinct(records: Sequence[Record], identifiers_only: bool) -> bool:
    """Whether no two can be one work, as with nearly every page of one source's hits."""
    if any(record.members or not (identifiers_only or record.arxiv) for record in records):
        return False
    keys = [each.key for record in records for each in record.identifiers]
    return len(set(keys)) == len(keys)


class _Clusterer:
    """The state and steps of one call of `cluster`."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._records = records
        self._names = RecordIndex(records)
        self.joins_without_identifier = 0
        parts = [
            each for owner, record in enumerate(records) for each in features_of(record, owner)
        ]
        # Positions break ties, so sorting by content keeps the input's order from deciding.
        self._features = sorted(parts, key=lambda each: content_key(each.record))
        self._partition = _Partition(self._features)
        usage = Usage([each.record.title or "" for each in parts])
        for item in parts:
            item.usage = usage
        self._position: dict[int, int] = {}
        for index, item in enumerate(self._features):
            if (first := self._position.setdefault(item.owner, index)) != index:
                self._partition.join(first, index)
        self._rivals: dict[int, list[tuple[float, int]]] = defaultdict(list)
        self._look_alikes: dict[int, list[tuple[float, int]]] = defaultdict(list)

    def apply_overrides(
        self, force: Iterable[tuple[str, str]], forbid: Iterable[tuple[str, str]]
    ) -> None:
        """Note the user's forbidden pairs, and join the forced ones."""
        names, partition = self._names, self._partition
        for left, right, label in names.pairs("forbid", forbid):
            if left == right and len(left) == 1:
                raise InputError(f"Cannot forbid {label}: both name the same record.")
            partition.forbid(left, right, label)
        for left, right, label in sorted(names.pairs("force", force), key=lambda p: p[2]):
            first, *others = (self._position[owner] for owner in left | right)
            for other in others:
                ours, theirs = partition[first], partition[other]
                if ours is not theirs and (banned := partition.forbidden_pair(ours, theirs)):
                    raise InputError(
                        f"Forcing {label} together would join {banned}, which is forbidden. "
                        "Drop one of the two."
                    )
                partition.join(first, other, f"forced: {label}")

    def apply_decisions(self, decisions: Iterable[Decision]) -> list[_Link]:
        """Forbid the pairs that were answered with no, and return those answered with yes."""
        confirmed = []
        for left, right, decision in self._names.decided(decisions):
            if decision.same:
                first, *others = sorted(self._position[owner] for owner in left | right)
                confirmed += [_Link(0, first, other, "confirmed in review") for other in others]
            elif left != right or len(left) > 1:
                self._partition.forbid(left, right, decision.label)
        return sorted(confirmed)

    def join_confirmed(self, links: list[_Link]) -> None:
        """Join whole works, last of all, so that each record's copies come with it."""
        for link in links:
            if not self._partition.forbidden_pair(self._partition[link.a], self._partition[link.b]):
                self._partition.join(link.a, link.b, link.reason)

    def join_on_identifiers(self) -> list[_Link]:
        """Join what shares an identifier, and return the links that were refused."""
        links = []
        for (a, b), key in identifier_pairs(self._features).items():
            scheme, _, value = key.partition(":")
            reason = f"same {SCHEME_NAMES.get(scheme, scheme)} {value}"
            links.append(_Link(self._identifier_strength(a, b, scheme), a, b, reason))
        refused = []
        for link in sorted(links, reverse=True):
            ours, theirs = self._partition[link.a], self._partition[link.b]
            if ours is theirs or self._partition.forbidden_pair(ours, theirs):
                continue
            if found := ours.objection_to(theirs, contradiction):
                refused.append(link._replace(reason=f"{link.reason}, but {found}"))
            else:
                self._partition.join(link.a, link.b, link.reason)
        return refused

    def _identifier_strength(self, a: int, b: int, scheme: str) -> float:
        """Ranks the links, so that a DOI which several records claim goes to the closest title."""
        ours, theirs = self._features[a], self._features[b]
        if scheme in ("arxiv", "bibcode"):
            strength = 2.0
        elif ours.record.title == theirs.record.title:
            strength = 1.0
        else:
            strength = compare_titles(ours.title, theirs.title).share
        return strength - bool(ours.notice or theirs.notice) / 2

    def join_on_descriptions(self) -> list[_Link]:
        """Join what the matching rules allow, and return the links that stay in doubt."""
        links, doubts = [], []
        works = self._partition.works
        for a, b in candidate_pairs(self._features):
            if a in works and works[a] is works.get(b):
                continue
            ours, theirs = self._features[a], self._features[b]
            if not (found := match(ours, theirs)):
                continue
            self._look_alikes[a].append((found.share, b))
            self._look_alikes[b].append((found.share, a))
            if against := objection(ours, theirs):
                if found.strength:
                    doubts.append(_Link(0, a, b, f"{found.reason}, but {against}"))
            elif found.strength:
                share = found.share if found.is_loose else None
                links.append(_Link(found.strength, a, b, found.reason, share))
                self._rivals[a].append((found.strength, b))
                self._rivals[b].append((found.strength, a))
            else:
                doubts.append(_Link(0, a, b, found.reason))
        links.sort(reverse=True)
        # A join can rule out a rival, so go on until a whole round joins nothing.
        while True:
            refused = [refusal for link in links if (refusal := self._try_join(link))]
            if len(refused) == len(links):
                return refused + sorted(doubts)
            again = {(link.a, link.b) for link in refused}
            links = [link for link in links if (link.a, link.b) in again]

    def _try_join(self, link: _Link) -> _Link | None:
        """Join a link's works, or return it with the reason why not."""
        ours, theirs = self._partition[link.a], self._partition[link.b]
        if ours is theirs:
            return None
        # Two records on one page are one work, however an odd copy of either cites it.
        rule = identity_objection if link.strength >= BY_PAGE else objection
        # A link's own two records have passed the objections already.
        is_alone = len(ours.members) == len(theirs.members) == 1
        forbidden = self._partition.forbidden_pair(ours, theirs)
        if found := forbidden or (None if is_alone else ours.objection_to(theirs, rule)):
            return link._replace(
                reason=f"{link.reason}, but among the records joined to them {found}"
            )
        if self._has_rival(ours, theirs, link) or self._has_rival(theirs, ours, link):
            return link._replace(reason=f"{link.reason}, but another work fits as well")
        if self._has_look_alike(ours, theirs, link):
            return link._replace(reason=f"{link.reason}, but another of their works is as similar")
        self._partition.join(link.a, link.b, link.reason)
        self.joins_without_identifier += 1
        return None

    def _has_look_alike(self, ours: _Cluster, theirs: _Cluster, link: _Link) -> bool:
        """Whether the input shows that these authors give titles this similar to other works."""
        if link.loose_share is None:
            return False
        titles = {self._features[end].title.letters for end in (link.a, link.b)}
        others = {
            self._partition[other]
            for end in (link.a, link.b)
            for share, other in self._look_alikes[end]
            if share > link.loose_share - _LOOK_ALIKE
            and self._features[other].title.letters not in titles
        }
        return any(
            ours.objection_to(other, objection) or theirs.objection_to(other, objection)
            for other in others - {ours, theirs}
        )

    def _obstacle(self, a: _Cluster, b: _Cluster, rule: _Rule) -> str | None:
        """Why two clusters may not be joined: the user forbids it, or the rule objects."""
        return self._partition.forbidden_pair(a, b) or a.objection_to(b, rule)

    def _has_rival(self, ours: _Cluster, chosen: _Cluster, link: _Link) -> bool:
        """Whether `ours` fits another work about as well, and cannot be both."""
        end = link.a if self._partition[link.a] is ours else link.b
        rivals = {
            self._partition[other]
            for strength, other in self._rivals[end]
            if strength > link.strength - _MARGIN
        }
        return any(
            chosen.objection_to(rival, objection) and not self._obstacle(ours, rival, objection)
            for rival in rivals - {ours, chosen}
        )

    def unjoined_pairs(self, links: list[_Link], reported: set[frozenset[_Cluster]]) -> list[Pair]:
        """One pair for every two works that these links failed to join."""
        pairs = []
        for link in links:
            ours, theirs = self._partition[link.a], self._partition[link.b]
            both = frozenset((ours, theirs))
            if len(both) == 1 or both in reported or self._partition.forbidden_pair(ours, theirs):
                continue
            reported.add(both)
            first, second = (self._records[self._features[end].owner] for end in (link.a, link.b))
            pairs.append(Pair(first, second, link.reason))
        return pairs

    def groups(self) -> list[Group]:
        """The clusters as positions in the input, in the order of their first records."""
        groups, seen = [], set()
        for owner in range(len(self._records)):
            work = self._partition.works.get(self._position[owner])
            if work is None:
                groups.append(Group((owner,)))
            elif work not in seen:
                seen.add(work)
                owners = {self._features[index].owner for index in work.members}
                groups.append(Group(tuple(sorted(owners)), tuple(sorted(work.reasons))))
        return groups
