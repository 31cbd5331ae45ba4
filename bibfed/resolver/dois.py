"""Recognising a DOI that was damaged on its way into a file."""

from __future__ import annotations

import re
from html import unescape
from urllib.parse import unquote

# What stays of a publisher's address when a DOI is cut from it.
_PAGE = re.compile(r"(?:[/.](?:abstract|full|fulltext|meta|html|e?pdf|short|long))+$")
_ESCAPED = re.compile(r"%[0-9a-f]{2}|&\w+;|[\\{}]|[^ -~]")
_PUNCTUATION = re.compile(r"[\W_]+")


def doi_core(doi: str) -> str:
    """What is the same in a DOI and its damaged copies."""
    return _PUNCTUATION.sub("", _PAGE.sub("", unescape(unquote(doi.lower()))))


def damaged_dois(dois: set[str]) -> set[str]:
    """Those of a work's DOIs that are ill-formed, or another of them with punctuation lost."""
    if len(dois) < 2:
        return set()
    damaged = {doi for doi in dois if _PAGE.search(doi.lower()) or _ESCAPED.search(doi.lower())}
    intact = sorted(dois - damaged, key=len)
    longest = {doi_core(doi): len(doi) for doi in intact}
    return damaged | {doi for doi in intact if len(doi) < longest[doi_core(doi)]}
