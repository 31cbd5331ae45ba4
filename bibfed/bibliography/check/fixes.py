"""The corrections that `check --fix` makes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from bibfed.bibliography.check.entries import Entry, File, is_bibtex
from bibfed.bibliography.check.results import FixedFile
from bibfed.bibliography.diff import unified_diff
from bibfed.errors import InputError
from bibfed.formats.streams import open_input
from bibfed.formats.values import split_pages
from bibfed.resolver.citations import volumes_of
from bibfed.resolver.differences import Comparison, Difference
from bibfed.resolver.publication import Publication

_FIELDS = {"arxiv": "eprint", "doi": "doi", "bibcode": "adsurl"}
_NUMBER = re.compile(r"\d+")


def sure_values(
    entry: Entry, match: Comparison, differences: Iterable[Difference]
) -> dict[str, str]:
    """The corrected values and missing identifiers for an entry whose work is certain."""
    record, work, version = entry.record, match.work, match.version
    if version not in (work.members or [work]):  # It was read from a preprint's remark.
        return {}
    its_own = (each for each in differences if each.found == str(getattr(version, each.field)))
    values = {each.field: _in_style(each) for each in its_own}
    # A volume that is a year is cited in several forms, some of which need the issue.
    if str(version.year) in volumes_of(version):
        values.pop("volume", None)
    is_draft = Publication(record).is_draft
    if is_draft and not Publication(version).is_draft:
        values.pop("year", None)  # The article's year is not the preprint's.
    # The article's identifiers would make a preprint's entry cite two versions at once.
    for scheme in ("arxiv",) if is_draft else _FIELDS:
        own = (i for each in (version, work) for i in each.identifiers if i.scheme == scheme)
        final = next((each for each in own if not each.implied and not each.provisional), None)
        is_taken = record.ids(scheme) or entry.field(_FIELDS[scheme])
        if final and not is_taken and scheme not in (entry.accepted or ()):
            values[scheme] = final.value
    return values


def _in_style(difference: Difference) -> str:
    """The right value, with the entry's letter in a volume such as D76, or its first page alone."""
    given, found = difference.given, difference.found or ""
    if difference.field == "volume" and (number := _NUMBER.search(found)):
        return _NUMBER.sub(number[0], given, count=1)
    is_one_page = difference.field == "pages" and not split_pages(given)[1]
    return (is_one_page and split_pages(found)[0]) or found


def require_fixable(path: str, format: str | None, encoding: str | None) -> None:
    """Raise InputError unless a path is that of a BibTeX file. Only its start is read."""
    if path == "-":
        raise _not_fixable("standard input")
    with open_input(path) as opened:
        if not is_bibtex(opened.head, path, format, encoding):
            raise _not_fixable(path)


def fixed_files(
    files: Sequence[File | None], fixes: Iterable[tuple[Entry, Mapping[str, str]]]
) -> list[FixedFile]:
    """Each file with the fixes of its entries. Raises InputError unless all are BibTeX files."""
    for entry, values in fixes:
        if values and entry.typed and entry.file and entry.file.bibtex:
            entry.file.bibtex.correct(entry.typed, values)
    return list(map(_fixed, files))


def _fixed(file: File | None) -> FixedFile:
    if not file or not file.bibtex or not file.path:
        raise _not_fixable(file.name if file else "a record")
    bibtex = file.bibtex
    diff = unified_diff(bibtex.original_text, bibtex.text, file.name, f"{file.name} (fixed)")
    return FixedFile(file.path, diff, file.data, bibtex.to_bytes())


def _not_fixable(name: str) -> InputError:
    return InputError(f"Only a BibTeX file can be fixed, not {name}. Convert it to a .bib file.")
