"""Cutting tagged lines into entries."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from bibfed.errors import FormatError
from bibfed.formats.tagged.dialects import DIALECTS, RIS, Dialect
from bibfed.formats.tagged.entry import EntryReader
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

_FILE_TAGS = ("FN", "VR", "EF")
_TITLE_TAGS = ("TI", "T1")
_AUTHOR_AND_YEAR_TAGS = frozenset(("AU", "A1", "PY", "Y1"))


@dataclass
class _Entry:
    """The lines of one entry: each tag with the pieces of its value."""

    dialect: Dialect
    line: int
    values: list[tuple[str, list[str]]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    """The line on which each value starts."""
    tags: set[str] = field(default_factory=set)
    is_closed: bool = False

    def add(self, tag: str, value: str, number: int) -> None:
        self.lines.append(number)
        self.values.append((tag, [value.strip()]))
        self.tags.add(tag)

    def extend(self, line: str, number: int) -> None:
        """Add a line that has no tag."""
        tag, pieces = self.values[-1]
        if self.dialect.is_item(tag, line):
            self.add(tag, line, number)
        else:
            pieces.append(line.strip())

    def ends_before(self, tag: str, after_gap: bool) -> bool:
        """Whether a tag starts the next entry. Some programs do not put the usual tag first."""
        if tag == self.dialect.first:
            is_stray = self.dialect.last and self.tags.isdisjoint(("ID", "TI", "T1", "AU", "A1"))
            return tag in self.tags or after_gap or bool(is_stray)
        is_repeated = self.values[0][0] == tag != self.values[-1][0]
        return after_gap and is_repeated and not self.dialect.last

    def parts(self) -> Iterator["_Entry"]:
        """This entry, or the several that ran together for lack of a last and a first line."""
        starts = self._starts() if self.dialect.last else [0]
        if len(starts) == 1:
            yield self
            return
        for start, end in pairwise([*starts, len(self.values)]):
            values, lines = self.values[start:end], self.lines[start:end]
            is_closed = self.is_closed and end == len(self.values)
            yield _Entry(self.dialect, lines[0], values, lines, {t for t, _ in values}, is_closed)

    def _starts(self) -> list[int]:
        """Where each work starts. A title without its own author or year is a translation."""
        tags = [tag for tag, _ in self.values]
        title = next((tag for tag in tags if tag in _TITLE_TAGS), None)
        titles = [at for at, tag in enumerate(tags) if tag == title and tags[at - 1 : at] != [tag]]
        if len(titles) < 2:
            return [0]
        leading = set(tags[: titles[0]])
        cuts = []
        for cut in titles[1:]:
            while tags[cut - 1] in leading:
                cut -= 1
            cuts.append(cut)
        telling = _AUTHOR_AND_YEAR_TAGS.intersection(tags[: cuts[0]])
        stretches = pairwise([*cuts, len(tags)])
        return [0, *(start for start, end in stretches if telling.intersection(tags[start:end]))]


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """The records and problems of a tagged file. Its lines say which format it is in."""
    has_records, stray = False, None
    for entry in (part for whole in _entries(lines) for part in whole.parts()):
        dialect = entry.dialect
        pairs = [(tag, " ".join(pieces).strip()) for tag, pieces in entry.values]
        try:
            reader = EntryReader(dialect, pairs, entry.line)
        except FormatError as error:
            has_records = True
            yield Problem(f"cannot read this entry: {error}", entry.line)
            continue
        record = reader.record()
        if dialect.first not in entry.tags:
            if not (record.title or record.authors or (entry.is_closed and record.identifiers)):
                stray = stray or entry
                continue
            if dialect.last:
                reader.builder.report(f"read, although its {dialect.first} line is missing")
        elif dialect.last and not entry.is_closed:
            reader.builder.report(f"read, although its {dialect.last} line is missing")
        has_records = True
        yield from reader.builder.problems
        yield record
    if stray and not has_records:
        raise _no_entries()
    if stray:
        message = f"tags outside any entry are skipped, such as this {stray.values[0][0]}"
        yield Problem(message, stray.line, lost=False)


def _entries(lines: Iterable[str]) -> Iterator[_Entry]:
    dialect = RIS
    entry: _Entry | None = None
    after_gap = has_text = has_tags = False
    for number, line in enumerate(lines, 1):
        if not line.strip():
            after_gap = True
            continue
        # Exports of several databases are often joined into one file.
        if not entry or (after_gap and dialect.first not in entry.tags) or not dialect.last:
            opened = next((each for each in DIALECTS if each.opening.match(line)), dialect)
            if entry and opened is not dialect:
                yield entry
                entry = None
            dialect = opened
        match = dialect.line.match(line)
        if not match:
            has_text = True
            if entry and not line.startswith("```"):
                entry.extend(line, number)
        elif match[1] == dialect.last:
            if entry:
                entry.is_closed = True
                yield entry
            entry = None
            # A file without a final line break was joined to the next.
            if (joined := dialect.line.match(match[2].lstrip("\ufeff "))) and (
                joined[1] == dialect.first
            ):
                entry = _Entry(dialect, number)
                entry.add(joined[1], joined[2], number)
        elif match[1] not in _FILE_TAGS:
            if entry and entry.ends_before(match[1], after_gap):
                yield entry
                entry = None
            entry = entry or _Entry(dialect, number)
            entry.add(match[1], match[2], number)
        after_gap, has_tags = False, has_tags or bool(match)
    if entry:
        yield entry
    if has_text and not has_tags:
        raise _no_entries()


def _no_entries() -> FormatError:
    return FormatError(
        "no RIS entry in it, nor one of MEDLINE, Web of Science or EndNote; an entry starts with "
        "a line like 'TY  - JOUR', 'PMID- 123', 'PT J' or '%0 Book'"
    )
