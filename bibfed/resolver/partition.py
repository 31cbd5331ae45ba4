"""Groups of records that grow by joining."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from bibfed.resolver.profile import Profile

Objection = Callable[[Profile, Profile], str | None]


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
