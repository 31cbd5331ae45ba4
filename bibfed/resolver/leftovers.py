"""The `extra` of a merged record: what its members' formats and sources had no field for."""

from __future__ import annotations

import re
from itertools import count
from typing import Any

from bibfed.model.record import Record
from bibfed.resolver.versions import is_status, version_of

# What a reader adds to an entry is about the work, whichever version the entry was of.
_REMARKS = re.compile(r"annote|annotation|comments?|comment-.+|review|notes|my-?notes?")
_LISTS = {
    **dict.fromkeys(("file", "pdf", "local-url"), ";"),
    **dict.fromkeys(("groups", "tags", "owner", "mendeley-groups", "mendeley-tags"), ", "),
}
_RIS_TAGS = frozenset("l1 l4 lb rn".split())
_ATTACHMENT = re.compile(r"(bdsk-file-)\d+")
_MARKS = frozenset(
    "printed priority qualityassured ranking rating read readstatus relevance".split()
)
_NOTES = ("note", "n1")
_PLACES = ("volume", "number", "pages", "issue", "page", "vl", "is", "sp")


def combine_extra(members: list[Record], cited: list[Record]) -> dict[str, dict[str, Any]]:
    """The cited version's fields, and the reader's own from every version."""
    extra: dict[str, dict[str, Any]] = {}
    kind = next((each.type for each in cited if each.type), None)
    is_placed = any(each.volume or each.pages for each in cited)
    for member in members:
        agrees = version_of(member) in (version_of(members[0]), None)
        agrees = agrees and member.type in (None, kind)
        for namespace, data in member.extra.items():
            # A source's own data stays true of the work. What a file format kept of another
            # version (its entry type, "submitted") would be written into the cited one's entry.
            own = namespace not in extra and (namespace in member.sources or not member.keys)
            if own and not member.keys and namespace in member.sources:
                extra[namespace] = dict(data.items())
                continue
            of_a_file = namespace in ("bibtex", "ris", "csl")
            fields = extra.get(namespace, {})
            for name, value in data.items():
                label = name.lower()
                if of_a_file and label in _NOTES:
                    _add_note(fields, name, value, is_cited=agrees or own)
                elif _is_readers_own(label):
                    _add(fields, name, value)
                elif (agrees or own) and not (of_a_file and is_placed and label in _PLACES):
                    fields.setdefault(name, value)
            if fields:
                extra[namespace] = fields
    return extra


def _is_readers_own(label: str) -> bool:
    named = label in _LISTS or label in _MARKS or label in _RIS_TAGS
    return named or bool(_REMARKS.fullmatch(label) or _ATTACHMENT.fullmatch(label))


def _add_note(fields: dict[str, Any], name: str, value: Any, *, is_cited: bool) -> None:
    if is_cited:
        _add(fields, name, value)
    elif isinstance(value, tuple):
        if remarks := tuple(each for each in value if not is_status(str(each))):
            _add(fields, name, remarks)
    elif not is_status(str(value)) and value != fields.get(name):
        # Styles print a note, and this one may be true of the other version alone.
        _add(fields, "annote", value)


def _add(fields: dict[str, Any], name: str, value: Any) -> None:
    known, label = fields.setdefault(name, value), name.lower()
    if known == value or label in _MARKS:
        return
    if attachment := _ATTACHMENT.fullmatch(name):
        if value not in fields.values():
            names = (f"{attachment[1]}{number}" for number in count(1))
            fields[next(each for each in names if each not in fields)] = value
    elif isinstance(known, tuple) and isinstance(value, tuple):
        fields[name] = (*known, *(each for each in value if each not in known))
    elif isinstance(known, str) and isinstance(value, str):
        fields[name] = _joined(known, value, _LISTS.get(label))


def _joined(known: str, new: str, separator: str | None) -> str:
    if separator is None:
        shorter, longer = sorted((known, new), key=len)
        return longer if f"; {shorter}; " in f"; {longer}; " else f"{known}; {new}"
    mark = rf"(?<!\\){separator.strip()}"
    items = (item.strip() for text in (known, new) for item in re.split(mark, text))
    return separator.join(dict.fromkeys(filter(None, items)))
