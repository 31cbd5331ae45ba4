"""What a typed entry needs so that BibTeX, or biber and pandoc, read it as bibfed does."""

import re

from bibfed.formats.bibtex.originals import Value
from bibfed.formats.bibtex.rebuilding import FieldBuilder
from bibfed.formats.name_lists import AND, split_outside_braces
from bibfed.formats.names import author_list, bibtex_names
from bibfed.formats.values import read_date, with_month
from bibfed.model.wordlists import MONTHS

_EXTENDED_NAME = re.compile(r"\b(?:family|given)\s*=")
_MAY_STOP_BIBTEX = re.compile(r"=|,\s*(?:and\s|$)|,(?:(?!\sand\s)[^,])*+,(?:(?!\sand\s)[^,])*+,")


def adapt(fields: dict[str, Value], builder: FieldBuilder) -> None:
    """Add the fields that the builder's dialect misses, and respell names that would stop it."""
    (_complete_for_biblatex if builder.biblatex else _complete_for_bibtex)(fields)
    for name in ("author", "editor"):
        if name in fields and _MAY_STOP_BIBTEX.search(tex := fields[name].tex):
            typed = split_outside_braces(" ".join(tex.split()), AND)
            if (mended := [_readable_name(each, builder) for each in typed]) != typed:
                fields[name] = Value.of(name, " and ".join(filter(None, mended)))


def _readable_name(tex: str, builder: FieldBuilder) -> str:
    if _EXTENDED_NAME.search(tex):
        is_readable = builder.biblatex
    else:
        parts = split_outside_braces(tex, ",")
        is_readable = len(parts) <= 3 and not tex.endswith(",")
    return tex if is_readable else builder.names(*author_list(bibtex_names(tex)))


def _complete_for_bibtex(fields: dict[str, Value]) -> None:
    """Without these fields, BibTeX's styles would print no journal or year."""
    if "journaltitle" in fields and "journal" not in fields:
        fields["journal"] = fields["journaltitle"].named("journal")
    if "date" in fields and "year" not in fields and (date := read_date(fields["date"].tex)):
        fields["year"] = Value.of("year", f"{date.year:04}")
        if date.month:
            fields.setdefault("month", Value.of("month", MONTHS[date.month - 1]))


def _complete_for_biblatex(fields: dict[str, Value]) -> None:
    """Add biblatex's own names for the journal, the archive and a plain year and month."""
    if "journal" in fields and "journaltitle" not in fields:
        fields["journaltitle"] = fields["journal"].named("journaltitle")
    if "archiveprefix" in fields and fields["archiveprefix"].tex.lower() == "arxiv":
        fields.setdefault("eprinttype", Value.of("eprinttype", "arxiv"))
    year, month = (fields[name].tex if name in fields else "" for name in ("year", "month"))
    if re.fullmatch(r"\d{4}", year) and re.fullmatch(r"\w*\.?", month) and "day" not in fields:
        date = with_month(read_date(year), month)
        if date and bool(month) == bool(date.month):
            fields.setdefault("date", Value.of("date", str(date)))
    for name, value in fields.items():
        if "%" in value.tex:  # Between quotation marks, pandoc takes it for a comment.
            typed = (each._replace(parts=tuple(map(_braced, each.parts))) for each in value.typed)
            fields[name] = value._replace(typed=tuple(typed))


def _braced(part: str) -> str:
    return f"{{{part[1:-1]}}}" if part.startswith('"') else part
