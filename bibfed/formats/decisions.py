"""The file that keeps the answers of `bibfed merge --review`: a line for each pair."""

from __future__ import annotations

import os
from itertools import takewhile
from pathlib import Path

from bibfed.atomic import atomic_file
from bibfed.errors import FormatError, InputError
from bibfed.formats.decoding import decode
from bibfed.resolver import Decision

_ANSWERS = {"yes": True, "y": True, "no": False, "n": False}
_HEADER = """\
# Answers for bibfed merge: yes joins two records, and no keeps them apart.
# Change an answer, or delete its line to be asked again.
"""


def read_decisions(path: str | os.PathLike[str]) -> list[Decision]:
    """Read the answers of a review, for `merge(records, decisions=...)`.

    Args:
        path: The file that `bibfed merge --review` wrote.

    Returns:
        The answers, in the file's order.

    Raises:
        InputError: The file cannot be read.
        FormatError: A line is no answer. The message gives its number.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("answers.txt").write_text("no planck18a planck18b")
        >>> bibfed.read_decisions("answers.txt")
        [Decision(first='planck18a', second='planck18b', same=False)]
    """
    decisions = []
    for number, line in enumerate(_text(path).splitlines(), 1):
        parts = list(takewhile(lambda part: not part.startswith("#"), line.split()))
        if not parts:
            continue
        if len(parts) != 3 or parts[0].lower() not in _ANSWERS:
            raise FormatError(
                f"{path}:{number}: expected yes or no and two citation keys or identifiers, "
                f"as in 'yes smith2020 2001.01234', not {line.strip()[:60]!r}."
            )
        decisions.append(Decision(parts[1], parts[2], _ANSWERS[parts[0].lower()]))
    return decisions


def add_decision(path: Path, decision: Decision, remark: str) -> None:
    """Add an answer to a file, which is made if need be and is never left half written."""
    text = _text(path).rstrip("\r\n") + "\n" if path.exists() else _HEADER
    answer = "yes" if decision.same else "no "
    text += f"{answer} {decision.first} {decision.second}  # {' '.join(remark.split())}\n"
    with atomic_file(path) as file:
        file.write(text.encode(errors="replace"))


def _text(path: str | os.PathLike[str]) -> str:
    try:
        data = Path(path).expanduser().read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    # Files joined end to end have byte-order marks in the middle.
    return decode(data)[0].replace("\ufeff", "")
