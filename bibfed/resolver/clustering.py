"""Which records are one work: the strongest evidence first, and never against an objection."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from bibfed.errors import InputError
from bibfed.model.record import Record
from bibfed.resolver.blocking import looking_alike, sharing_an_identifier
from bibfed.resolver.conflicts import contradiction
from bibfed.resolver.features import Profile, profiles_of
from bibfed.resolver.matching import match
from bibfed.resolver.objections import SCHEME_NAMES, objection
from bibfed.resolver.overrides import Directory
from bibfed.resolver.titles import compare_titles
from bibfed.resolver.versions import canonical

# A rival this close in strength makes a match a guess.
_MARGIN = 0.05


Objection = Callable[[Profile, Profile], str | None]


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


class Work:
    """The records taken for one work so far, by position."""

    __slots__ = ("distinct", "members", "reasons")

    def __init__(self, index: int, profile: Profile) -> None:
        self.members = [index]
        self.reasons: set[str] = set()
        # Copies raise the same objections, so one speaks for all.
        self.distinct: dict[Any, Profile] = {profile.signature: profile}

    def objection_to(self, other: Work, rule: Objection) -> str | None:
        """What any record here has against any there: no chain may join what a pair may not."""
        for ours in self.distinct.values():
            for theirs in other.distinct.values():
                if found := rule(ours, theirs):
                    return found
        return None


class Partition:
    """Each record's work. A record that nothing has touched takes no room."""

    def __init__(self, profiles: Sequence[Profile]) -> None:
        self._profiles = profiles
        self.works: dict[int, Work] = {}
        self.forbidden: list[tuple[set[int], set[int], str]] = []

    def __getitem__(self, index: int) -> Work:
        if index not in self.works:
            self.works[index] = Work(index, self._profiles[index])
        return self.works[index]

    def join(self, a: int, b: int, reason: str | None = None) -> None:
        large, small = sorted((self[a], self[b]), key=lambda work: -len(work.members))
        if large is small:
            return
        large.members += small.members
        large.distinct |= small.distinct
        large.reasons |= small.reasons | ({reason} if reason else set())
        self.works.update(dict.fromkeys(small.members, large))

    def prohibition(self, a: Work, b: Work) -> str | None:
        """The forbidden pair that joining these would bring together."""
        for left, right, label in self.forbidden:
            for ours, theirs in ((a, b), (b, a)):
                if self._has(ours, left) and self._has(theirs, right):
                    return label
        return None

    def _has(self, work: Work, owners: set[int]) -> bool:
        return any(self._profiles[index].owner in owners for index in work.members)


class _Link(NamedTuple):
    strength: float
    a: int
    b: int
    reason: str


def cluster(
    records: Sequence[Record],
    *,
    identifiers_only: bool = False,
    force: Iterable[tuple[str, str]] = (),
    forbid: Iterable[tuple[str, str]] = (),
) -> Clustering:
    """Group the records by work. `force` and `forbid` are pairs of citation keys or identifiers."""
    if not force and not forbid and _plainly_distinct(records, identifiers_only):
        return Clustering([Group((index,)) for index in range(len(records))], [], [])
    run = _Run(records)
    run.obey(force, forbid)
    conflicts = run.join_on_identifiers()
    doubts = [] if identifiers_only else run.join_on_descriptions()
    reported: set[frozenset[Work]] = set()
    conflicting = run.still_apart(conflicts, reported)
    return Clustering(run.groups(), run.still_apart(doubts, reported), conflicting)


def _plainly_distinct(records: Sequence[Record], identifiers_only: bool) -> bool:
    """Whether no two can be one work, as with nearly every page of one source's hits."""
    if any(record.members or not (identifiers_only or record.arxiv) for record in records):
        return False
    keys = [each.key for record in records for each in record.identifiers]
    return len(set(keys)) == len(keys)


class _Run:
    def __init__(self, records: Sequence[Record]) -> None:
        self._records = records
        parts = [
            each for owner, record in enumerate(records) for each in profiles_of(record, owner)
        ]
        # From here on a position depends on content alone, and so does every tie that it breaks.
        self._profiles = sorted(parts, key=lambda each: canonical(each.record))
        self._partition = Partition(self._profiles)
        self._position: dict[int, int] = {}
        for index, profile in enumerate(self._profiles):
            if (first := self._position.setdefault(profile.owner, index)) != index:
                self._partition.join(first, index)
        self._rivals: dict[int, list[tuple[float, int]]] = defaultdict(list)

    def obey(self, force: Iterable[tuple[str, str]], forbid: Iterable[tuple[str, str]]) -> None:
        directory, partition = Directory(self._records), self._partition
        for left, right, label in directory.pairs("forbid", forbid):
            if left == right and len(left) == 1:
                raise InputError(f"Cannot forbid {label}: both name the same record.")
            # A record that has both names goes to the side where the evidence takes it.
            partition.forbidden.append((left - right or left, right - left or right, label))
        for left, right, label in sorted(directory.pairs("force", force), key=lambda p: p[2]):
            first, *others = (self._position[owner] for owner in left | right)
            for other in others:
                ours, theirs = partition[first], partition[other]
                if ours is not theirs and (banned := partition.prohibition(ours, theirs)):
                    raise InputError(
                        f"Forcing {label} together would join {banned}, which is forbidden. "
                        "Drop one of the two."
                    )
                partition.join(first, other, f"forced: {label}")

    def join_on_identifiers(self) -> list[_Link]:
        """Join what shares an identifier, and return the links that were refused."""
        links = []
        for (a, b), key in sharing_an_identifier(self._profiles).items():
            scheme, _, value = key.partition(":")
            reason = f"same {SCHEME_NAMES.get(scheme, scheme)} {value}"
            links.append(_Link(self._trust(a, b, scheme), a, b, reason))
        refused = []
        for link in sorted(links, reverse=True):
            ours, theirs = self._partition[link.a], self._partition[link.b]
            if ours is theirs or self._partition.prohibition(ours, theirs):
                continue
            if found := ours.objection_to(theirs, contradiction):
                refused.append(link._replace(reason=f"{link.reason}, but {found}"))
            else:
                self._partition.join(link.a, link.b, link.reason)
        return refused

    def _trust(self, a: int, b: int, scheme: str) -> float:
        """Where several records claim one DOI, it goes to the one with the closest title."""
        ours, theirs = self._profiles[a], self._profiles[b]
        if scheme in ("arxiv", "bibcode"):
            trust = 2.0
        elif ours.record.title == theirs.record.title:
            trust = 1.0
        else:
            trust = compare_titles(ours.title, theirs.title).share
        return trust - bool(ours.notice or theirs.notice) / 2

    def join_on_descriptions(self) -> list[_Link]:
        """Join what the matching rules allow, and return the links that stay in doubt."""
        links, doubts = [], []
        works = self._partition.works
        for a, b in looking_alike(self._profiles):
            if a in works and works[a] is works.get(b):
                continue
            ours, theirs = self._profiles[a], self._profiles[b]
            if not (found := match(ours, theirs)):
                continue
            if against := objection(ours, theirs):
                if found.strength:
                    doubts.append(_Link(0, a, b, f"{found.reason}, but {against}"))
            elif found.strength:
                links.append(_Link(found.strength, a, b, found.reason))
                self._rivals[a].append((found.strength, b))
                self._rivals[b].append((found.strength, a))
            else:
                doubts.append(_Link(0, a, b, found.reason))
        links.sort(reverse=True)
        # A join can rule out a rival, so go on until a whole round joins nothing.
        while True:
            refused = [refusal for link in links if (refusal := self._try(link))]
            if len(refused) == len(links):
                return refused + sorted(doubts)
            again = {(link.a, link.b) for link in refused}
            links = [link for link in links if (link.a, link.b) in again]

    def _try(self, link: _Link) -> _Link | None:
        """Join a link's works, or return it with the reason why not."""
        ours, theirs = self._partition[link.a], self._partition[link.b]
        if ours is theirs:
            return None
        if found := self._against(ours, theirs, objection):
            return link._replace(
                reason=f"{link.reason}, but among the records joined to them {found}"
            )
        if self._has_rival(ours, theirs, link) or self._has_rival(theirs, ours, link):
            return link._replace(reason=f"{link.reason}, but another work fits as well")
        self._partition.join(link.a, link.b, link.reason)
        return None

    def _against(self, a: Work, b: Work, rule: Objection) -> str | None:
        return self._partition.prohibition(a, b) or a.objection_to(b, rule)

    def _has_rival(self, ours: Work, chosen: Work, link: _Link) -> bool:
        """Whether `ours` fits another work about as well, and cannot be both."""
        end = link.a if self._partition[link.a] is ours else link.b
        rivals = {
            self._partition[other]
            for strength, other in self._rivals[end]
            if strength > link.strength - _MARGIN
        }
        return any(
            chosen.objection_to(rival, objection) and not self._against(ours, rival, objection)
            for rival in rivals - {ours, chosen}
        )

    def still_apart(self, links: list[_Link], reported: set[frozenset[Work]]) -> list[Pair]:
        """One pair for every two works that these links failed to join."""
        pairs = []
        for link in links:
            ours, theirs = self._partition[link.a], self._partition[link.b]
            both = frozenset((ours, theirs))
            if len(both) == 1 or both in reported or self._partition.prohibition(ours, theirs):
                continue
            reported.add(both)
            first, second = (self._records[self._profiles[end].owner] for end in (link.a, link.b))
            pairs.append(Pair(first, second, link.reason))
        return pairs

    def groups(self) -> list[Group]:
        groups, seen = [], set()
        for owner in range(len(self._records)):
            work = self._partition.works.get(self._position[owner])
            if work is None:
                groups.append(Group((owner,)))
            elif work not in seen:
                seen.add(work)
                owners = {self._profiles[index].owner for index in work.members}
                groups.append(Group(tuple(sorted(owners)), tuple(sorted(work.reasons))))
        return groups
