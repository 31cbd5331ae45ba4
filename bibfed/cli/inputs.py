"""What `resolve` reads: a plain list of identifiers and references, a .bbl, or any bibliography."""

import io
import re

from bibfed.cli.console import note
from bibfed.errors import FormatError
from bibfed.federation.lookup.inputs import Input
from bibfed.formats import decode, detect
from bibfed.formats.bbl import is_bbl, read_bbl
from bibfed.formats.bibtex.parser import Outline
from bibfed.formats.reading import scan_with
from bibfed.formats.streams import name_of, read_whole
from bibfed.formats.unsupported import UnsupportedFormatError
from bibfed.model.identifier import Identifier
from bibfed.plugin.specs import Problem


def read_inputs(
    file: str, encoding: str | None, outlines: list[Outline] | None = None
) -> list[Input | None]:
    """None stands for a blank line or comment, so that output can go line for line.

    A BibTeX file may use the definitions in `outlines`, and adds its own.
    """
    data = read_whole(file)
    text = re.sub(r"\r\n?", "\n", decode(data, encoding)[0])
    lines = list(map(_without_comment, text.split("\n")))
    first = next(filter(None, lines), "")
    if not all(map(Identifier.try_parse, _pieces(first))) and (
        format := _format(data, file, encoding)
    ):
        return _entries(data, format, file, encoding, [] if outlines is None else outlines)
    if is_bbl(text):
        try:
            return list(read_bbl(text))
        except FormatError as error:
            raise FormatError(f"{file}: {error}") from None
    lines = lines if lines[-1] else lines[:-1]
    return [piece or None for line in lines for piece in _pieces(line)]


def _without_comment(line: str) -> str:
    before = re.sub(r"(?:^|\s)#.*", "", line).strip()
    if before == line.strip() or not before or all(map(Identifier.try_parse, _pieces(before))):
        return before
    # In "AAS Meeting Abstracts #223, 12.04" the sign is part of the reference.
    return re.sub(r"\s#(?!\d).*", "", line).strip()


def _pieces(line: str) -> list[str]:
    """Several identifiers on one line are several inputs; anything else is one."""
    pieces = re.split(r"\s+|,(?=10\.\d{4}|\d{4}[.A-Za-z])", line)
    return pieces if len(pieces) > 1 and all(map(Identifier.try_parse, pieces)) else [line]


def _format(data: bytes, file: str, encoding: str | None) -> str | None:
    try:
        return detect(data[: 2**16], file, encoding)
    except UnsupportedFormatError as error:
        raise UnsupportedFormatError(f"{file}: {error}") from None
    except FormatError as error:
        # Text in no known format is a list whose first line is wrong; a PDF or zip is not.
        if (b"\0" in data[:4096] and "\0" in decode(data, encoding)[0]) or data.startswith(b"%PDF"):
            raise FormatError(f"{file}: {error}") from None
        return None


def _entries(
    data: bytes, format: str, file: str, encoding: str | None, outlines: list[Outline]
) -> list[Input | None]:
    stream = io.BytesIO(data)
    stream.name = name_of(file)
    entries: list[Input | None] = []
    for item in scan_with(outlines, stream, format, encoding):
        if isinstance(item, Problem) and not item.lost:
            note(item, "yellow")
        else:
            entries.append(item)
    return entries
