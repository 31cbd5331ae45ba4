"""Adding to a .bib file the works that a document cites by their identifiers."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from bibfed.bibliography.bib_files import Bibliography
from bibfed.bibliography.documents import READERS, read_document
from bibfed.bibliography.documents.document import Document
from bibfed.errors import IdentifierError, InputError
from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.resolve import resolve
from bibfed.federation.reports import Report
from bibfed.federation.results import Reported
from bibfed.federation.sources import SourceSet
from bibfed.formats.keys import Keys
from bibfed.model import display
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem
from bibfed.resolver import cluster

CiteInput = str | os.PathLike[str] | Identifier


@dataclass
class CitedKey:
    """What became of one key that a document cites, or of one identifier.

    Attributes:
        key: The citation key. For an identifier, that of the entry which has its work.
        status: `present`, `added` or `missing`.
        message: Why it is missing, or what else there is to know.
        same_as: The other keys whose entries are of the same work.
        file: The file that its entry was added to.
        record: The work that was added.
        identifier: The identifier that was given, if the key is not from a document.
        complete: False if a source that might have known more was down.
    """

    key: str
    status: Literal["present", "added", "missing"] = "missing"
    message: str | None = None
    same_as: tuple[str, ...] = ()
    file: Path | None = None
    record: Record | None = None
    identifier: Identifier | None = None
    complete: bool = True

    def to_dict(self) -> dict[str, Any]:
        """`key`, `status`, `message`, `same_as`, `file`, `title` and `complete`, as JSON data."""
        return {
            "key": self.key,
            "status": self.status,
            "message": self.message,
            "same_as": list(self.same_as),
            "file": str(self.file) if self.file else None,
            "title": self.record.title if self.record else None,
            "complete": self.complete,
        }


class CitedKeys(Reported[CitedKey]):
    """One row for each key, in the order of citing, with the `problems` met in the files."""

    _noun = "key"
    _html_head = ("Key", "Status")

    def __init__(
        self,
        rows: Iterable[CitedKey],
        reports: Mapping[str, Report],
        problems: Iterable[Problem],
        *,
        sandbox: bool = False,
    ) -> None:
        super().__init__(rows, reports, sandbox=sandbox)
        self.problems = tuple(problems)

    @property
    def complete(self) -> bool:
        """Whether no look-up was held back by a source that was down."""
        return all(row.complete for row in self)

    @property
    def missing(self) -> list[str]:
        """The keys that still have no entry."""
        return [row.key for row in self if row.status == "missing"]

    def _line(self, item: CitedKey) -> str:
        return f"{item.key}: {item.status}  {item.message or ''}"

    def _cells(self, item: CitedKey) -> list[str]:
        status = f"{item.status}: {item.message}" if item.message else item.status
        return [*map(display.escape, (item.key, status)), *display.html_cells(item.record)]


def cite(
    sources: SourceSet,
    inputs: CiteInput | Iterable[CiteInput],
    bib: str | os.PathLike[str] | None,
    *,
    dry_run: bool,
    encoding: str | None,
) -> CitedKeys:
    """Find the keys without an entry and, unless `dry_run`, append those that can be looked up."""
    many = inputs if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]
    given = [(each, _document_path(each)) for each in many]
    documents = [read_document(path, encoding) for _, path in given if path]
    files = _Files(documents, Path(bib).expanduser() if bib else None, encoding)
    rows: dict[tuple[str, _Project], CitedKey] = {}
    for document in documents:
        project = files.project(document)
        rows |= {(key, project): project.row_for_key(key, document) for key in document.keys}
    for text in (each for each, path in given if not path):
        project = files.project(None)
        row = project.row_for_identifier(text if isinstance(text, Identifier) else os.fspath(text))
        rows.setdefault((row.key, project), row)

    wanted: dict[_Project, list[CitedKey]] = {}
    for (_, project), row in rows.items():
        if row.status == "missing" and not row.message:  # A message says why it cannot be filled.
            wanted.setdefault(project, []).append(row)
    reports = _fill(sources, wanted) if wanted and not dry_run else {}
    files.save()
    return CitedKeys(rows.values(), reports, files.problems, sandbox=sources.sandbox)


def _fill(sources: SourceSet, wanted: dict[_Project, list[CitedKey]]) -> Mapping[str, Report]:
    """Look up all the projects' rows together, once it is known that their files can take them."""
    for project in wanted:
        project.target.require_appendable()
    answers = resolve(sources, [r.identifier or r.key for rows in wanted.values() for r in rows])
    in_order = iter(answers)
    for project, rows in wanted.items():
        project.fill([(row, next(in_order)) for row in rows])
    return answers.reports


def _document_path(given: CiteInput) -> Path | None:
    """The document that an input names, or None if it is to be read as an identifier."""
    if isinstance(given, Identifier):
        return None
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"Give documents or identifiers to cite, not {type(given).__name__}.")
    name = os.path.expanduser(given)  # noqa: PTH111 (takes any text)
    is_document = Path(name).suffix.lower() in READERS
    if isinstance(given, str) and Identifier.try_parse(given):
        # A paper's folder often holds files that are named after its arXiv id.
        return Path(name) if is_document and os.path.isfile(name) else None  # noqa: PTH113
    if is_document:
        return Path(name)
    if os.path.isfile(f"{name}.tex"):  # noqa: PTH113
        return Path(f"{name}.tex")
    if not isinstance(given, str) or os.path.exists(name):  # noqa: PTH110
        raise InputError(
            f"Cannot read citations from {name}. Give a .tex, .aux, .bcf or .md file, and name a "
            "bibliography with --bib."
        )
    return None


class _Files:
    """The bibliographies of all the documents, each read once."""

    def __init__(self, documents: list[Document], bib: Path | None, encoding: str | None) -> None:
        self._opened: dict[str, Bibliography] = {}
        self._projects: dict[tuple[Bibliography, ...], _Project] = {}
        self._encoding = encoding
        self._generated = {path: text for d in documents for path, text in d.generated.items()}
        self._named = [path for document in documents for path in document.bibliographies]
        self._notes = [problem for document in documents for problem in document.problems]
        if bib and bib.suffix.lower() in READERS:
            raise InputError(f"{bib} is a document. Give it by itself, and a .bib file with --bib.")
        self._chosen = self._open(bib) if bib else None
        named = [self._open(path) for path in self._named]
        for each in dict.fromkeys(named):
            if not each.exists:
                self._note("there is no such file, so it counts as empty", each)
        if self._chosen and named and self._chosen not in named:
            self._note("the document does not name this file; add it there", self._chosen)

    @property
    def problems(self) -> list[Problem]:
        """What was wrong in the documents, and the entries that could not be read."""
        return [*self._notes, *(each for file in self._opened.values() for each in file.problems)]

    def project(self, document: Document | None) -> _Project:
        """A document's files. An identifier, or a chapter that names none, has all the others'."""
        paths = (document and document.bibliographies) or self._named
        files = tuple(dict.fromkeys(filter(None, (self._chosen, *map(self._open, paths)))))
        if files not in self._projects:
            self._projects[files] = _Project(files, self._chosen)
        return self._projects[files]

    def save(self) -> None:
        """Write the files that have new entries."""
        for file in self._opened.values():
            file.save()

    def _open(self, path: Path) -> Bibliography:
        real = os.path.realpath(path) if "\0" not in str(path) else str(path)
        if real not in self._opened:
            self._opened[real] = Bibliography(path, self._encoding, self._generated.get(path))
        return self._opened[real]

    def _note(self, message: str, file: Bibliography) -> None:
        self._notes.append(Problem(message, lost=False, file=str(file.path)))


class _Project:
    """The files in which a document's keys are looked for, one of which takes new entries."""

    def __init__(self, files: tuple[Bibliography, ...], chosen: Bibliography | None) -> None:
        self._files, self._chosen = files, chosen
        self._entries = [record for file in files for record in file.records if record.keys]
        self._keys = {key for file in files for key in file.keys}
        self._aliases = {key for file in files for key in file.aliases}
        self._spellings = {key.lower(): key for key in self._keys}
        self._by_identifier = {
            each.key: entry.keys[0] for entry in self._entries[::-1] for each in entry.identifiers
        }

    @property
    def target(self) -> Bibliography:
        """The file for new entries: the first with entries, as others may hold only `@string`s."""
        if not self._files:
            raise InputError("No bibliography is named. Give the file for new entries with --bib.")
        return self._chosen or max(
            self._files,
            key=lambda each: (
                each.is_bibtex and not each.is_generated,
                bool(each.keys),
                each.exists,
            ),
        )

    def row_for_key(self, key: str, document: Document) -> CitedKey:
        """Whether a cited key has an entry. A missing one has a message if it cannot be filled."""
        spelling = self._spellings.get(key.lower())
        if (
            key in self._keys
            or key in document.own_keys
            or (spelling and document.processor == "bibtex")  # Only BibTeX ignores case.
            or (key in self._aliases and document.processor == "biber")
        ):
            return CitedKey(key, "present")
        if spelling:
            return CitedKey(key, message=f"its entry's key is {spelling}, in another case")
        if _legal(key) != key:
            return CitedKey(key, message="BibTeX does not allow one of its characters in a key")
        try:
            same = self._by_identifier.get(Identifier.parse(key).key)
        except IdentifierError as error:
            if document.processor == "pandoc" and re.fullmatch(r"[12]\d{3}[A-Z][A-Za-z&]{,4}", key):
                advice = "Pandoc ends a key at a run of dots, so a bibcode needs braces: @{...}"
                return CitedKey(key, message=f"it is no identifier. {advice}")
            looks_like_one = re.match(r"(?i)(?:arxiv|doi):|\d+[A-Z&]*\.", key)
            reason = str(error).rstrip(".") if looks_like_one else "it is no identifier"
            return CitedKey(key, message=reason)
        return CitedKey(key, same_as=(same,) if same else ())

    def row_for_identifier(self, given: str | Identifier) -> CitedKey:
        """Whether some entry has an identifier. If none does, the identifier becomes the key."""
        try:
            identifier = Identifier.parse(given)
        except IdentifierError as error:
            if given in self._keys:
                return CitedKey(str(given), "present")
            return CitedKey(str(given), message=str(error).rstrip("."))
        # An arXiv bibcode parses to its arXiv id, but stays the key that it was given as.
        key = _legal(str(Identifier.try_parse(str(given), "bibcode") or identifier))
        present = self._by_identifier.get(identifier.key) or self._spellings.get(key.lower())
        return CitedKey(present or key, "present" if present else "missing", identifier=identifier)

    def fill(self, looked_up: list[tuple[CitedKey, Answer]]) -> None:
        """Append the works that were found, and bring their rows up to date."""
        found = []
        for row, answer in looked_up:
            row.complete = answer.complete
            if not answer.record or not answer.complete:
                row.message = answer.message
            if answer.record:
                found.append((row, answer.record))
        works = [*self._entries, *(work for _, work in found)]
        groups = cluster(works).groups if found else ()
        # The members of a group share one list of their keys, which grows with each new entry.
        keys_of: dict[int, list[str]] = {}
        for group in groups:
            keys = [works[at].keys[0] for at in group.indices if at < len(self._entries)]
            keys_of |= dict.fromkeys(group.indices, keys)
        for at, (row, work) in enumerate(found, len(self._entries)):
            self._add(row, work, keys_of[at])

    def _add(self, row: CitedKey, work: Record, same_work: list[str]) -> None:
        if row.identifier and same_work:
            row.key, row.status = same_work[0], "present"
            return
        row.same_as = tuple(same_work)
        if other := self._spellings.get(row.key.lower()):
            row.message = f"it is also cited as {other}, and BibTeX allows only one spelling"
        elif reason := self.target.append(work, row.key):
            row.message = reason
        else:
            row.status, row.file, row.record = "added", self.target.path, work
            self._spellings[row.key.lower()] = row.key
            same_work.append(row.key)


def _legal(key: str) -> str:
    """The key under which the writer would put an entry that asks for this one."""
    return Keys((), for_bibtex=True).assign(Record(keys=(key,)))
