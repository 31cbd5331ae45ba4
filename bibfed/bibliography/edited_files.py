"""Writing an edited file back, with a backup."""

from __future__ import annotations

import os
from pathlib import Path

from bibfed.atomic import back_up, differ, new_file
from bibfed.errors import InputError
from bibfed.formats.streams import compressing, read_whole

_OTHER_FORMATS = (".ris", ".csv", ".json", ".jsonl")


class EditedFile:
    """A BibTeX file with some changes, not yet written anywhere."""

    path: Path
    diff: str
    original: bytes
    data: bytes
    _job: str

    def write(self, path: str | os.PathLike[str] | None = None) -> Path | None:
        """Write to `path` or else in place, compressed if the name ends in .gz.

        Returns:
            The backup of the file that was replaced, if one with other content was.
        """
        target = Path(path or self.path)
        compressed = target.suffix.lower() == ".gz"
        if Path(target.stem if compressed else target.name).suffix.lower() in _OTHER_FORMATS:
            raise InputError(
                f"{self._job} writes BibTeX. Name a .bib file, and convert it to {target}."
            )
        if target.resolve() == self.path.resolve():
            if self.data == self.original:
                return None
            if read_whole(self.path) != self.original:
                raise InputError(
                    f"{self.path} has changed since it was read. Run {self._job} again."
                )
        backups = []

        def back_up_if_changed(new: Path, old: Path) -> Path:
            backups.extend([back_up(target)] if differ(new, old) else [])
            return old

        with new_file(target, back_up_if_changed) as file, compressing(file, target) as stream:
            stream.write(self.data)
        return backups[0] if backups else None
