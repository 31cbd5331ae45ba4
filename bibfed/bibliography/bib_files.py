"""A bibliography file as `cite` sees it: the keys that it has, and appending entries to it."""

from __future__ import annotations

import io
import os
import re
from dataclasses import replace
from pathlib import Path

from bibfed.atomic import atomic_file
from bibfed.bibliography.documents.markdown import yaml_keys
from bibfed.errors import FormatError, InputError
from bibfed.formats import scan, write
from bibfed.formats.decoding import decode
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

_HEAD = re.compile(r"(?m)^[ \t]*@[ \t]*(?!(?i:comment|string|preamble)\b)\w+\s*[{(]\s*([^\s,{}]+)")
_PREAMBLE = re.compile(r"(?m)^@preamble.*\n+")
# Unless the package url is loaded, natbib's styles print a DOI as TeX, in which _ is an error.
_SPECIAL_IN_TEX = re.compile("[_&$^]")
_DOI_AS_TEXT = (
    r'@preamble{"\ifdefined\urlstyle\else'
    r'\providecommand{\doi}[1]{doi: \texttt{\detokenize{#1}}}\fi"}'
    "\n\n"
)
_NEWLINE = re.compile(r"\r\n|\r|\n")


class Bibliography:
    """One file, which need not exist. `generated` is its text if the document writes it."""

    def __init__(self, path: Path, encoding: str | None, generated: str | None = None) -> None:
        self.path = path
        self.is_generated = generated is not None
        self._data = self._read() if generated is None else generated.encode()
        self.exists = self._data is not None
        try:
            text, self._codec = decode(self._data or b"", None if generated else encoding)
            items = list(self._scan(text))
        except FormatError as error:
            raise FormatError(f"{path}: {error}") from error
        self._text, self._added = text, ""
        self.records = [each for each in items if isinstance(each, Record)]
        self.problems = [
            replace(each, file=str(path))
            for each in items
            if isinstance(each, Problem) and each.lost
        ]
        self.keys = {key for record in self.records for key in record.keys[:1]}
        self.aliases = {key.strip() for each in self.records for key in _ids(each).split(",")}
        """The further keys that biblatex's `ids` field gives."""
        # An entry that gives no record, such as a biblatex @set, still takes up its key.
        self.keys.update(_HEAD.findall(text) if self.is_bibtex else ())

    @property
    def is_bibtex(self) -> bool:
        """Whether entries can be appended to it, by its name."""
        return self.path.suffix.lower() in (".bib", ".bibtex")

    def require_appendable(self) -> None:
        """Raise InputError unless BibTeX would read an entry at the end of the file."""
        if not self.is_bibtex or self.is_generated:
            what = "is written by the document" if self.is_generated else "is not a .bib file"
            raise InputError(f"{self.path} {what}. Name a file for new entries with --bib.")
        if not os.access(self.path if self.exists else self.path.parent, os.W_OK):
            raise InputError(f"Cannot write {self.path}. Check its folder and its permissions.")
        last = self._text[max((each.start() for each in _HEAD.finditer(self._text)), default=0) :]
        last = re.sub(r"(?m)^[ \t]*%.*", "", last)
        if last.count("{") > last.count("}"):
            raise InputError(
                f"The last entry of {self.path} lacks a closing brace, so it would swallow new "
                "ones. Close it first."
            )

    def append(self, work: Record, key: str) -> str | None:
        """Add an entry, which `save` writes. If that is impossible, say why."""
        entry = io.StringIO()
        # Without `extra`, a work from the library brings no other file's keys or definitions.
        # The link goes, because its % or _ stops LaTeX unless the package url is loaded.
        plain = work.replace(keys=[key], abstract=None, links=(), extra={}, members=())
        entry.write(_DOI_AS_TEXT if _SPECIAL_IN_TEX.search(work.doi or "") else "")
        write([plain], entry, "bibtex")
        known = self._text + self._added if "@preamble" in entry.getvalue() else ""
        text = _PREAMBLE.sub(lambda m: "" if m[0].strip() in known else m[0], entry.getvalue())
        try:
            text.encode(self._codec)
        except UnicodeEncodeError as error:
            return f"{self.path} is in {self._codec}, which lacks {error.object[error.start]!r}"
        self._added += f"\n{text}"
        return None

    def save(self) -> None:
        """Write the old bytes and then the new entries, in the file's encoding and line ends."""
        if not self._added:
            return
        if self._read() != self._data:
            raise InputError(f"{self.path} has changed since it was read. Run cite again.")
        ends = _NEWLINE.findall(self._text)
        newline = max(("\n", "\r\n", "\r"), key=ends.count)
        added = self._added if self._text else self._added.lstrip()
        if self._text and not self._text.endswith(("\n", "\r")):
            added = f"\n{added}"
        with atomic_file(self.path) as file:
            file.write((self._data or b"") + added.replace("\n", newline).encode(self._codec))

    def _read(self) -> bytes | None:
        try:
            return self.path.read_bytes() if os.path.isfile(self.path) else None  # noqa: PTH113
        except OSError as error:
            raise FormatError(f"Cannot read {self.path}: {error.strerror}.") from error

    def _scan(self, text: str) -> list[Record | Problem]:
        if self.path.suffix.lower() in (".yaml", ".yml"):
            return [Record(keys=(key,)) for key in yaml_keys(text)]
        format = "bibtex" if self.is_bibtex else None
        return list(scan(io.StringIO(text), format)) if text.strip() else []


def _ids(record: Record) -> str:
    return str(record.extra.get("bibtex", {}).get("ids", ""))
