"""Checking the values that are matched whole: types, categories, bibstems, volumes and pages."""

import re
from fnmatch import fnmatchcase

from bibfed.model.record import Record


def has_tag(record: Record, field: str, value: str) -> bool:
    match field:
        case "type":
            return record.type == value
        case "category" | "primary_category":
            held = record.categories if field == "category" else [record.primary_category or ""]
            forms = (value.lower(), f"{value.lower()}.*")
            return any(fnmatchcase(each.lower(), form) for each in held for form in forms)
        case "orcid":
            return any(author.orcid == value for author in record.authors)
        case "bibstem":
            return _bibstem(record.bibcode or "").lower() == value.lower()
        case "volume" | "page":
            return _locator(value) in map(_locator, _locators(record, field))
    return False


def _bibstem(bibcode: str) -> str:
    """A bibcode's journal. The Astrophysical Journal's Letters differ from it only by their L."""
    journal = bibcode[4:9].rstrip(".")
    return "ApJL" if journal == "ApJ" and bibcode[13] == "L" else journal


def _locators(record: Record, field: str) -> list[str]:
    """A record's volume or first page; failing that, whatever in its journal reference may be."""
    if own := record.volume if field == "volume" else record.pages:
        return [own, re.split(r"\s*[-–—]", own)[0]]
    # In Phys.Rev.D76 the letter is the series; in 500:L93 it belongs to the page.
    pattern = r"\d+" if field == "volume" else r"(?<![\w-])[A-Za-z]?\d+"
    return re.findall(pattern, record.journal_ref or "")


def _locator(text: str) -> str:
    return text.lower().lstrip("0")
