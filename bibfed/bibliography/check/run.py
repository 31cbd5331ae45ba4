"""The job `check` as a whole."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from bibfed.bibliography.check.entries import Bibliography, Entry, read_entries
from bibfed.bibliography.check.evidence import gather, registered_schemes
from bibfed.bibliography.check.fixes import fixed_files
from bibfed.bibliography.check.results import CheckedEntry, CheckResults
from bibfed.bibliography.check.verdicts import Judge
from bibfed.federation.sources import SourceSet
from bibfed.plugin.specs import Problem
from bibfed.resolver import cluster

_KEYS_IN_A_NOTE = 3


def check(
    sources: SourceSet,
    given: Bibliography | Iterable[Bibliography],
    format: str | None,
    encoding: str | None,
) -> CheckResults:
    """Compare each entry of some files, and each record, with the work that it names."""
    files, items = read_entries(given, format, encoding)
    entries = [each for each in items if isinstance(each, Entry)]
    wanted = [each for each in entries if each.accepted != frozenset()]
    evidence, reports = gather(sources, [each.record for each in wanted])
    in_use = sources.for_lookup(library=False)
    judge = partial(
        Judge,
        registered=registered_schemes(in_use),
        only_library={each.name for each in in_use} <= {each.name for each in sources.libraries()},
        is_down=any(each.fell_short for each in reports.values()),
    )
    rows = {
        entry: CheckedEntry(entry.key, "unchecked", notes=("marked as accepted",), accepted=True)
        for entry in entries
    }
    rows |= {e: judge(e, found).verdict() for e, found in zip(wanted, evidence, strict=True)}
    rows |= _with_duplicates(wanted, [rows[each] for each in wanted])
    return CheckResults(
        (
            _located(rows[each], each) if isinstance(each, Entry) else _unread(each)
            for each in items
            if isinstance(each, Entry) or each.lost
        ),
        reports,
        (each for each in items if isinstance(each, Problem)),
        partial(fixed_files, files, [(entry, row.fixes) for entry, row in rows.items()]),
        sandbox=sources.sandbox,
    )


def _with_duplicates(
    entries: Sequence[Entry], rows: Sequence[CheckedEntry]
) -> dict[Entry, CheckedEntry]:
    """The rows of the entries that cite one work under several keys, each with a note on that."""
    works = [
        row.record
        if row.record and not any(each.field == "title" for each in row.differences)
        else entry.record
        for entry, row in zip(entries, rows, strict=True)
    ]
    noted = {}
    for group in cluster(works).groups:
        keys = list(dict.fromkeys(rows[n].key for n in group.indices))
        for n in group.indices if len(keys) > 1 else ():
            others = [key for key in keys[: _KEYS_IN_A_NOTE + 1] if key != rows[n].key]
            more = len(keys) - 1 - len(others)
            note = f"the same work as {', '.join(others)}" + (f" and {more} more" if more else "")
            noted[entries[n]] = replace(rows[n], notes=(note, *rows[n].notes))
    return noted


def _located(row: CheckedEntry, entry: Entry) -> CheckedEntry:
    file, line = entry.file.name if entry.file else None, entry.typed.line if entry.typed else None
    return replace(row, file=file, line=line)


def _unread(problem: Problem) -> CheckedEntry:
    key, notes = problem.place, (f"it could not be read: {problem.message}",)
    return CheckedEntry(
        key, "unchecked", notes=notes, complete=False, file=problem.file, line=problem.line
    )
