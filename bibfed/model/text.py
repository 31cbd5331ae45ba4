"""Turning what services send into readable text, and text into comparable words."""

import re
import unicodedata
from html import unescape

from bibfed.model.markup import strip_markup

_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});")
# A C1 control inside UTF-8 that was misread as Latin-1 stays, so that the text can be restored.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\ud800-\udfff\ufeff\ufffe\uffff]|(?<![\x80-\xf4])[\x80-\x84\x86-\x9f]"
)
_MATH = re.compile(r"(\$(?<!\\\$)(?:\$.+?\$\$|.+?(?<!\\)\$)|\\\(.+?\\\))", re.DOTALL)
_WORD = re.compile(r"[^\W_]+")

ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdckb",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        strict=True,
    )
)
"""The combining mark for each of TeX's accent commands."""
_LETTERS = dict(zip("aa AA ae AE oe OE ss o O l L i".split(), "åÅæÆœŒßøØłŁı", strict=True))
_BASE = r"(?:\\[ij](?![A-Za-z]) ?|[A-Za-z])"
_TEX_LETTER = re.compile(
    rf"""(?P<brace>\{{)?\\(?:
        (?P<accent>[`'^~=."]|[urHvdck](?![A-Za-z]))\ ?(?:\{{(?P<inner>{_BASE})\}}|(?P<bare>{_BASE}))
        |(?P<letter>{"|".join(_LETTERS)})(?![A-Za-z])(?:\{{\}}|\ )?
    )(?(brace)\}})""",
    re.VERBOSE,
)
# A quick test for _TEX_LETTER: a pattern that starts with a literal is found many times faster.
_MAY_BE_A_LETTER = re.compile(
    rf"""\\(?:[`'^~=."]|(?:[urHvdck]|{"|".join(_LETTERS)})(?![A-Za-z]))"""
)
# Letters that Unicode does not decompose into a base and a mark.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)


def clean_text(text: str | None) -> str | None:
    """One readable line from text that may hold HTML, JATS, MathML, entities or TeX accents.

    Args:
        text: A title, abstract or name as a service sent it.

    Returns:
        The text, or None if nothing is left of it. Mathematics stays, as TeX or as Unicode.

    Examples:
        >>> clean_text("H<sub>2</sub>O &amp; <i>dust</i>")
        'H₂O & dust'
    """
    if not text:
        return None
    # Tags go first: an escaped `&lt;b&gt;` is the author's text.
    if "<" in text:
        text = strip_markup(text)
    if "&" in text:
        text = _ENTITY.sub(lambda match: unescape(match[0]), text)
    if "\\" in text:
        text = decode_accents(text)
    text = text.replace("\n", " ").strip(" ")
    if not text.isprintable():
        text = " ".join(_UNPRINTABLE.sub("", text).split())
    elif "  " in text:
        text = " ".join(text.split())
    return text.strip() or None


def split_math(text: str) -> list[str]:
    """Cut text into pieces that are by turns prose (even indices) and TeX mathematics."""
    return _MATH.split(text) if "$" in text or "\\(" in text else [text]


def decode_accents(text: str) -> str:
    r"""Replace TeX's accented and special letters (`\"o`, `{\ss}`) outside mathematics."""
    if not _MAY_BE_A_LETTER.search(text):
        return text
    pieces = split_math(text)
    pieces[::2] = [_TEX_LETTER.sub(_letter, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _letter(match: re.Match[str]) -> str:
    if match["letter"]:
        return _LETTERS[match["letter"]]
    base = (match["inner"] or match["bare"]).strip("\\ ")
    return unicodedata.normalize("NFC", base + ACCENTS[match["accent"]])


def fold(text: str) -> str:
    """Text without case or accents, for comparing.

    Examples:
        >>> fold("Ångström")
        'angstrom'
    """
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return "".join(char for char in decomposed if not unicodedata.combining(char))


def words(text: str) -> list[str]:
    """The runs of letters and digits in a text, without case or accents.

    Examples:
        >>> words("Sunyaev-Zel'dovich effect")
        ['sunyaev', 'zel', 'dovich', 'effect']
    """
    return _WORD.findall(fold(text))
