"""A LaTeX project's files: its parts, local packages and classes, and bibliographies."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from bibfed.bibliography.documents.document import Document
from bibfed.bibliography.documents.latex import known
from bibfed.bibliography.documents.latex.citations import Citations
from bibfed.bibliography.documents.latex.conditionals import Conditionals
from bibfed.bibliography.documents.latex.definitions import add_definitions
from bibfed.bibliography.documents.latex.engine import Engine, Primitive
from bibfed.bibliography.documents.latex.environments import Environments
from bibfed.bibliography.documents.latex.input import Input, Tokens, TooMuchWorkError
from bibfed.bibliography.documents.latex.macros import Macro
from bibfed.errors import FormatError

_COST_OF_A_FILE = 500


def read_latex(document: Document) -> None:
    """Read a main file, and the files, local packages and classes that it loads."""
    try:
        _Reader(document).read(_File(document.path))
    except (TooMuchWorkError, RecursionError) as error:
        raise FormatError(
            f"Cannot read {document.path}: its macros or inputs grow beyond the limit. "
            "Run LaTeX, and give the .aux file instead."
        ) from error


@dataclass
class _File:
    """A file that is being read."""

    path: Path
    folders: tuple[Path, ...] = ()
    """Where `\\import` and `\\subfile` have its own inputs looked for first."""
    part: str = "all"
    """`body` for a document within another, or `preamble` for the main file of such a one."""
    options: list[str] = field(default_factory=list)
    declared: dict[str, Tokens] = field(default_factory=dict)
    """The code of a package's options."""
    input: Input = field(init=False)


class _Reader:
    """Runs an engine over a project's files."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._files: list[_File] = []
        self._packages: set[Path] = set()
        self._class_options: list[str] = []
        self._included: set[str] | None = None
        self._has_begun = False
        self._engine = engine = Engine(self._report, self._unknown)
        add_definitions(engine)
        self._conditionals = Conditionals(engine)
        self._citations = Citations(engine, document)
        Environments(engine, document)
        commands: dict[str, Callable[[], object]] = {
            "input @input @@input expandableinput includestandalone": self._input,
            "include": self._include,
            "includeonly": self._include_only,
            "subfile subfileinclude": self._subfile,
            "import inputfrom includefrom": partial(self._import, relative=False),
            "subimport subinputfrom subincludefrom": partial(self._import, relative=True),
            "IfFileExists": self._if_file_exists,
            "endinput": self._end_input,
            "document": self._begin_document,
            "enddocument stop": self._end_document,
            "documentclass documentstyle": self._document_class,
            "LoadClass LoadClassWithOptions": partial(self._load, ".cls"),
            "usepackage RequirePackage RequirePackageWithOptions": partial(self._load, ".sty"),
            "DeclareOption": self._declare_option,
            "ExecuteOptions": lambda: self._run_options(_listed(engine.text())),
            "ProcessOptions": lambda: self._run_options(self._files[-1].options),
            "bibliography nobibliography": lambda: self._bibliography(engine.text()),
            "putbib": lambda: self._bibliography(engine.text(engine.input.optional() or ())),
            "addbibresource addglobalbib addsectionbib": self._resource,
        }
        for names, command in commands.items():
            engine.add(names, Primitive(command))
        engine.add_macros(known.MACROS)
        engine.built_in["\\jobname"] = Macro(tuple(document.path.stem))

    def read(self, file: _File) -> None:
        """Read a file, unless that is being done already."""
        engine = self._engine
        engine.budget.spend(_COST_OF_A_FILE)
        if any(file.path.resolve() == each.path.resolve() for each in self._files):
            self._report(f"{file.path} reads itself, so it is read only once")
            return
        file.input = engine.new_input(self._document.text_of(file.path))
        self._files.append(file)
        try:
            engine.run(file.input)
        finally:
            self._files.pop()

    def _report(self, message: str) -> None:
        if not self._engine.in_package:
            file = self._files[-1]
            self._document.report(message, file.path, file.input.line)

    def _unknown(self, command: str) -> None:
        if self._conditionals.is_unknown_conditional(command):
            self._engine.branches.append(False)
        elif "cite" in command.lower():
            self._citations.guess()

    def _find(self, name: str, *folders: Path) -> Path | None:
        name = name.strip('"')
        folders += self._files[-1].folders
        if isinstance(listed := self._engine.meaning("\\input@path"), Macro):
            home, text = self._document.path.parent, "".join(map(str, listed.body))
            folders += (home, *(home / each for each in re.findall(r"\{([^{}]+)\}", text)))
        return self._document.find([f"{name}.tex", name], "TEXINPUTS", folders)

    def _read_part(self, name: str, *folders: Path) -> None:
        if path := self._find(name, *folders):
            self.read(_File(path, (*folders, *self._files[-1].folders)))
        elif all(self._engine.branches):
            self._report(f"cannot find {name[:200]}, so any citations in it are missed")

    def _input(self) -> None:
        engine = self._engine
        engine.input.optional()
        if engine.input.peek() == "{":
            self._read_part(engine.text())
            return
        name, is_quoted = "", False
        while len(token := engine.next_expanded()) == 1 and token != "}":
            if token == " " and not is_quoted:
                break
            is_quoted ^= token == '"'
            name += token
        engine.input.push([token] if token else [])
        if name:
            self._read_part(name)

    def _include(self) -> None:
        name = self._engine.text()
        if self._included is None or name.removesuffix(".tex") in self._included:
            self._read_part(name)

    def _include_only(self) -> None:
        self._included = {each.removesuffix(".tex") for each in _listed(self._engine.text())}

    def _subfile(self) -> None:
        name = self._engine.text()
        path = self._find(name)
        self._read_part(*(path.name, path.parent) if path else (name,))

    def _import(self, *, relative: bool) -> None:
        engine, home = self._engine, self._document.path.parent
        engine.input.take("*")
        base = next(iter(self._files[-1].folders), home) if relative else home
        folder = base / engine.text()
        self._read_part(engine.text(), folder)

    def _if_file_exists(self) -> None:
        engine = self._engine
        name = engine.text()
        # A package may be among TeX's own files, which are not searched.
        absent = "\\if@undecided" if name.endswith((".sty", ".cls")) else "\\iffalse"
        engine.input.push(["\\@choose", "\\iftrue" if self._find(name) else absent])

    def _end_input(self) -> None:
        if all(self._engine.branches):
            self._files[-1].input.end_after_line()

    def _begin_document(self) -> None:
        if self._files[-1].part == "preamble":
            self._files[-1].input.close()
        else:
            self._has_begun = True

    def _end_document(self) -> None:
        if self._engine.in_package or not all(self._engine.branches):
            return
        for file in reversed(self._files):
            file.input.close()
            if file.part == "body":
                break

    def _document_class(self) -> None:
        engine, file = self._engine, self._files[-1]
        if self._has_begun:  # subfiles, standalone and docmute skip the preamble of a part.
            file.part = "body"
            engine.input.verbatim_until("\\begin", "document")
            return
        mark = engine.input.mark()
        options = engine.text(engine.input.optional() or ())
        if engine.text() == "subfiles" and (main := self._find(options)):
            self.read(_File(main, (main.parent,), "preamble"))
            return
        self._class_options = _listed(options)
        engine.input.rewind(mark)
        self._load(".cls")

    def _load(self, extension: str) -> None:
        engine = self._engine
        options = engine.text(engine.input.optional() or ())
        for name in _listed(engine.text()):
            if name in ("biblatex", "biblatex-chicago"):
                self._citations.use_biblatex(options)
            folders = self._files[-1].folders
            path = self._document.find([name + extension], "TEXINPUTS", folders)
            if path and path not in self._packages:
                self._packages.add(path)
                given = [*self._class_options, *_listed(options)]
                self._read_package(_File(path, folders, options=given))

    def _read_package(self, file: _File) -> None:
        """Whatever a package's code leaves open here must not reach into the document."""
        engine = self._engine
        before = engine.in_package, engine.syntax.letters, engine.branches, engine.groups
        engine.in_package, engine.syntax.letters, engine.branches, engine.groups = True, "@", [], []
        self.read(file)
        engine.in_package, engine.syntax.letters, engine.branches, engine.groups = before

    def _declare_option(self) -> None:
        source = self._engine.input
        name = "*" if source.take("*") else self._engine.text()
        self._files[-1].declared[name] = source.argument()

    def _run_options(self, names: list[str]) -> None:
        for name, code in reversed(self._files[-1].declared.items()):
            self._engine.input.push(code if name in names else ())

    def _bibliography(self, names: str) -> None:
        if "\\" not in names and names != "*":
            self._document.add_bibtex_files(names, self._files[-1].folders)

    def _resource(self) -> None:
        self._citations.use_biblatex()
        self._engine.input.optional()
        self._document.add_bibliography(self._engine.text(), self._files[-1].folders)


def _listed(text: str) -> list[str]:
    return [each.strip() for each in text.split(",") if each.strip()]
