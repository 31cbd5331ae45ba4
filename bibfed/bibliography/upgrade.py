"""Finding which preprints in a BibTeX file have been published."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from bibfed.bibliography.diff import unified_diff
from bibfed.bibliography.edited_files import EditedFile
from bibfed.errors import FormatError
from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.resolve import resolve
from bibfed.federation.sources import SourceSet
from bibfed.formats import BibEntry, BibFile, detect
from bibfed.formats.streams import read_whole
from bibfed.model.display import citation
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem
from bibfed.resolver import cluster, describes

Outcome = Literal["upgraded", "unpublished", "unmatched", "failed"]


@dataclass(frozen=True)
class Finding:
    """What became of one entry that looked unpublished.

    Attributes:
        key: The entry's citation key.
        line: The line on which it starts.
        outcome: `upgraded`, `unpublished`, `unmatched` or `failed`.
        message: Where it was published, or why it was left alone.
    """

    key: str
    line: int
    outcome: Outcome
    message: str


@dataclass(frozen=True)
class Upgrade(EditedFile):
    """A BibTeX file with its preprints upgraded, not yet written anywhere.

    Attributes:
        path: The file that was read.
        findings: One for each entry that looked unpublished.
        duplicates: Groups of keys that cite one and the same work.
        problems: What was wrong with the file's entries.
        diff: The changes, as a unified diff.
        original: The file as it was read.
        data: The file with the changes.
    """

    path: Path
    findings: tuple[Finding, ...]
    duplicates: tuple[tuple[str, ...], ...]
    problems: tuple[Problem, ...]
    diff: str = field(repr=False)
    original: bytes = field(repr=False)
    data: bytes = field(repr=False)
    _job = "upgrade"

    @property
    def shortfalls(self) -> list[str]:
        """A line for each entry that could not be read or looked up."""
        failed = (each for each in self.findings if each.outcome == "failed")
        lost = (str(problem) for problem in self.problems if problem.lost)
        return [*(f"{each.key}: {each.message}" for each in failed), *lost]

    @property
    def complete(self) -> bool:
        """Whether every entry could be read and every look-up was answered."""
        return not self.shortfalls


def upgrade(sources: SourceSet, path: Path, encoding: str | None) -> Upgrade:
    """Look up the entries that seem unpublished, and edit those that have been published."""
    original = read_whole(path)
    file = _open(original, path, encoding)
    preprints = [entry for entry in file.entries if _looks_unpublished(entry.record)]
    # The library is left out, because it may hold these very entries as preprints.
    answers = resolve(sources, [entry.record for entry in preprints], library=False)
    works = {id(entry): entry.record for entry in file.entries}
    findings = []
    for entry, answer in zip(preprints, answers, strict=True):
        outcome, message = _judge(entry.record, answer)
        if answer.record and outcome in ("upgraded", "unpublished"):
            works[id(entry)] = answer.record
            if outcome == "upgraded":
                file.publish(entry, answer.record)
        findings.append(Finding(entry.key, entry.line, outcome, message))
    diff = unified_diff(file.original_text, file.text, str(path), f"{path} (upgraded)")
    duplicates = _duplicates(file.entries, list(works.values()))
    problems = tuple(Problem(p.message, p.line, p.lost, str(path)) for p in file.problems)
    return Upgrade(path, tuple(findings), duplicates, problems, diff, original, file.to_bytes())


def _open(data: bytes, path: Path, encoding: str | None) -> BibFile:
    try:
        format = detect(data[: 2**16], path.name, encoding)
        if format not in (None, "bibtex", "biblatex"):
            raise FormatError(f"this is {format}, and upgrade edits BibTeX. Convert it first")
        return BibFile(data, encoding)
    except FormatError as error:
        raise FormatError(f"{path}: {error}") from error


def _looks_unpublished(record: Record) -> bool:
    if record.type == "preprint":
        return True
    # Papers "submitted" or "in press", and bare @misc entries, count; books and web pages do not.
    address = record.links or "://" in record.extra.get("bibtex", {}).get("howpublished", "")
    is_on_the_web = address and record.type != "article" and not record.identifiers
    may_be_paper = record.type in (None, "article", "other") and not is_on_the_web
    placed = record.volume and record.pages if record.arxiv else record.volume or record.pages
    return may_be_paper and not placed and not (record.doi and record.venue and record.volume)


def _judge(entry: Record, answer: Answer) -> tuple[Outcome, str]:
    work = answer.record
    if not answer.complete:
        return "failed", f"left alone, as the look-up failed: {answer.message}"
    if work is None:
        return "unmatched", f"left alone: {answer.message}"
    if not describes(entry, work):
        return "unmatched", f"left alone: its identifier leads to another work, {work.title!r}"
    published = work.published_version
    if published and work.venue and work.type not in ("erratum", "abstract", "software", "dataset"):
        if entry.type != "preprint" and not work.volume and not work.pages:
            return "unpublished", f"still without volume and pages in {work.venue}"
        notices = "".join(f"; note its {notice.kind}" for notice in work.notices)
        return "upgraded", f"{citation(work)} ({work.year}){notices}"
    if hint := work.doi or work.journal_ref:
        return "unmatched", f"left alone: it seems published ({hint}), but no source has details"
    return "unpublished", "; ".join(filter(None, ("no published version is known", answer.message)))


def _duplicates(entries: Sequence[BibEntry], works: list[Record]) -> tuple[tuple[str, ...], ...]:
    groups = (group.indices for group in cluster(works).groups if len(group.indices) > 1)
    return tuple(tuple(entries[index].key for index in indices) for indices in groups)
