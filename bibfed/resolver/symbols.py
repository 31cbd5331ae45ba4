"""Writing a title's symbols as words, the same in TeX, Unicode and plain text."""

from __future__ import annotations

import re
from html import unescape

from bibfed.model.text import clean_text
from bibfed.model.wordlists import GREEK_NAMES

SIGNS = frozenset("plus minus pm mp star prime sharp bar lt gt leq geq".split())
"""The words for the symbols that make another thing of what they stand by: B⁺, D*, z > 6."""

# Each symbol's word, then the characters and other TeX commands that mean it.
_SYMBOLS = """
    plus + ⁺ ₊ | minus ⁻ ₋ | pm ± textpm | mp ∓ | star ast ∗ ⋆ | prime ′ | bar overline
    lt < textless | gt > textgreater | leq ≤ ⩽ le leqslant | geq ≥ ⩾ ge geqslant
    to → ⟶ rightarrow longrightarrow textrightarrow | sqrt √ surd | odot ⊙ ☉ sun
    x × times texttimes | ell ℓ | infty ∞ | and & amp | sharp ♯
    epsilon ϵ varepsilon | phi ϕ varphi | theta vartheta | mu µ upmu textmu
"""
_WORDS = {
    form: forms[0] for forms in map(str.split, re.split(r"[|\n]", _SYMBOLS)) for form in forms[1:]
} | GREEK_NAMES
_CHARACTERS = {ord(form): f" {word} " for form, word in _WORDS.items() if len(form) == 1}
_CHARACTERS |= dict.fromkeys(map(ord, "{}'’"), "")
# The commands that set type, space or punctuation. Any other stands for something, and counts.
_LAYOUT = re.compile(
    r"(?:math|text)[a-z]*|[hm]box|ensuremath|emph?|rm|it|bf|s[cfl]|tt|cal|bm|boldsymbol|boldmath"
    r"|[a-z]+(?:size|style|space|shape)|q?quad|left|right|[bB]igg?[lr]?|protect|relax|[lc]?dots?"
    r"|operatorname|[a-z]*case|t?frac|sim|simeq|approx|circ|deg(?:ree)?"
)
_COMMAND = re.compile(r"\\([A-Za-z]+)")
_BAR = re.compile(r"\\(?:bar|overline)\b\s*(\{[^{}]*\}|\\[A-Za-z]+|\w)")
# HTML's dashes and quotation marks, after an export has dropped their & and ;.
_BARE_ENTITY = re.compile(r"[lr][ds]quo|[mn]dash(?=[A-Z\W])|\bamp\b")
_MARKS = [
    (re.compile(pattern), word)
    for pattern, word in (
        (r"-+>", " to "),
        (r"\+/?-(?!\w)", " pm "),
        (r"(?<=\^)[-−]|(?<=\^\{)[-−]|(?:(?<=[=<>])|(?<=[=<>] ))[-−](?=\d)", " minus "),
        (r"(?<=\b\w)[$^{]*\*(?!\*)", " star "),
        (r"(?<=\b\w)#", " sharp "),
        (r"(\b[A-Z]|\\[a-z]+|[α-ω])\}?['’](?![A-Za-z])", r"\1 prime "),
        (r"(?<=\d)\.(?=\d)", " point "),
    )
]
# Beside a plus, as in "e+ e- collisions", a hyphen that ends a word is a minus.
_PLAIN_MINUS = re.compile(r"(?<=\w)[-−](?=[\s)]|$)")
_HAS_SYMBOLS = re.compile(r"[^A-Za-z0-9 ,:;()?\"./-]|\d\.\d|quo|dash|amp\b")


def spell_out(text: str) -> str:
    """Text without markup, and with a word for each Greek letter, sign and unknown TeX command."""
    if not _HAS_SYMBOLS.search(text):
        return text
    if "&" in text or "<" in text or "\\" in text:
        text = _BAR.sub(r"\1 bar ", clean_text(unescape(text)) or "")
    text = _BARE_ENTITY.sub(lambda match: "&" if match[0] == "amp" else " ", text)
    for pattern, word in _MARKS:
        text = pattern.sub(word, text)
    if "+" in text:
        text = _PLAIN_MINUS.sub(" minus ", text)
    return _COMMAND.sub(_command, text).translate(_CHARACTERS)


def _command(match: re.Match[str]) -> str:
    name = match[1]
    return "" if name not in _WORDS and _LAYOUT.fullmatch(name) else f" {_WORDS.get(name, name)} "
