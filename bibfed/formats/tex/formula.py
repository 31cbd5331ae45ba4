"""Checking that a formula is certain to compile. Anything doubtful is refused."""

import re

from bibfed.formats.tex import macros

TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)


def _set(*groups: tuple[str, ...]) -> frozenset[str]:
    return frozenset("\\" + name for group in groups for name in group)


_STAND_INS = tuple(macros.MATH_STAND_INS)
_SWITCHES = _set(macros.SWITCHES)
_TEXT_BOXES = _set(macros.TEXT_BOXES)
_TEXT_SWITCHES = _set(macros.TEXT_SWITCHES, (" ",))
_ACCENTS = _set(macros.ACCENTS)
_SIZES = _set(macros.SIZES)
_SINGLE = _set(macros.LETTERS, tuple(n for n in _STAND_INS if not macros.argument_count(n)))
_BARE_SCRIPTS = _set(macros.FONTS, _STAND_INS, ("textrm", "textit", "textbf", "frac"))
_KNOWN = _set(
    macros.LETTERS,
    macros.SYMBOLS,
    tuple(macros.ARGUMENTS),
    _STAND_INS,
    ("left", "right", "over", " "),
).union(_SWITCHES, _TEXT_BOXES, _SIZES)
_RESERVED = frozenset("{}^_$&#%\\")


class _Unsafe(Exception):
    """The formula might not compile."""


def is_known(macro: str) -> bool:
    """Whether a macro, given with its backslash, may be written in a formula."""
    return macro in _KNOWN or macro in _TEXT_SWITCHES


def compiles(formula: str) -> bool:
    """Whether the text between the dollars is sound. Non-ASCII characters count as letters."""
    try:
        _Checker(formula).until("")
    except (_Unsafe, RecursionError):
        return False
    return bool(formula.strip())


class _Checker:
    """Reads a formula by TeX's rules for groups, scripts and arguments, or raises `_Unsafe`."""

    def __init__(self, formula: str) -> None:
        self._tokens = TOKEN.findall(formula)[::-1]
        self._depth = 0

    def _next(self) -> str:
        while self._tokens and self._tokens[-1] == " ":
            self._tokens.pop()
        return self._tokens.pop() if self._tokens else ""

    def until(self, end: str) -> set[str]:
        """Check up to `end`. Returns the scripts that TeX will see on the group as a whole."""
        self._depth += 1
        _require(self._depth < 20)
        scripts: set[str] = set()
        is_accented = has_over = False
        while (token := self._next()) != end:
            if token in ("^", "_", "'"):
                self._script(token, scripts)
            elif token == "\\over":
                _require(not has_over)
                has_over, scripts = True, set()
            elif token not in _SWITCHES:
                is_accented |= token in _ACCENTS or token == "{"
                scripts = self._atom(token)
        self._depth -= 1
        # Braces round an accented letter vanish, so {\bar x_1}_2 is a double subscript.
        return scripts if is_accented else set()

    def _script(self, token: str, scripts: set[str]) -> None:
        kind = "_" if token == "_" else "^"
        _require(kind not in scripts)
        scripts.add(kind)
        if token == "'":
            while self._tokens[-1:] == ["'"]:
                self._tokens.pop()
            if self._tokens[-1:] != ["^"]:
                return
            self._tokens.pop()
        token = self._next()
        if token in _BARE_SCRIPTS:
            self._atom(token)
        else:
            self._argument(token)

    def _atom(self, token: str) -> set[str]:
        scripts: set[str] = set()
        if token == "{":
            return self.until("}")
        if token in _TEXT_BOXES:
            _require(self._next() == "{")
            self._text()
        elif token == "\\left" or token in _SIZES:
            _require(self._next() in macros.DELIMITERS)
            if token == "\\left":
                self.until("\\right")
                _require(self._next() in macros.DELIMITERS)
        elif token in _KNOWN and token != "\\right":
            if token == "\\sqrt" and self._tokens[-3:-2] == ["]"] and self._tokens[-1] == "[":
                _require(self._tokens[-2].isalnum())
                del self._tokens[-3:]
            # \ensuremath makes no group, so its argument must not act on its neighbours.
            if token == "\\ensuremath":
                _require(self._tokens[-3:][::2] == ["}", "{"] and self._tokens[-2] in _SINGLE)
            for _ in range(macros.argument_count(token[1:])):
                scripts = self._argument(self._next())
        else:
            _require(len(token) == 1 and token not in _RESERVED)
        return scripts

    def _argument(self, token: str) -> set[str]:
        if token == "{":
            return self.until("}")
        _require(token in _SINGLE or (len(token) == 1 and token not in _RESERVED | set("'~[")))
        return set()

    def _text(self) -> None:
        depth = 1
        while depth:
            token = self._next()
            depth += (token == "{") - (token == "}")
            is_plain = len(token) == 1 and token not in _RESERVED
            _require(is_plain or token in ("{", "}") or token in _TEXT_SWITCHES)


def _require(condition: bool) -> None:
    if not condition:
        raise _Unsafe
