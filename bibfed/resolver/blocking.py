"""Blocking: choosing the pairs worth comparing, so that merging takes linear time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from bibfed.model.record import Record
from bibfed.resolver.authors import leading_names
from bibfed.resolver.features import Features
from bibfed.resolver.publication import first_number, page_range
from bibfed.resolver.titles import title_words

_SMALL_BLOCK = 24
_NEIGHBOURS = 4
_TITLE_END = 24
# Titles whose letters are less alike than this, in percent, share too few words to match.
_ALIKE = 50


def identifier_pairs(features: Sequence[Features]) -> dict[tuple[int, int], str]:
    """Pairs of positions, each with the key of the first identifier that they share."""
    holders: dict[str, list[int]] = defaultdict(list)
    for index, item in enumerate(features):
        for identifier in item.record.identifiers:
            holders[identifier.key].append(index)
    pairs: dict[tuple[int, int], str] = {}
    for key in sorted(key for key, block in holders.items() if len(block) > 1):
        for pair in _pairs(holders[key], lambda index: features[index].title.letters):
            pairs.setdefault(pair, key)
    return pairs


def candidate_pairs(features: Sequence[Features]) -> list[tuple[int, int]]:
    """Pairs that share the start or end of a title, their first authors, or a volume and page.

    Also sets `recurring` on the records whose title is that of a column.
    """
    # Two records with arXiv ids need no comparing: the ids decide. Most search hits have one.
    settled = [bool(each.record.arxiv) for each in features]
    if all(settled):
        return []
    from rapidfuzz.fuzz import ratio

    titles = ["".join(title_words(each.record.title or "")) for each in features]
    _mark_recurring(features, titles)
    blocks: dict[str, list[int]] = {}
    neighbourhoods = [""] * len(features)
    for index in sorted(range(len(features)), key=settled.__getitem__):
        record, title = features[index].record, titles[index]
        names = leading_names(record.authors)
        neighbourhoods[index] = f"{title} {names} {record.year} {record.volume} {record.pages}"
        for key in _keys(record, title, names):
            if key in blocks:
                blocks[key].append(index)
            elif not settled[index]:
                blocks[key] = [index]

    pairs = set()
    for key, block in blocks.items():
        if len(block) == 1:
            continue
        weak = key.startswith("lead")
        for a, b in _pairs(sorted(block), neighbourhoods.__getitem__):
            if settled[a] and settled[b]:
                continue
            # Equal titles meet in the title's own block.
            if not weak or _ALIKE <= ratio(titles[a], titles[b]) < 100:
                pairs.add((a, b))
    return sorted(pairs)


def _keys(record: Record, title: str, names: list[str]) -> Iterator[str]:
    """The keys of the blocks that a record belongs to."""
    if title:
        yield f"start {title[:_TITLE_END]}"
        yield f"end {title[-_TITLE_END:]}"
    elif record.keys:
        yield f"key {record.keys[0]}"
    if names:
        yield f"lead {names[0]}"
    if len(names) > 1:
        yield f"team {names[0]} {names[1]}"
    if record.volume and record.pages and (page := page_range(record.pages)[0]):
        yield f"page {first_number(record.volume)} {page}"


def _pairs(block: list[int], order: Callable[[int], str]) -> Iterator[tuple[int, int]]:
    """Every pair of a small block; in a large one, each record with those that sort next to it."""
    if len(block) <= _SMALL_BLOCK:
        yield from combinations(block, 2)
        return
    block = sorted(block, key=order)
    for step in range(1, _NEIGHBOURS + 1):
        for a, b in zip(block, block[step:], strict=False):
            yield (a, b) if a < b else (b, a)


def _mark_recurring(features: Sequence[Features], titles: list[str]) -> None:
    """Mark as a column's each title that one venue has printed in several years or volumes."""
    printings: dict[tuple[str, str], list[Features]] = defaultdict(list)
    for item, title in zip(features, titles, strict=True):
        if title and item.record.venue:
            printings[title, item.record.venue.lower()].append(item)
    for copies in printings.values():
        if len(copies) == 1 or copies[0].publication.is_draft:
            continue
        volumes = {
            e.publication.volume for e in copies if e.publication.volume != e.publication.year
        } - {None}
        years = {each.record.year for each in copies} - {None}
        # Two printings may be one with a wrong year, unless the title is too short for a paper's.
        if len(volumes or years) > (1 if len(copies[0].title.words) <= 4 else 2):
            for each in copies:
                each.recurring = True
