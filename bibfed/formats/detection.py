"""Finding a registered format by its name, a file's extension or a file's content."""

import logging
import os
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import PurePath
from typing import Literal

from bibfed._lazy import load
from bibfed.errors import FormatError, suggestion
from bibfed.formats.builtin import FORMATS
from bibfed.formats.decoding import choose_codec
from bibfed.formats.limits import read_within_limits
from bibfed.formats.unsupported import refuse_binary, refuse_text
from bibfed.plugin.registry import describe, installed
from bibfed.plugin.specs import Format

Use = Literal["read", "write"]

_log = logging.getLogger("bibfed")

_ALIASES = {
    "bib": "bibtex",
    "csl-json": "csl",
    "csljson": "csl",
    "ndjson": "jsonl",
    "nbib": "medline",
    "pubmed": "medline",
    "ciw": "wos",
    "endnote": "enw",
}
# Their marks are sure enough to count inside other text, such as a web page or YAML's front matter.
_EMBEDDABLE = tuple(each for each in FORMATS if each.name in ("bibtex", "ris", "medline"))


def find_format(name: str, use: Use) -> Format:
    """The format of this name, or FormatError. A reader of lines is held to the limits."""
    formats = _usable(use)
    wanted = name.lower()
    if found := formats.get(wanted) or formats.get(_ALIASES.get(wanted, "")):
        if use == "read" and found.by_line:
            return replace(found, read=partial(read_within_limits, load(found.read)))
        return found
    raise FormatError(
        f"Cannot {use} the format {name!r}.{suggestion(name, list(formats))} "
        f"Choose from {', '.join(sorted(formats))}."
    )


def format_for(path: str | os.PathLike[str]) -> str:
    """The name of the writable format that a file's extension picks, or FormatError."""
    formats = _usable("write").values()
    for each in sorted(formats, key=lambda each: each not in FORMATS):
        if _has_extension(each, os.fspath(path)):
            return each.name
    known = ", ".join(sorted(each.extensions[0] for each in formats if each.extensions))
    raise FormatError(
        f"The name {os.fspath(path)!r} does not say which format to write. "
        f"End it in one of {known}, or name the format (--format)."
    )


def detect(head: bytes, name: str | None = None, encoding: str | None = None) -> str | None:
    """The format of a file that starts with `head`; None if it is blank; else FormatError.

    Content that agrees with the extension wins, then content alone, then the extension alone.
    A known format that no plugin reads is an UnsupportedFormatError.
    """
    text = head.decode(choose_codec(head, encoding), "replace").lstrip("\ufeff")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        return None
    # Plugins' formats go first, because they are special cases of JSON, XML or a table.
    formats = sorted(_usable("read").values(), key=lambda each: each in FORMATS)
    fitting = [each for each in formats if _has_extension(each, name or "")]
    unchecked = (each for each in fitting if not each.sniff and each not in FORMATS)
    recognises = partial(_recognises, head=text)
    found = next(chain(filter(recognises, fitting), unchecked, filter(recognises, formats)), None)
    if not found or found in FORMATS:
        refuse_binary(head)
        if not any(map(recognises, _EMBEDDABLE)):
            refuse_text(text)
    if found or fitting:
        return (found or fitting[-1]).name
    raise FormatError(
        f"not in a format that bibfed recognises ({', '.join(sorted(_usable('read')))}); "
        "if it is one of these, name it (--from-format)"
    )


def unexpected_error(format: str, part: str, error: Exception) -> FormatError:
    """The error to raise when a format's reader or writer crashes. Logs the traceback."""
    _log.debug("The %s %s failed.", format, part, exc_info=error)
    return FormatError(f"the {format} {part} failed: {describe(error)}")


def _usable(use: Use) -> dict[str, Format]:
    return {name: each for name, each in installed().formats.items() if getattr(each, use)}


def _has_extension(format: Format, path: str) -> bool:
    name = PurePath(path).name.lower().removesuffix(".gz")
    return any(name.endswith("." + each.lower().lstrip(".")) for each in format.extensions)


def _recognises(format: Format, head: str) -> bool:
    try:
        return bool(format.sniff and format.sniff(head))
    except Exception:  # One plugin's error must not make other formats unreadable.
        _log.debug("The %s format failed to sniff a file.", format.name, exc_info=True)
        return False
