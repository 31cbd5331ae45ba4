"""Writing records as BibTeX or biblatex that builds with the standard styles and no packages."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, BinaryIO
from urllib.parse import quote

from bibfed.formats.bibtex.vocabulary import (
    ENTRY_TYPE,
    PROSE,
    SUBTYPES,
    describes_preprint,
    entry_type_for,
    publisher_field,
    venue_field,
)
from bibfed.formats.extra_fields import shared_editors, shared_fields
from bibfed.formats.keys import Keys, readable_key
from bibfed.formats.names import author_list, bibtex_names
from bibfed.formats.spelling import bibtex_spelling
from bibfed.formats.tex.decode import from_tex, one_line, venue_name
from bibfed.formats.tex.encode import definitions, escape, is_balanced, to_tex, to_tex_with_links
from bibfed.formats.values import (
    MONTHS,
    first_link,
    join_keywords,
    join_notices,
    other_identifiers,
    split_pages,
)
from bibfed.model.author import Author
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record

# Styles typeset these fields and PROSE, so their values are escaped. Others are copied as they are.
_SHORT = frozenset("chapter edition type key year month volume number pages eid isbn issn".split())
_FIRST = "author editor title journal journaltitle booktitle howpublished volume number".split()
_FIELD_NAME = re.compile(r"""[^\s\d=,{}()"#%'@][^\s=,{}()"#%'@]*""")


def write(records: Iterable[Record], stream: BinaryIO, *, biblatex: bool = False) -> None:
    """Write an entry per record, each after the `@preamble` lines that it is first to need."""
    keys = Keys(records, for_bibtex=True)
    defined: set[str] = set()
    separator = ""
    for record in records:
        key = keys.assign(record)
        original = record.extra.get("bibtex", {})
        kind = record.type or ("article" if record.venue else None)
        entry_type = entry_type_for(kind, str(original.get(ENTRY_TYPE, "")), biblatex=biblatex)
        fields = _fields(record, entry_type, original, biblatex)
        aliases = keys.aliases([*record.keys, *fields.pop("ids", "").split(",")])
        fields["ids"] = ", ".join(aliases)
        needed = [each for each in needed_definitions(fields) if each not in defined]
        defined.update(needed)
        lines = "".join(f"  {name} = {delimit(name, v)},\n" for name, v in fields.items() if v)
        entry = f"{separator}{preamble(needed)}@{entry_type}{{{key},\n{lines}}}\n"
        stream.write(entry.encode("utf-8", "replace"))
        separator = "\n"


def write_biblatex(records: Iterable[Record], stream: BinaryIO) -> None:
    """Write entries with biblatex's types and field names."""
    write(records, stream, biblatex=True)


def needed_definitions(fields: Mapping[str, str]) -> list[str]:
    """The macro definitions without which these fields do not compile."""
    typeset = " ".join(tex for name, tex in fields.items() if name in PROSE or name in _SHORT)
    return list(definitions(typeset).values())


def preamble(needed: Iterable[str]) -> str:
    """A `@preamble` block for each definition."""
    return "".join(f'@preamble{{"{definition}"}}\n\n' for definition in needed)


def delimit(name: str, tex: str) -> str:
    """A field's value in braces, or bare if it is a month's macro."""
    return tex if name == "month" and tex in MONTHS else f"{{{tex}}}"


def publication_fields(record: Record, entry_type: str, *, biblatex: bool) -> dict[str, str]:
    """Where and when a work appeared, as TeX."""
    venue = record.venue or ""
    if re.fullmatch(r"\\[a-z]+", venue):
        venue = venue_name(venue) or ""
    fields = {
        venue_field(entry_type, biblatex=biblatex): to_tex(venue),
        "volume": _short(record.volume),
        "number": _short(record.issue),
        "pages": _pages(record.pages),
    }
    if record.date and biblatex:
        fields["date"] = str(record.date).partition("T")[0]
    elif record.date:
        fields["year"] = f"{record.date.year:04}"
        fields["month"] = MONTHS[record.date.month - 1] if record.date.month else ""
    fields["doi"] = _verbatim(record.doi or "")
    return fields


def eprint_fields(arxiv: str, *, biblatex: bool) -> dict[str, str]:
    """The fields that give an arXiv id."""
    return {
        "eprint": arxiv,
        **({"eprinttype": "arxiv"} if biblatex else {"archiveprefix": "arXiv"}),
    }


def ads_url(bibcode: str | None) -> str:
    """The value of `adsurl` for a bibcode."""
    return (Identifier("bibcode", bibcode).url or "") if bibcode else ""


def _fields(
    record: Record, entry_type: str, original: Mapping[str, Any], biblatex: bool
) -> dict[str, str]:
    """All the fields of a record's entry, as TeX and in the order of writing."""
    extra = _extra_fields(record, original)
    fields = {
        "author": _names(record.authors, record.more_authors),
        "title": _protected(to_tex(record.title or "")),
        **publication_fields(record, entry_type, biblatex=biblatex),
        publisher_field(entry_type): to_tex(record.publisher or ""),
        **_identifier_fields(record, extra, biblatex),
        "notices": _verbatim(join_notices(record)),
        "reportnumber": to_tex(join_keywords(record.report_numbers)),
        "keywords": to_tex(join_keywords(record.keywords)),
        "abstract": to_tex(record.abstract or ""),
    }
    if fields.get("howpublished") and ("howpublished" in extra or "://" in fields["howpublished"]):
        fields["journal"] = fields.pop("howpublished")
    if record.type in SUBTYPES and (record.type != "preprint" or record.doi or not record.arxiv):
        fields["entrysubtype"] = record.type
    if record.type != "preprint" and describes_preprint("publisher", record.publisher or ""):
        del fields[publisher_field(entry_type)]
    fields = {name: tex for name, tex in fields.items() if tex}
    if "journal" in fields or "journaltitle" in fields:
        extra = {k: v for k, v in extra.items() if k not in ("journal", "journaltitle")}
    fields |= {name: tex for name, tex in extra.items() if name not in fields}
    if not record.venue:
        fields.setdefault("note", to_tex(record.journal_ref or ""))
        is_placed = any(describes_preprint(name, fields[name]) for name in fields if name != "doi")
        if record.type == "preprint" and record.arxiv and not (original or is_placed or biblatex):
            # The standard styles do not print `eprint`.
            fields["howpublished"] = f"arXiv preprint arXiv:{record.arxiv}"
    is_edited = "editor" in fields and entry_type in ("book", "inbook", "proceedings")
    if not (biblatex or is_edited or fields.get("author") or fields.get("key")):
        fields["key"] = readable_key(record)  # Without an author, BibTeX sorts and labels by `key`.
    return {name: fields[name] for name in (*_FIRST, *fields) if name in fields}


def _identifier_fields(record: Record, extra: Mapping[str, str], biblatex: bool) -> dict[str, str]:
    fields = {}
    url = first_link(record) or ""
    if record.arxiv:
        versioned = str(record.identifiers[0])
        # An arXiv version is written only if a file gave it; a search just finds the latest.
        arxiv = versioned if record.keys and versioned not in url else record.arxiv
        if "eprint" in extra:  # `eprint` holds another archive's id.
            fields["arxivid"] = arxiv
        else:
            fields |= eprint_fields(arxiv, biblatex=biblatex)
    category = record.primary_category if record.arxiv or "bibtex" in record.extra else None
    fields["eprintclass" if biblatex else "primaryclass"] = _short(category)
    fields["adsurl"] = ads_url(record.bibcode)
    if "bibcode" in extra:
        fields["bibcode"] = record.bibcode or ""
    fields["url"] = _verbatim(url)
    first = str(record.identifiers[0]) if record.arxiv else None
    fields["identifiers"] = _verbatim(
        other_identifiers(record, (first, record.doi, record.bibcode))
    )
    return fields


def _extra_fields(record: Record, original: Mapping[str, Any]) -> dict[str, str]:
    """The fields in a record's `extra`, as TeX that is safe to typeset."""
    fields = {name: to_tex(text) for name, text in shared_fields(record, "bibtex").items()}
    if editors := shared_editors(record, "bibtex"):
        fields["editor"] = _names(editors, more=False)
    for name, value in original.items():
        if name == ENTRY_TYPE or not isinstance(value, str):
            continue
        if record.type != "preprint" and describes_preprint(name, value) and record.venue:
            continue
        name = name if _FIELD_NAME.fullmatch(name) else "x-" + re.sub(r"[^\w-]", "", name)
        if name == "editor":
            fields[name] = _names(*author_list(bibtex_names(value)))
        elif name == "pages":
            fields[name] = _pages(from_tex(value))
        elif name in PROSE:
            fields[name] = to_tex_with_links(from_tex(value) or "")
        elif name in _SHORT:
            fields[name] = _short(from_tex(value))
        else:
            fields[name] = value if is_balanced(value) else to_tex(from_tex(value) or "")
    return fields


def _names(authors: Iterable[Author], more: bool) -> str:
    names = [bibtex_spelling(author) for author in authors]
    return " and ".join(names + ["others"] * (more and bool(names)))


def _pages(pages: str | None) -> str:
    return "--".join(map(_short, filter(None, split_pages(pages))))


def _protected(tex: str) -> str:
    r"""A title in braces, so that no style lowers its case.

    BibTeX still changes the case inside `{\...}`, so an empty group goes before a first macro.
    """
    return tex and ("{{}" if tex.startswith("\\") else "{") + tex + "}"


def _short(text: str | None) -> str:
    """TeX for a value that styles cut up or change the case of. Formulae would not survive that."""
    return escape(one_line(text) or "", braced=True) if text else ""


def _verbatim(text: str) -> str:
    """A DOI or link, percent-encoded only where a character would break the entry."""
    return re.sub(r"[{}\\\x00-\x1f]", lambda match: quote(match[0]), text)
