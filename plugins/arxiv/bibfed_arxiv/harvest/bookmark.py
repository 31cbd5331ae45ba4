"""How far the harvests of one set into one library have come."""

import datetime as dt
import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from bibfed import Client, Identifier, InputError, Record
from bibfed.plugin import atomic_file

_SAMPLE_SIZE = 5


@dataclass
class Place:
    """How far a list has been fetched. Days are ISO dates.

    No resumption token is kept: one that has rested skips papers, and arXiv gives no error.
    """

    since: str | None
    began: str | None = None
    """The day on which its first page was fetched."""
    reached: str | None = None
    """Every paper that was last changed before this day is stored."""
    done: int = 0
    """How many papers those are."""


class Bookmark:
    """The state of a set's harvests, in a file in the data folder.

    It names a few of the papers stored, and is ignored if the library lacks them.
    """

    def __init__(self, client: Client, folder: Path, subject: str) -> None:
        self._client, self._folder, self._subject = client, folder, subject
        self.through: dt.date | None = None
        """The day from which changes may be missing."""
        self.unfinished: dict[str, Place] = {}
        self._samples: dict[str, list[str]] = {}

    def load(self) -> str | None:
        """Read what was saved. If it is of no use, say why."""
        library = self._client.library()
        try:
            data = json.loads(self._path().read_bytes())
            through = data["through"] and dt.date.fromisoformat(data["through"])
            unfinished = {key: _place(each) for key, each in data["unfinished"].items()}
            samples = {key: list(map(str, ids)) for key, ids in data["witnesses"].items()}
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return "the saved state of the last harvest is damaged"
        # A new library, or an old copy, may have taken the place of the one that was filled.
        for ids in samples.values():
            papers = [Record(identifiers=(Identifier("arxiv", each),)) for each in ids]
            if not library or 2 * sum(library.holds(papers)) < len(papers):
                return "the library lacks what the last harvest stored"
        self.through, self.unfinished, self._samples = through or None, unfinished, samples
        return None

    def sample(self, saved: Sequence[Record]) -> None:
        """Remember a few papers of the first page, of the latest, and the newest of all.

        A library that was made anew from an older snapshot lacks just the newest.
        """
        ids = [str(each.arxiv) for each in saved]
        self._samples["latest"] = ids[:: len(ids) // _SAMPLE_SIZE or 1]
        self._samples.setdefault("first", self._samples["latest"])
        modern = {each for each in (*ids, *self._samples.get("newest", ())) if "/" not in each}
        self._samples["newest"] = sorted(modern)[-_SAMPLE_SIZE:]

    def save(self) -> None:
        """Write the file, whole or not at all."""
        data = {
            "subject": self._subject,
            "through": self.through and str(self.through),
            "unfinished": {key: asdict(each) for key, each in self.unfinished.items()},
            "witnesses": self._samples,
        }
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot use {self._folder} as a folder: {error.strerror}.") from error
        with atomic_file(self._path()) as stream:
            stream.write(json.dumps(data, indent=1).encode())

    def _path(self) -> Path:
        # Asked anew each time, as the first page may bring the library into being.
        library = self._client.library()
        key = json.dumps([library.identity() if library else "", self._subject])
        return self._folder / f"{hashlib.sha256(key.encode()).hexdigest()[:20]}.json"


def _place(saved: dict[str, Any]) -> Place:
    days = [saved["since"], saved["began"], saved.get("reached")]
    since, began, reached = (day and str(dt.date.fromisoformat(day)) for day in days)
    return Place(since, began, reached, int(saved["done"]) if reached else 0)
