"""The `@preamble` lines with which TeX that somebody typed builds without their packages."""

import re
from collections.abc import Iterator
from functools import lru_cache

from bibfed.formats.tex import formula, macros
from bibfed.formats.tex.decode import group_at, is_known, symbol, takes_no_text
from bibfed.formats.tex.encode import definitions, escape
from bibfed.formats.tex.journals import JOURNALS
from bibfed.model.text import ACCENTS, split_math

_MACRO = re.compile(r"\\(?:([A-Za-z]+)|.)")
_USE = re.compile(r"\\(?:([A-Za-z]+)(?=(\{[^}])?)|.)|([^\x00-\x7f])")
_NOT_TEXT = re.compile(r"\\(?:url|href)\{[^{}]*\}|\\.")
_PROVIDED_NAME = re.compile(r"\\providecommand\{\\([A-Za-z]+)\}")
_LOWERED = re.compile(r"\\providecommand\{\\([a-z]+)\}\{\\(?i:\1)\}")
_IN_LATEX = frozenset(
    [
        *(*macros.TEXT_SYMBOLS, *macros.LETTERS, *macros.SYMBOLS, *macros.SWITCHES, *ACCENTS),
        *(*macros.ARGUMENTS, *macros.TEXT_BOXES, *macros.TEXT_SWITCHES, *macros.SIZES),
        *macros.COMMANDS,
    ]
)
# Styles provide these after the preamble, and LaTeX lets no name start with "end".
_NOT_OURS = re.compile(r"(?i)end|bib|natexlab|etalchar|eprint|urlprefix|doibase|bysame")
# LaTeX reads these characters as UTF-8 by itself.
_READ_BY_LATEX = re.compile(
    "[\xa0-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017e–—‘’“”…]"
)
_CHARACTER = (
    r"\providecommand{\unicodechar}[2]{\ifcsname u8:\detokenize{#1}\endcsname\else"
    r"\expandafter\def\csname u8:\detokenize{#1}\endcsname{#2}\fi}"
)
_ANY_CHARACTER = (
    r"\expandafter\def\csname UTFviii@undefined@err\endcsname#1"
    r"{?\GenericWarning{}{LaTeX Warning: A character that the font lacks is printed as ?}}"
)
# A bare & is the commonest slip in exported entries. This holds inside the bibliography only.
_AMPERSAND = r"\ifdefined\AddToHook\AddToHook{env/thebibliography/begin}{\catcode38=12 }\fi"


def stand_ins(tex: str, *, characters: bool) -> Iterator[tuple[str, str]]:
    """The definitions that this TeX needs, each after its macro's name, if it is for a macro.

    With `characters`, they include those with which pdflatex reads the text's Unicode and a bare &.
    """
    for name, argument, char in _USE.findall(tex):
        if name:
            yield from _for_macro(name, bool(argument))
        elif char and characters:
            yield from _for_character(char)
    if characters and "&" in tex and r"\begin" not in tex and "&" in _NOT_TEXT.sub("", tex):
        yield "", _AMPERSAND


def lowered_macros(title: str) -> Iterator[tuple[str, str]]:
    """Stand-ins for a title's macros outside braces, whose names most styles put in lower case."""
    depth = 0
    for mark in re.findall(r"\\[A-Za-z]+|\\.|[{}]", title) if "\\" in title else ():
        depth += (mark == "{") - (mark == "}")
        name = mark[1:].lower()
        if depth or name == mark[1:]:
            continue
        if is_known(name) or _NOT_OURS.match(name):
            yield from _for_macro(name, False)
        else:
            yield name, rf"\providecommand{{\{name}}}{{{mark}}}"


def is_stand_in(text: str) -> bool:
    """Whether a preamble is one that `stand_ins` gives."""
    if text in (_CHARACTER, _ANY_CHARACTER, _AMPERSAND, *macros.DEFINITIONS.values()):
        return True
    if _LOWERED.fullmatch(text):
        return True
    if name := provided_name(text):
        return any((name, text) in _for_macro(name, argument) for argument in (False, True))
    return text.startswith(r"\unicodechar{") and ("", text) in _for_character(text[13:14] or " ")


def provided_name(text: str) -> str:
    """The name of the macro that a stand-in is for, if it is for one."""
    return found[1] if (found := _PROVIDED_NAME.match(text)) else ""


def unknown_macros(tex: str) -> Iterator[str]:
    """The names of the macros whose meaning is lost in reading this text."""
    for index, piece in enumerate(split_math(tex)):
        position = 0
        while macro := _MACRO.search(piece, position):
            name, position = macro[1], macro.end()
            if name and takes_no_text(name) and (group := group_at(piece, position)):
                position = group[1]
            elif name and not (is_known(name) or (index % 2 and formula.is_known(macro[0]))):
                yield name


@lru_cache(maxsize=4096)
def _for_macro(name: str, has_argument: bool) -> tuple[tuple[str, str], ...]:
    if name in macros.DEFINITIONS:
        return (*_used_in(macros.DEFINITIONS[name], name), (name, macros.DEFINITIONS[name]))
    if name in _IN_LATEX or _NOT_OURS.match(name):
        return ()
    if name in macros.TEXT_STAND_INS or name in macros.HIDDEN:
        body = macros.TEXT_STAND_INS.get(name, "")
    elif (text := symbol(name)) is not None:
        body = escape(text) if name in JOURNALS or not text else rf"\mbox{{{escape(text)}}}"
    else:  # As in reading, its argument stands for it, or else its name.
        body = "" if has_argument else rf"\mbox{{{name}}}"
    if re.search(rf"\\{name}\b", body):  # It is LaTeX's own way to write that character.
        return ()
    count = max(map(int, re.findall(r"#(\d)", body)), default=0) or macros.HIDDEN.get(name, 0)
    head = rf"\providecommand{{\{name}}}" + (f"[{count}]" if count else "")
    return (*_used_in(body, name), (name, f"{head}{{{body}}}"))


@lru_cache(maxsize=4096)
def _for_character(char: str) -> tuple[tuple[str, str], ...]:
    tex = escape(char)
    if _READ_BY_LATEX.match(char) or tex == char:
        return _used_in(tex) if r"\unicodetext" not in tex else ()
    if tex.startswith(r"{\unicodetext{"):
        return (("", _ANY_CHARACTER),)
    if stand_in := re.match(r"\{\\unicodetext\[(.*)\]", tex):
        tex = stand_in[1]
    return (*_used_in(tex), ("", _CHARACTER), ("", rf"\unicodechar{{{char}}}{{{tex}}}"))


def _used_in(tex: str, itself: str = "") -> tuple[tuple[str, str], ...]:
    return tuple((name, text) for name, text in definitions(tex).items() if name != itself)
