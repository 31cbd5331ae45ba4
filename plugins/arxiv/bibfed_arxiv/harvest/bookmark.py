"""How far the harvests of one set into one library have come."""

import datetime as dt
import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from bibfed import Client, Identifier, InputError, Record
from bibfed.plugin import atomic_file

_WITNESSES = 5


@dataclass
class Place:
    """A list that is partly fetched."""

    since: str | None
    began: str | None = None
    token: str | None = None
    done: int = 0


class Bookmark:
    """Kept in the data folder, and believed only while the library bears it out."""

    def __init__(self, client: Client, folder: Path, subject: str) -> None:
        self._client, self._folder, self._subject = client, folder, subject
        self.through: dt.date | None = None
        """The day from which changes may be missing."""
        self.unfinished: dict[str, Place] = {}
        self._witnesses: dict[str, list[str]] = {}

    def load(self) -> str | None:
        """Read what was saved. If it is of no use, say why."""
        library = self._client.library()
        try:
            data = json.loads(self._path().read_bytes())
            through = data["through"] and dt.date.fromisoformat(data["through"])
            unfinished = {key: Place(**each) for key, each in data["unfinished"].items()}
            for place in unfinished.values():
                place.done = int(place.done)
                for day in filter(None, (place.since, place.began)):
                    dt.date.fromisoformat(day)
            witnesses = {key: list(map(str, ids)) for key, ids in data["witnesses"].items()}
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return "the note of the last harvest is damaged"
        # A new library, or an old copy, may have taken the place of the one that was filled.
        for ids in witnesses.values():
            papers = [Record(identifiers=(Identifier("arxiv", each),)) for each in ids]
            if not library or 2 * sum(library.holds(papers)) < len(papers):
                return "the library lacks what the last harvest stored"
        self.through, self.unfinished, self._witnesses = through or None, unfinished, witnesses
        return None

    def witness(self, saved: Sequence[Record]) -> None:
        """Remember a few papers of the first page, of the latest, and the newest of all.

        A library that was made anew from an older snapshot lacks just the newest.
        """
        ids = [str(each.arxiv) for each in saved]
        self._witnesses["latest"] = ids[:: len(ids) // _WITNESSES or 1]
        self._witnesses.setdefault("first", self._witnesses["latest"])
        modern = {each for each in (*ids, *self._witnesses.get("newest", ())) if "/" not in each}
        self._witnesses["newest"] = sorted(modern)[-_WITNESSES:]

    def save(self) -> None:
        data = {
            "subject": self._subject,
            "through": self.through and str(self.through),
            "unfinished": {key: asdict(each) for key, each in self.unfinished.items()},
            "witnesses": self._witnesses,
        }
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot use {self._folder} as a folder: {error.strerror}.") from None
        with atomic_file(self._path()) as stream:
            stream.write(json.dumps(data, indent=1).encode())

    def _path(self) -> Path:
        # Asked anew each time, as the first page may bring the library into being.
        library = self._client.library()
        key = json.dumps([library.identity() if library else "", self._subject])
        return self._folder / f"{hashlib.sha256(key.encode()).hexdigest()[:20]}.json"
