"""The Document, which each reader fills in."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from bibfed.errors import FormatError
from bibfed.formats.decoding import decode
from bibfed.plugin.specs import Problem

_MAX_BYTES = 50_000_000
_PERSONAL_TREES = ["~/texmf/bibtex/bib", "~/Library/texmf/bibtex/bib"]


@dataclass
class Document:
    """What a main file and the files that it reads say about citations."""

    path: Path
    encoding: str | None = None
    processor: Literal["bibtex", "biber", "pandoc"] = "bibtex"
    """The program that matches keys to entries."""
    keys: dict[str, None] = field(default_factory=dict)
    """The cited keys, in order."""
    own_keys: set[str] = field(default_factory=set)
    """The keys whose entries stand in the document, as a `\\bibitem` does."""
    bibliographies: dict[Path, None] = field(default_factory=dict)
    generated: dict[Path, str] = field(default_factory=dict)
    """The text of the files that a LaTeX run writes from a `filecontents` environment."""
    problems: dict[Problem, None] = field(default_factory=dict)

    def cite(self, keys: Iterable[str]) -> None:
        """Add cited keys. A star stands for all entries, or before a key joins it to the last."""
        stripped = (key.strip().removeprefix("*").strip() for key in keys)
        self.keys.update(dict.fromkeys(filter(None, stripped)))

    def add_bibliography(self, name: str, folders: Iterable[Path] = ()) -> None:
        """Add a bibliography file, or with biblatex's `*` all that match."""
        home = self.path.parent
        if found := self.find([name], "BIBINPUTS", folders):
            self.bibliographies[found] = None
            return
        # A file that was made beside the document would hide one of that name in these trees.
        listed = os.environ.get("BIBINPUTS", "").split(os.pathsep)
        trees = [each for each in listed if each.endswith("//")] + _PERSONAL_TREES
        matches = _matches(home, name) if "*" in name else []
        for tree in trees if name == Path(name).name else ():
            matches = matches or _matches(home / os.path.expanduser(tree), f"**/{name}")[:1]  # noqa: PTH111
        self.bibliographies.update(dict.fromkeys(matches or [home / name]))

    def add_bibtex_files(self, names: str, folders: Iterable[Path] = ()) -> None:
        """Add the files of a `\\bibliography` command, whose extension may be left out."""
        for name in filter(None, map(str.strip, names.split(","))):
            self.add_bibliography(name.removesuffix(".bib") + ".bib", folders)

    def find(self, names: list[str], variable: str, folders: Iterable[Path] = ()) -> Path | None:
        """The first file that is in `folders`, beside the main file, or on a search path."""
        home = self.path.parent
        listed = filter(None, os.environ.get(variable, "").split(os.pathsep))
        for folder in (*folders, home, *(home / each for each in listed)):
            for path in (folder / name for name in names):
                if path in self.generated or os.path.isfile(path):  # noqa: PTH113 (takes any text)
                    return path
        return None

    def text_of(self, path: Path) -> str:
        """A file's text, with line feeds for its line ends."""
        if path in self.generated:
            return self.generated[path]
        try:
            with path.open("rb") as file:
                data = file.read(_MAX_BYTES + 1)
            if len(data) > _MAX_BYTES:
                raise FormatError(f"it is larger than the limit of {_MAX_BYTES:,} bytes")
            text, _ = decode(data, self.encoding)
        except (OSError, FormatError) as error:
            reason = getattr(error, "strerror", None) or str(error).rstrip(".")
            raise FormatError(f"Cannot read {path}: {reason}.") from error
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def report(self, message: str, path: Path, line: int | None = None) -> None:
        """Note something that may hide citations."""
        self.problems[Problem(message, line, lost=False, file=str(path))] = None


def _matches(folder: Path, pattern: str) -> list[Path]:
    try:
        return sorted(folder.glob(pattern))
    except (OSError, ValueError, NotImplementedError):  # pathlib refuses some patterns.
        return []
