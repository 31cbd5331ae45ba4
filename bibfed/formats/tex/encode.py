"""Turning text into TeX that plain pdflatex compiles and that `from_tex` reads back unchanged."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import pairwise

from bibfed.formats.tex import formula, macros
from bibfed.formats.tex.decode import SCRIPTS, from_tex, one_line, symbol
from bibfed.model.text import ACCENTS, split_math

_ESCAPES = {
    **{char: "\\" + char for char in "&%$#_"},
    # Braces are not written \{ and \}, because BibTeX counts those too.
    "{": r"{\textbraceleft}",
    "}": r"{\textbraceright}",
    "\\": r"{\textbackslash}",
    "~": r"{\textasciitilde}",
    "^": r"{\textasciicircum}",
    "<": r"{\textless}",
    ">": r"{\textgreater}",
    "|": r"{\textbar}",
    "–": "--",
    "—": "---",
    "−": r"{\textminus}",
    **{char: char for char in "‐‑‒―ﬀﬁﬂﬃﬄ\u00ad"},  # LaTeX knows these, and has no macro for them.
}
_ACCENT_OF = {mark: name for name, mark in ACCENTS.items()}
_LOOK_ALIKES = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧοɛʼʹʻ∗⁄∕│", "ABEZHIKMNOPTXoe''`*//I", strict=True)) | {
    "″": "''"
}
_SPECIAL = re.compile(r"[&%$#_{}\\~^<>|]")
_NOT_PLAIN = re.compile(rf"{_SPECIAL.pattern}|[^\x00-\x7f]")
_JOINS_THE_NEXT = re.compile(r"[-–—](?=[-–—])|`(?=`)|'(?=')|&(?=#?\w+;)")
_MAY_CHANGE = re.compile(r"""[^ !"(-;=?-\[a-z]|--""")
_ADJOINING = re.compile(r"(?<=[^\x00-\x7f])\}\}\{\\unicodetext\{")
_MACRO = re.compile(r"\\([A-Za-z]+)")
_URL = re.compile(r"(\bhttps?://[!#-\[\]_a-z~]+[\w/])", re.ASCII)


def to_tex(text: str, *, unicode: bool = False) -> str:
    """Escape text, keeping those formulae that are certain to compile.

    With `unicode`, here and below, only what is special to TeX is escaped.
    """
    text = one_line(text) or ""
    pieces = split_math(text)
    if len(pieces) == 1:
        return escape(text, unicode=unicode)
    tex = "".join(
        _formula(piece, pieces[index + 1], unicode) if index % 2 else escape(piece, unicode=unicode)
        for index, piece in enumerate(pieces)
    )
    return tex if from_tex(tex) == text else escape(text, unicode=unicode)


def to_tex_with_links(text: str, *, unicode: bool = False) -> str:
    r"""Like `to_tex`, with each web address in `\url`."""
    pieces = _URL.split(text)
    if len(pieces) == 1:
        return to_tex(text, unicode=unicode)
    return "".join(
        rf"\url{{{p}}}" if i % 2 else escape(p, unicode=unicode) for i, p in enumerate(pieces)
    )


def escape(text: str, *, braced: bool = False, unicode: bool = False) -> str:
    """Escape every special character. `braced` makes each one a single letter to BibTeX."""
    if not _MAY_CHANGE.search(text):
        return text
    write = _braced_character if braced else _character
    special = _SPECIAL if unicode else _NOT_PLAIN
    cuts = [0, *(match.end() for match in _JOINS_THE_NEXT.finditer(text)), len(text)]
    tex = "{}".join([special.sub(lambda m: write(m[0]), text[a:b]) for a, b in pairwise(cuts)])
    if braced:  # A bare bracket would end the label of a \bibitem.
        return re.sub(r"\](?!\{[^\x00-\x7f])", "{]}", tex) if "]" in text else tex
    return tex if tex.isascii() else _join_runs(tex)


def definitions(tex: str) -> dict[str, str]:
    """What must be defined, by macro, for TeX that `to_tex` wrote to compile without packages."""
    names = _MACRO.findall(tex) if "\\" in tex else ()
    return {name: macros.DEFINITIONS[name] for name in names if name in macros.DEFINITIONS}


def is_balanced(tex: str) -> bool:
    """Whether braces pair up, both for BibTeX and for readers that skip `\\{`."""
    for marks in (r"[{}]", r"\\.?|[{}]"):
        depth = 0
        for mark in re.findall(marks, tex):
            depth += (mark == "{") - (mark == "}")
            if depth < 0 or mark == "\\":
                return False
        if depth:
            return False
    return True


def _join_runs(tex: str) -> str:
    r"""Put neighbouring characters that each have a `\unicodetext` into one."""
    run = r"(?:\{\\unicodetext\{[^{}]+\}\}){2,}"
    return re.sub(run, lambda match: _ADJOINING.sub("", match[0]), tex)


def _formula(text: str, following: str, unicode: bool) -> str:
    """A formula as it is if it compiles, or else escaped. `$5 or $10` is not a formula."""
    edge = 2 if text.startswith(("$$", "\\(")) else 1
    body = text[edge:-edge]
    is_money = body[:1].isdigit() and following[:1].isdigit() and not re.search(r"[\\^_]", body)
    body = formula.TOKEN.sub(_known_macro, body)
    if is_money or not (is_balanced(body) and formula.compiles(body)):
        return escape(text, unicode=unicode)
    body = body if unicode else re.sub(r"[^\x00-\x7f]", _formula_character, body)
    return text[:edge] + body + text[-edge:]


def _known_macro(token: re.Match[str]) -> str:
    """A token of a formula. A macro that is not known to be safe is printed by name."""
    macro = token[0]
    return (
        macro
        if (len(macro) < 3 and not macro[1:].isalpha()) or formula.is_known(macro)
        else rf"\texname{{{macro[1:]}}}"
    )


def _formula_character(match: re.Match[str]) -> str:
    tex = _braced_character(match[0])
    return tex if tex.startswith(r"{\ensuremath") else rf"{{\mbox{{{tex}}}}}"


def _braced_character(char: str) -> str:
    tex = _character(char)
    if tex.startswith("{"):
        return tex
    named = {"–": r"\textendash", "—": r"\textemdash"}
    return f"{{{named.get(char, tex)}}}" if tex != char else rf"{{\relax {char}}}"


@lru_cache(maxsize=4096)
def _character(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    base, *marks = list(unicodedata.normalize("NFD", char))
    if marks and char not in "åÅ" and base.isascii() and base.isalpha():
        tex = r"\i" if base == "i" and unicodedata.combining(marks[0]) == 230 else base
        if all(mark in _ACCENT_OF for mark in marks):
            for mark in marks:
                tex = rf"\{_ACCENT_OF[mark]}{{{tex}}}"
            return f"{{{tex}}}"
    if char in _symbols():
        return _symbols()[char]
    return rf"{{\unicodetext{_stand_in(char)}{{{char}}}}}"


def _stand_in(char: str) -> str:
    """What pdflatex should print in place of a character that its fonts lack, if not `?`."""
    if unicodedata.category(char) in ("Cf", "Mn"):
        return "[]"
    plain = re.sub(r"[^A-Za-z0-9.,:;()!*+=/-]", "", unicodedata.normalize("NFKD", char))
    plain = _LOOK_ALIKES.get(char, plain)
    return f"[{plain}]" if plain else ""


@cache
def _symbols() -> dict[str, str]:
    """The TeX for each character that a macro stands for."""
    table = {
        glyph: rf"{{\{name}{{{plain}}}}}"
        for name, glyphs in SCRIPTS.items()
        for plain, glyph in glyphs.items()
    }
    for names, form in (
        (macros.TEXT_SYMBOLS, r"{\%s}"),
        ((*macros.LETTERS, *macros.SYMBOLS, *macros.MATH_STAND_INS), r"{\ensuremath{\%s}}"),
    ):
        for name in names:
            if name.isalpha() and not macros.argument_count(name) and (char := symbol(name)):
                table.setdefault(char, form % name)
    return table
