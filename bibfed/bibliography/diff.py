"""The unified diff of an edited BibTeX file, in time that grows only linearly with its size."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import Match, SequenceMatcher
from itertools import pairwise


def unified_diff(before: str, after: str, old_name: str, new_name: str) -> str:
    """The changes with three lines of context; empty if there are none."""
    old, new = _lines(before), _lines(after)
    hunks = []
    for group in _EntryMatcher(None, old, new).get_grouped_opcodes():
        first, last = group[0], group[-1]
        hunks.append(f"@@ -{_span(first[1], last[2])} +{_span(first[3], last[4])} @@\n")
        for change, old_start, old_end, new_start, new_end in group:
            hunks += _marked(" " if change == "equal" else "-", old[old_start:old_end])
            hunks += _marked("+", [] if change == "equal" else new[new_start:new_end])
    return "".join([f"--- {old_name}\n+++ {new_name}\n", *hunks]) if hunks else ""


class _EntryMatcher(SequenceMatcher[str]):
    """Compares each entry with its own new state. Over a whole file, difflib is quadratic."""

    a: list[str]
    b: list[str]

    def get_matching_blocks(self) -> list[Match]:
        old_cuts, new_cuts = _entry_starts(self.a), _entry_starts(self.b)
        if len(old_cuts) != len(new_cuts):
            return super().get_matching_blocks()
        blocks: list[Match] = []
        for (i, i_end), (j, j_end) in zip(pairwise(old_cuts), pairwise(new_cuts), strict=True):
            entry = SequenceMatcher(None, self.a[i:i_end], self.b[j:j_end])
            for a, b, size in entry.get_matching_blocks()[:-1]:
                last = blocks[-1] if blocks else None
                # Unchanged runs must be joined, or the lines between them would all be shown.
                if last and (last.a + last.size, last.b + last.size) == (i + a, j + b):
                    blocks[-1] = Match(last.a, last.b, last.size + size)
                else:
                    blocks.append(Match(i + a, j + b, size))
        return [*blocks, Match(len(self.a), len(self.b), 0)]


def _entry_starts(lines: list[str]) -> list[int]:
    return [0, *(n for n, line in enumerate(lines) if line.lstrip().startswith("@")), len(lines)]


def _lines(text: str) -> list[str]:
    *whole, rest = text.split("\n")
    return [f"{line}\n" for line in whole] + ([rest] if rest else [])


def _span(start: int, end: int) -> str:
    return f"{start + 1}" if end - start == 1 else f"{start + (end > start)},{end - start}"


def _marked(sign: str, lines: list[str]) -> Iterator[str]:
    return (sign + line.removesuffix("\n") + "\n" for line in lines)
