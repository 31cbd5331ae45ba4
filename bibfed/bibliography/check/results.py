"""What `check` returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from bibfed.bibliography.edited_files import EditedFile
from bibfed.federation.reports import Report
from bibfed.federation.results import Reported
from bibfed.model import display, frames
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem
from bibfed.resolver.differences import Difference

if TYPE_CHECKING:
    from pandas import DataFrame

Verdict = Literal["ok", "differs", "not_found", "unchecked"]


@dataclass(frozen=True)
class CheckedEntry:
    """The outcome of checking one entry.

    Attributes:
        key: Its citation key. Without one, an identifier or its title; if it could not be read,
            its file and line.
        verdict: `ok`, `differs`, `not_found` or `unchecked`.
        differences: The fields in which it differs from the work.
        notes: Why it is `not_found` or `unchecked`, and anything else worth knowing.
        record: The work that it was compared with.
        fixes: By field, the values that are sure enough to write into it.
        accepted: Whether it was passed over because it is marked as accepted.
        complete: False if it could not be read, or a source that might have known more was down.
        file: The file that it is in.
        line: The line on which it starts, in a BibTeX file.
    """

    key: str
    verdict: Verdict
    differences: tuple[Difference, ...] = ()
    notes: tuple[str, ...] = ()
    record: Record | None = None
    fixes: Mapping[str, str] = field(default_factory=dict, hash=False)
    accepted: bool = False
    complete: bool = True
    file: str | None = None
    line: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """`key`, `verdict`, `differences`, `notes` and the rest, as JSON data."""
        found = display.preferred_identifiers(self.record) if self.record else ()
        return {
            "key": self.key,
            "verdict": self.verdict,
            "differences": [asdict(each) for each in self.differences],
            "notes": list(self.notes),
            "identifiers": {each.scheme: [each.value] for each in found},
            "fixes": dict(self.fixes),
            "complete": self.complete,
            "file": self.file,
            "line": self.line,
        }


@dataclass(frozen=True)
class FixedFile(EditedFile):
    """A BibTeX file with the sure corrections of a check, not yet written anywhere.

    Attributes:
        path: The file that was read.
        diff: The changes, as a unified diff.
        original: The file as it was read.
        data: The file with the changes.
    """

    path: Path
    diff: str = field(repr=False)
    original: bytes = field(repr=False)
    data: bytes = field(repr=False)
    _job = "check"


class CheckResults(Reported[CheckedEntry]):
    """One outcome per entry, in the order of the entries.

    Attributes:
        problems: What was wrong with the files.
    """

    _noun = "check"
    _html_head = ("Key", "Verdict", "Differences and notes")

    def __init__(
        self,
        items: Iterable[CheckedEntry],
        reports: Mapping[str, Report],
        problems: Iterable[Problem],
        fix: Callable[[], list[FixedFile]],
        *,
        sandbox: bool = False,
    ) -> None:
        super().__init__(items, reports, sandbox=sandbox)
        self.problems = tuple(problems)
        self._fix = fix

    @property
    def complete(self) -> bool:
        """Whether every entry could be read, and no source that was needed was down."""
        return all(each.complete for each in self)

    def fixed_files(self) -> list[FixedFile]:
        """Each file that was checked, with its entries' `fixes` made. Writes nothing.

        Raises:
            InputError: Something was checked that is not a BibTeX file.
        """
        return self._fix()

    def to_pandas(self) -> DataFrame:
        """A pandas DataFrame with a row per entry.

        Returns:
            `key`, `verdict`, `differences` and `notes`, then the columns of the work.

        Raises:
            SettingsError: pandas is not installed.
        """
        rows = [each.to_dict() for each in self]
        names = ("key", "verdict", "differences", "notes")
        lead = {name: [row[name] for row in rows] for name in names}
        return frames.data_frame([each.record for each in self], lead)

    def _line(self, item: CheckedEntry) -> str:
        details = [*(each.field for each in item.differences), *item.notes]
        return f"{item.key}: {item.verdict}  {'; '.join(details)}".rstrip()

    def _cells(self, item: CheckedEntry) -> list[str]:
        details = map(display.escape, (*map(str, item.differences), *item.notes))
        lead = [display.escape(item.key), item.verdict, "<br>".join(details)]
        return [*lead, *display.html_cells(item.record)]
