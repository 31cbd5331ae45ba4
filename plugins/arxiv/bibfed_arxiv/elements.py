"""XML as a stream of elements that know their line. Nothing is expanded or fetched."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CHUNK = 2**16


class XmlError(Exception):
    """The document cannot be read beyond `line`."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


@dataclass(slots=True)
class Element:
    """An XML element, with the line on which it starts."""

    name: str
    namespace: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The element's own text, without blanks at its ends."""
        return "".join(self.pieces).strip()

    def all(self, name: str) -> list[Element]:
        """The children of this name."""
        return [child for child in self.children if child.name == name]

    def texts(self, name: str) -> list[str]:
        """The texts of the children of this name, except the empty ones."""
        return [text for child in self.all(name) if (text := child.text)]

    def get(self, name: str) -> str | None:
        """The text of the first child of this name."""
        return next(iter(self.texts(name)), None)


def elements(lines: Iterable[str], depth: int) -> Iterator[Element]:
    """The root as it opens, then each element down to `depth` as it closes, or an XmlError."""
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    stack: list[Element] = []
    ready: list[Element] = []
    blank_lines = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        namespace, _, name = tag.rpartition(" ")
        element = Element(name, namespace, attributes, parser.CurrentLineNumber + blank_lines)
        if not stack:
            ready.append(element)
        elif len(stack) > depth:
            stack[-1].children.append(element)
        stack.append(element)

    def end(_: str) -> None:
        element = stack.pop()
        if 0 < len(stack) <= depth:
            ready.append(element)

    def doctype(_: str, system_id: str | None, public_id: str | None, has_subset: int) -> None:
        if system_id or public_id or has_subset:
            message = "a DOCTYPE with entities or an external definition is not read; remove it"
            raise XmlError(message, parser.CurrentLineNumber + blank_lines)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: stack[-1].pieces.append(text)
    parser.StartDoctypeDeclHandler = doctype
    begun = False
    try:
        for chunk in _chunks(lines):
            if not begun:
                # Web templates put blank lines before the declaration.
                blank_lines += chunk[: len(chunk) - len(chunk.lstrip())].count("\n")
                chunk = chunk.lstrip()
                begun = bool(chunk)
            # One control character in an abstract must not cost the rest of a page.
            parser.Parse(NOT_XML.sub(" ", chunk), False)
            yield from ready
            ready.clear()
        if begun:
            parser.Parse("", True)
    except expat.ExpatError as error:
        yield from ready
        raise XmlError(_explain(error, stack), error.lineno + blank_lines) from error
    yield from ready


def _chunks(lines: Iterable[str]) -> Iterator[str]:
    pending: list[str] = []
    size = 0
    for line in lines:
        pending.append(line)
        size += len(line)
        if size >= _CHUNK:
            yield "".join(pending)
            pending, size = [], 0
    yield "".join(pending)


def _explain(error: expat.ExpatError, stack: list[Element]) -> str:
    cause = expat.ErrorString(error.code)
    place = f" in <{stack[-1].name}>" if stack else ""
    if cause in ("no element found", "unclosed token"):
        return f"the XML is cut short{place}"
    hint = "; & and < are written &amp; and &lt;" if re.search("token|entity", cause) else ""
    return f"the XML is broken{place} at column {error.offset + 1}: {cause}{hint}"
