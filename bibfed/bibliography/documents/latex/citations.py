"""The commands that cite keys, give entries, or name bibliography files."""

import re
from functools import partial

from bibfed.bibliography.documents.document import Document
from bibfed.bibliography.documents.latex import known
from bibfed.bibliography.documents.latex.engine import Engine, Primitive
from bibfed.bibliography.documents.latex.input import Tokens
from bibfed.bibliography.documents.latex.macros import Macro
from bibfed.model.identifier import Identifier

# REVTeX takes notes within the list of keys: \cite{[See ][, p. 2]key}.
# Brackets within a key are text, as in some DOIs.
_NOTE_IN_LIST = re.compile(r"(?<![^,])[ *]*+(?:\[[^\[\]]*\] *)+")
_UNEXPANDED = re.compile(r"\\[A-Za-z@]|#\d")


class Citations:
    """Teaches an engine these commands, and adds what they say to a document."""

    def __init__(self, engine: Engine, document: Document) -> None:
        self._engine, self._document = engine, document
        self._single = Primitive(self._cite, "citation")
        engine.add(known.CITATIONS, self._single)
        engine.add(known.MULTIPLE_CITATIONS, self._citation(several=True))
        for name in known.VOLUME_CITATIONS:
            engine.add(name, self._citation(volume=True))
            engine.add(f"{name}s", self._citation(volume=True, several=True))
        engine.add("bibitem", Primitive(self._item))
        engine.add("harvarditem", Primitive(partial(self._item, labels=2)))
        engine.add("defbibentryset", Primitive(self._set))
        engine.add("newcites", Primitive(self._new_bibliography))

    def use_biblatex(self, options: str = "") -> None:
        """Take note that the document, or its class, loads biblatex. The first options count."""
        if "\\citefield" in self._engine.built_in:
            return
        self._engine.add(known.BIBLATEX_CITATIONS, self._single)
        if not re.search(r"backend\s*=\s*bibtex", options):
            self._document.processor = "biber"

    def guess(self) -> None:
        """After an unknown command with "cite" in its name, take identifiers for cited keys."""
        source = self._engine.input
        mark = source.mark()
        source.take("*")
        self._notes()
        if source.peek() == "{":
            keys = "".join(source.argument()).split(",")
            self._document.cite(filter(Identifier.try_parse, keys))
        source.rewind(mark)

    def _citation(self, **options: bool) -> Primitive:
        return Primitive(partial(self._cite, **options), "citation")

    def _cite(self, *, several: bool = False, volume: bool = False) -> None:
        engine, source = self._engine, self._engine.input
        source.take("*")
        notes = self._notes("(", ")") if several else self._notes("<", ">")
        while True:
            notes += self._notes()
            if volume:
                notes += [*source.argument(), *self._notes()]
            # Anything else shows that the command is only mentioned, as in \robustify\cite.
            if source.peek() == "{" or isinstance(engine.meaning(source.peek()), Macro):
                self._add(engine.text())
            if not several or source.peek() not in ("[", "{"):
                break
        source.push(notes)  # They may hold citations too.

    def _notes(self, *marks: str) -> list[str]:
        notes: list[str] = []
        note: Tokens | None
        while (note := self._engine.input.optional(*marks)) is not None:
            notes += note
        return notes

    def _add(self, keys: str) -> None:
        for key in _NOTE_IN_LIST.sub("", keys).split(","):
            if _UNEXPANDED.search(key):
                self._engine.report(f"cannot tell which key {key.strip()[:60]} stands for")
            elif not self._engine.in_package or Identifier.try_parse(key):
                self._document.cite([key])

    def _item(self, labels: int = 0) -> None:
        self._notes()
        for _ in range(labels):
            self._engine.input.argument()
        self._document.own_keys.add(self._engine.text())

    def _set(self) -> None:
        self._document.own_keys.add(self._engine.text())
        self._add(self._engine.text())

    def _new_bibliography(self) -> None:
        """multibib's `\\newcites{name}`, which makes `\\citename` and its kin."""
        engine = self._engine
        for name in map(str.strip, engine.text().split(",")):
            for command in "cite nocite citep citet citealp citealt bibliography".split():
                engine.built_in[f"\\{command}{name}"] = engine.built_in[f"\\{command}"]
