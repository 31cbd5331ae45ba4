"""`merge --review`: showing each doubtful pair side by side, and keeping the answers."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from pathlib import Path

import click
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bibfed.cli.console import counted, note, safe
from bibfed.formats.decisions import add_decision
from bibfed.model.record import Record
from bibfed.resolver import Decision, Merged, Pair

_AUTHORS_SHOWN = 8
_ABSTRACT_SHOWN = 50
_REPLIES = ("yes", "no", "skip", "quit")


def review(merge: Callable[[list[Decision]], Merged], known: list[Decision], path: Path) -> Merged:
    """Ask about each pair that `merge` leaves apart, and return what it gives with the answers."""
    decisions, works = list(known), merge(known)
    asked: set[frozenset[int]] = set()
    reply = None
    # An answer can settle other pairs, so those wait until the records are merged again.
    while reply != "quit" and (pairs := _unasked(works, asked)):
        work_of = {id(each): id(work) for work in works for each in work.members or (work,)}
        total, changed = len(asked) + len(pairs), set[int]()
        for pair in pairs:
            ends = (each.members[0] if each.members else each for each in (pair.first, pair.second))
            if not changed.isdisjoint(both := {work_of[id(each)] for each in ends}):
                continue
            asked.add(_identity(pair))
            _show(pair, f"Pair {len(asked)} of {total}")
            if (reply := _ask()) == "quit":
                break
            if reply != "skip":
                decisions.append(Decision.about(pair.first, pair.second, reply == "yes"))
                add_decision(path, decisions[-1], safe(pair.first.title or "untitled")[:60])
                changed |= both
        if changed:
            works = merge(decisions)
    if not asked:
        note("There is no pair to review.", "dim")
    elif added := len(decisions) - len(known):
        note(f"Added {counted(added, 'answer')} to {path}.", "dim")
    return works


def _identity(pair: Pair) -> frozenset[int]:
    return frozenset((id(pair.first), id(pair.second)))


def _unasked(works: Merged, asked: set[frozenset[int]]) -> list[Pair]:
    return [pair for pair in works.doubtful + works.conflicts if _identity(pair) not in asked]


def _ask() -> str:
    """One of the replies, from a terminal or a pipe. The end of the input is "quit"."""
    while True:
        click.echo("One work? [y]es, [n]o, [s]kip, [q]uit: ", nl=False, err=True)
        line = sys.stdin.buffer.readline().decode(errors="replace") if sys.stdin else ""
        if not line:
            note("\nThe input has ended, so the other pairs are left unanswered.", "yellow")
            return "quit"
        if not sys.stdin.isatty():
            note(line.strip())
        typed = line.strip().lower() or "skip"
        if reply := next((each for each in _REPLIES if each.startswith(typed)), None):
            return reply


def _show(pair: Pair, heading: str) -> None:
    console = Console(stderr=True, highlight=False)
    table = Table(box=None, show_header=False, expand=True, pad_edge=False)
    table.add_column(style="dim", no_wrap=True)
    for _ in range(2):
        table.add_column(ratio=1, overflow="fold")
    # Without colour, brackets mark what differs.
    bracketed = console.color_system is None or console.no_color
    for (name, ours), (_, theirs) in zip(_fields(pair.first), _fields(pair.second), strict=True):
        if ours or theirs:
            table.add_row(name, *_marked(safe(ours), safe(theirs), bracketed))
    console.print(Text(f"\n{heading}: {safe(pair.reason)}", "bold"), table)


def _fields(record: Record) -> Iterator[tuple[str, str]]:
    """What a person needs to tell two records apart."""
    names = "; ".join(author.sort_name for author in record.authors[:_AUTHORS_SHOWN])
    hidden = len(record.authors) - _AUTHORS_SHOWN
    others = f" and {hidden:,} more" if hidden > 0 else " and others" * record.more_authors
    abstract = (record.abstract or "").split()
    yield "key", ", ".join(record.keys)
    yield "title", record.title or ""
    yield "authors", names + others
    for name in ("year", "type", "venue", "volume", "issue", "pages"):
        yield name, str(getattr(record, name) or "")
    yield "report", ", ".join(record.report_numbers)
    yield "ids", " ".join(map(str, record.identifiers))
    yield (
        "abstract",
        " ".join(abstract[:_ABSTRACT_SHOWN]) + " ..." * (len(abstract) > _ABSTRACT_SHOWN),
    )


def _marked(ours: str, theirs: str, bracketed: bool) -> list[Text]:
    """Both texts, with the words marked that differ in more than case. A gap is no difference."""
    if not ours or not theirs:
        return [Text(ours), Text(theirs)]
    sides = ours.split(), theirs.split()
    matcher = SequenceMatcher(None, ours.lower().split(), theirs.lower().split(), autojunk=False)
    runs: tuple[list[Text], list[Text]] = [], []
    for kind, *bounds in matcher.get_opcodes():
        for side, found, start, end in zip(sides, runs, bounds[::2], bounds[1::2], strict=True):
            if run := " ".join(side[start:end]):
                differing = Text(f"[{run}]" if bracketed else run, "bold yellow")
                found.append(Text(run) if kind == "equal" else differing)
    return [Text(" ").join(each) for each in runs]
