"""Macros, and the parameters that `\\def`, `\\newcommand` and `\\NewDocumentCommand` give them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from bibfed.bibliography.documents.latex.input import Input, Tokens

_NO_VALUE = ("\\NoValue",)
_DIGITS = tuple("123456789")


@dataclass(frozen=True)
class Parameter:
    """How one argument is read. `marks` are its delimiters, or the token that it tests for."""

    kind: Literal["plain", "optional", "flag", "until", "verbatim", "body"] = "plain"
    marks: tuple[str, ...] = ()
    default: tuple[str, ...] = _NO_VALUE

    def read(self, source: Input) -> Tokens:
        """Take the argument from the input."""
        match self.kind:
            case "optional":
                given = source.optional(*self.marks)
                return self.default if given is None else given
            case "flag":
                return ["\\BooleanTrue" if source.take(self.marks[0]) else "\\BooleanFalse"]
            case "until":
                return source.until(self.marks)
            case "verbatim":
                return source.verbatim().replace("\\", "/")
            case "body":
                return _environment_body(source)
        return source.argument()


@dataclass(frozen=True)
class Macro:
    """A command that stands for other tokens. In `body`, a number is an argument's index."""

    body: tuple[str | int, ...]
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()
    """What must follow the name, as the slash does in `\\def\\paper/{...}`."""

    @classmethod
    def of(cls, body: Tokens, parameters: Sequence[Parameter] = (), prefix: Tokens = ()) -> Macro:
        """The macro for a body as it is written, with `#1` and `##`."""
        return cls(tuple(_with_indices(body, len(parameters))), tuple(parameters), tuple(prefix))

    @cached_property
    def commands(self) -> frozenset[str]:
        """The commands in its body."""
        return frozenset(each for each in self.body if isinstance(each, str) and len(each) > 1)

    @property
    def drops_text(self) -> bool:
        """Whether it leaves out one of its arguments."""
        return not set(range(len(self.parameters))) <= set(self.body)

    def expansion(self, source: Input) -> list[Tokens]:
        """Read the arguments, and give the pieces that replace the call."""
        for token in self.prefix:
            source.take(token)
        arguments = [each.read(source) for each in self.parameters]
        return [arguments[each] if isinstance(each, int) else (each,) for each in self.body]


def primitive_parameters(text: Tokens) -> tuple[list[Parameter], Tokens]:
    """The parameters in the text between a `\\def`'s name and its body, and their prefix."""
    parts: list[list[str]] = [[]]
    for token in _with_indices(text, len(_DIGITS)):
        if isinstance(token, int):
            parts.append([])
        elif token != "#":
            parts[-1].append(token)
    prefix, *ends = parts
    return [Parameter("until", tuple(end)) if end else Parameter() for end in ends], prefix


def latex_parameters(source: Input) -> list[Parameter]:
    """Read the `[2][default]` of a `\\newcommand`."""
    count = "".join(source.optional() or ()).strip()
    parameters = [Parameter()] * (int(count) if count in _DIGITS else 0)
    for index in range(2):  # The package twoopt has a second default.
        if (default := source.optional()) is not None and index < len(parameters):
            parameters[index] = Parameter("optional", default=tuple(default))
    return parameters


def document_parameters(signature: Input) -> Iterator[Parameter]:
    """The parameters of a signature such as `s O{see} m`."""
    while letter := signature.next_visible():
        if letter in "><=":  # An argument's processor only tidies or splits it.
            signature.argument()
        elif letter in "oOdDrRgG":
            marks = {"o": "[]", "g": "{}"}.get(letter.lower()) or (
                signature.next_visible(),
                signature.next_visible(),
            )
            default = tuple(signature.argument()) if letter.isupper() else _NO_VALUE
            yield Parameter("optional", tuple(marks), default)
        elif letter in "st":
            yield Parameter("flag", ("*" if letter == "s" else signature.next_visible(),))
        elif letter == "u":
            yield Parameter("until", tuple(signature.argument()) or (" ",))
        elif letter in "vb":
            yield Parameter("verbatim" if letter == "v" else "body")
        elif letter == "m":
            yield Parameter()


def _environment_body(source: Input) -> Tokens:
    """All before the `\\end` of the environment that has just begun."""
    tokens: list[str] = []
    while True:
        tokens += source.until(["\\end"], unwrap=False)
        if tokens.count("\\begin") <= tokens.count("\\end"):
            source.push(["\\end"])
            return tokens
        tokens.append("\\end")


def _with_indices(body: Tokens, count: int) -> Iterator[str | int]:
    tokens = iter(body)
    for token in tokens:
        following = next(tokens, "#") if token == "#" else ""
        if following in _DIGITS[:count]:
            yield int(following) - 1
        else:
            yield from (token,) if following in ("", "#") else (token, following)
