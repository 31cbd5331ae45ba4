"""The Reference: what a citation says about the work that it names."""

from __future__ import annotations

from dataclasses import dataclass

from bibfed.model.record import Record


@dataclass(frozen=True, slots=True)
class Reference:
    """A citation of a work, read from free text or taken from a file's entry.

    Attributes:
        label: What the user knows it by: the text as it was given, or a citation key.
        cited: The fields that it gives.
        text: For free text, the words between the authors and the volume. Where the title ends
            and the venue begins in them is a guess. None for an entry, whose fields are certain.
        rest: The further references in the same text, which are not read.
    """

    label: str
    cited: Record
    text: str | None = None
    rest: str = ""
