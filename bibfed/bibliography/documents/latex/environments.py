"""Environments, and the commands that change how text is read: verbatim, links and `@`."""

from collections.abc import Callable
from functools import partial

from bibfed.bibliography.documents.document import Document
from bibfed.bibliography.documents.latex import known
from bibfed.bibliography.documents.latex.engine import Engine, Primitive


class Environments:
    """Teaches an engine these commands. As in LaTeX, `\\begin{name}` runs `\\name` in a group."""

    def __init__(self, engine: Engine, document: Document) -> None:
        self._engine, self._document = engine, document
        self._last_begun = "", -1
        """An environment's name, and the position in the file after its `\\begin`."""
        syntax = partial(partial, self._set_syntax)
        commands: dict[str, Callable[[], object]] = {
            "begin": self._begin,
            "end": self._end,
            known.VERBATIM_ENVIRONMENTS: self._verbatim_environment,
            "filecontents filecontents*": self._file_contents,
            "verb spverb": self._verb,
            "lstinline Verb": partial(self._verb, options=True),
            "mintinline mint": partial(self._verb, options=True, arguments=1),
            "url nolinkurl path href doi": self._link,
            "string meaning show noexpand": lambda: engine.input.next(),
            "detokenize": lambda: engine.input.argument(),
            "MakeShortVerb DefineShortVerb lstMakeShortInline": partial(self._short_verb, True),
            "DeleteShortVerb UndefineShortVerb lstDeleteShortInline": self._short_verb,
            "makeatletter": syntax("letters", "@"),
            "makeatother ExplSyntaxOff": syntax("letters", ""),
            "ExplSyntaxOn": syntax("letters", "@_:"),
            "alltt": syntax("has_comments", False),
            "endalltt": syntax("has_comments", True),
        }
        for names, command in commands.items():
            engine.add(names, Primitive(command))

    def _set_syntax(self, name: str, value: object) -> None:
        # Packages use \makeatother within groups, at whose end TeX undoes it.
        if not self._engine.in_package or "@" in str(value):
            setattr(self._engine.syntax, name, value)

    def _begin(self) -> None:
        engine = self._engine
        name = engine.text()
        self._last_begun = name, engine.input.position
        engine.begin_group()
        engine.input.push([f"\\{name}"])

    def _end(self) -> None:
        name = self._engine.text()
        self._engine.input.push([f"\\end{name}", "\\endgroup"] if name else [])

    def _verbatim_environment(self) -> None:
        """Also reached from a wrapper such as `\\newenvironment{code}{\\verbatim}{...}`."""
        source = self._engine.input
        name, position = self._last_begun
        # Read from the file itself, this is some other package's command, such as \comment{...}.
        if source.depth or source.position == position:
            source.verbatim_until("\\end", name)

    def _file_contents(self) -> None:
        engine = self._engine
        options = engine.text(engine.input.optional() or ())
        name = engine.text()
        text = engine.input.verbatim_until("\\end", self._last_begun[0])
        if "overwrite" in options or "force" in options or not self._document.find([name], ""):
            self._document.generated[self._document.path.parent / name] = text

    def _verb(self, *, options: bool = False, arguments: int = 0) -> None:
        source = self._engine.input
        if source.peek() == "}":  # The command is only mentioned.
            return
        source.take("*")
        if options:
            source.optional()
        for _ in range(arguments):
            source.argument()
        source.verbatim()

    def _link(self) -> None:
        """In an address, a percent sign starts no comment."""
        source = self._engine.input
        if source.peek() in ("{", "|", "+", "!"):  # TikZ has a \path too.
            source.verbatim()

    def _short_verb(self, is_made: bool = False) -> None:
        source, syntax = self._engine.input, self._engine.syntax
        source.take("*")
        source.optional()
        mark = "".join(source.argument())[-1:]
        if not self._engine.in_package:
            syntax.short_verbatim = syntax.short_verbatim.replace(mark, "") + mark * is_made
