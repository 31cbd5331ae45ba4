"""Cleaning pasted text of what surrounds an identifier: escapes, wrappers and punctuation."""

import re
import unicodedata
from html import unescape
from urllib.parse import unquote

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff")
    | dict.fromkeys("“”„«»", '"')
    | dict.fromkeys("‘’`", "'")
    | {"⁄": "/", "∕": "/"}
)
_WRAPPER = re.compile(r"\\(?:url|doi|href|eprint|arxiv)\{([^{}]*)\}.*|\[[^\]]*\]\((http\S+)\)\W*")
_TEX_SYMBOLS = {"textunderscore": "_", "textless": "<", "textgreater": ">"}
_TEX_ESCAPE = re.compile(r"\\+(?:([_&%#<>])|(textunderscore|textless|textgreater) ?)|\$([<>_])\$")
_PUNCTUATION = ".,;:!?\"'*。 \t\r\n"
_ENCODED_LINK = re.compile(r"(?i)(?:https?|doi|arxiv)%")
_OPENERS = {")": "(", "]": "[", "}": "{", ">": "<"}


def unwrap(text: str) -> str:
    """Undo typography, TeX, Markdown and HTML, and drop the punctuation before an identifier."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    text = text.strip()
    if "\\" in text or "$" in text:
        text = _TEX_ESCAPE.sub(lambda match: match[1] or match[3] or _TEX_SYMBOLS[match[2]], text)
    if wrapped := _WRAPPER.fullmatch(text.replace("{_}", "_").replace("{}", "")):
        text = wrapped[1] or wrapped[2] or ""
    if "&" in text:
        text = re.sub(r"&(?:amp|lt|gt|#\d+);", lambda match: unescape(match[0]), text)
    text = text.replace("{", "").replace("}", "").lstrip("\"'<([*•,;:- \t")
    return decode_percents(text) if _ENCODED_LINK.match(text) else text


def decode_percents(text: str) -> str:
    """Undo percent-encoding, twice for links that passed a mail filter or a redirector."""
    return unquote(unquote(text)) if "%" in text else text


def trim(text: str) -> str:
    """Drop the punctuation of the surrounding sentence, but not a DOI's own brackets."""
    text = text.rstrip(_PUNCTUATION)
    while (last := text[-1:]) in _OPENERS and text.count(last) > text.count(_OPENERS[last]):
        text = text[:-1].rstrip(_PUNCTUATION)
    return text
