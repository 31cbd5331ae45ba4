"""What `resolve` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from bibfed.federation.results import Reported
from bibfed.model import display, frames
from bibfed.model.record import Record

if TYPE_CHECKING:
    from pandas import DataFrame

AnswerStatus = Literal["found", "not_found", "ambiguous", "invalid", "failed"]


@dataclass(frozen=True)
class Answer:
    """The answer for one input.

    Attributes:
        input: The input as text; for a file's entry, its key.
        status: `found`, `not_found`, `ambiguous`, `invalid` or `failed`.
        record: The work, if it was found.
        candidates: The works that fit an ambiguous input. For a reference that was not found,
            those that nearly fit, the closest first.
        message: An explanation of anything but a plain find.
        complete: False if a source that might have known more was down.
        matched_by: What the work was found by: the scheme of an identifier, or those of `author`,
            `title`, `year`, `venue`, `volume` and `page` in which a reference agrees with it.
    """

    input: str
    status: AnswerStatus
    record: Record | None = None
    candidates: tuple[Record, ...] = ()
    message: str | None = None
    complete: bool = True
    matched_by: tuple[str, ...] = ()

    @property
    def identifiers(self) -> dict[str, list[str]]:
        """Each scheme's values, the preferred one first."""
        found: dict[str, list[str]] = {}
        for identifier in self.record.identifiers if self.record else ():
            found.setdefault(identifier.scheme, []).append(identifier.value)
        return found

    def to_dict(self) -> dict[str, Any]:
        """`input`, `status`, `identifiers` and the rest of the answer, as JSON data."""
        return {
            "input": self.input,
            "status": self.status,
            "identifiers": self.identifiers,
            "matched_by": list(self.matched_by),
            "message": self.message,
            "complete": self.complete,
            "record": self.record.to_dict() if self.record else None,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
        }


class Answers(Reported[Answer]):
    """One answer per input, in the order of the inputs."""

    _noun = "answer"
    _html_head = ("Input", "Status")

    @property
    def complete(self) -> bool:
        """Whether no answer was held back by a source that was down."""
        return all(answer.complete for answer in self)

    @property
    def records(self) -> list[Record]:
        """The works that were found, each once."""
        return list(dict.fromkeys(answer.record for answer in self if answer.record))

    def to_pandas(self) -> DataFrame:
        """A pandas DataFrame with a row per input.

        Returns:
            `input`, `status`, `matched_by` and `message`, then the columns of the work.

        Raises:
            SettingsError: pandas is not installed.
        """
        lead: dict[str, list[Any]] = {
            "input": [each.input for each in self],
            "status": [each.status for each in self],
            "matched_by": [list(each.matched_by) for each in self],
            "message": [each.message for each in self],
        }
        return frames.data_frame([each.record for each in self], lead)

    def _line(self, item: Answer) -> str:
        found = (
            " ".join(map(str, display.preferred_identifiers(item.record))) if item.record else ""
        )
        return f"{item.input}: {item.status}  {found or item.message or ''}"

    def _cells(self, item: Answer) -> list[str]:
        status = f"{item.status}: {item.message}" if item.message else item.status
        return [*map(display.escape, (item.input, status)), *display.html_cells(item.record)]


def joined(*messages: str | None) -> str | None:
    """Several messages as one, each once; None if there is none."""
    return "; ".join(dict.fromkeys(filter(None, messages))) or None
