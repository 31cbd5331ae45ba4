"""Building an entry's fields from a record's plain text, so that they compile without packages."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from bibfed.formats.bibtex.vocabulary import (
    ENTRY_TYPE,
    PROSE,
    SHORT,
    SUBTYPES,
    describes_preprint,
    publisher_field,
    venue_field,
)
from bibfed.formats.extra_fields import shared_editors, shared_fields
from bibfed.formats.keys import readable_key
from bibfed.formats.names import author_list, bibtex_names
from bibfed.formats.spelling import bibtex_spelling
from bibfed.formats.tex.decode import from_tex, one_line, venue_name
from bibfed.formats.tex.encode import escape, is_balanced, to_tex, to_tex_with_links
from bibfed.formats.values import (
    first_link,
    join_keywords,
    join_notices,
    other_identifiers,
    split_pages,
)
from bibfed.model.author import Author
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.model.wordlists import MONTHS

_FIRST = "author editor title journal journaltitle booktitle howpublished volume number".split()


@dataclass(frozen=True)
class FieldBuilder:
    """Makes fields as TeX, with biblatex's names or BibTeX's, and with Unicode left or escaped."""

    biblatex: bool
    unicode: bool = False

    def entry(self, record: Record, entry_type: str) -> dict[str, str]:
        """All the fields of a record's entry, in the order of writing."""
        extra = self.extra(record)
        fields = self.attributes(record, entry_type, extra)
        if "journal" in fields or "journaltitle" in fields:
            extra = {k: v for k, v in extra.items() if k not in ("journal", "journaltitle")}
        fields |= {name: tex for name, tex in extra.items() if name not in fields}
        if not record.venue:
            fields.setdefault("note", self.tex(record.journal_ref))
            is_placed = any(describes_preprint(n, fields[n]) for n in fields if n != "doi")
            is_bare = not (record.extra.get("bibtex") or is_placed or self.biblatex)
            if record.type == "preprint" and record.arxiv and is_bare:
                # The standard styles do not print `eprint`.
                fields["howpublished"] = f"arXiv preprint arXiv:{record.arxiv}"
        is_edited = "editor" in fields and entry_type in ("book", "inbook", "proceedings")
        if not (self.biblatex or is_edited or fields.get("author") or fields.get("key")):
            # Without an author, BibTeX sorts and labels by `key`.
            fields["key"] = readable_key(record)
        return {name: fields[name] for name in (*_FIRST, *fields) if fields.get(name)}

    def attributes(
        self, record: Record, entry_type: str, extra: Mapping[str, str]
    ) -> dict[str, str]:
        """The fields for a record's attributes. They give way to `extra` where BibTeX lets them."""
        fields = {
            "author": self.names(record.authors, record.more_authors),
            "title": _protected(self.tex(record.title)),
            **self.publication(record, entry_type),
            publisher_field(entry_type): self.tex(record.publisher),
            **self._identifiers(record, extra),
            "notices": _verbatim(join_notices(record)),
            "reportnumber": self.tex(join_keywords(record.report_numbers)),
            "keywords": self.tex(join_keywords(record.keywords)),
            "abstract": self.tex(record.abstract),
        }
        if (venue := fields.get("howpublished")) and ("howpublished" in extra or "://" in venue):
            fields["journal"] = fields.pop("howpublished")
        is_evident = record.type == "preprint" and record.arxiv and not record.doi
        if record.type in SUBTYPES and not is_evident:
            fields["entrysubtype"] = record.type
        if record.type != "preprint" and describes_preprint("publisher", record.publisher or ""):
            del fields[publisher_field(entry_type)]
        return {name: tex for name, tex in fields.items() if tex}

    def publication(self, record: Record, entry_type: str) -> dict[str, str]:
        """Where and when a work appeared."""
        venue = record.venue or ""
        if re.fullmatch(r"\\[a-z]+", venue):
            venue = venue_name(venue) or ""
        fields = {
            venue_field(entry_type, biblatex=self.biblatex): self.tex(venue),
            "volume": self._short(record.volume),
            "number": self._short(record.issue),
            "pages": self._pages(record.pages),
        }
        if record.date and self.biblatex:
            fields["date"] = str(record.date).partition("T")[0]
        elif record.date:
            fields["year"] = f"{record.date.year:04}"
            fields["month"] = MONTHS[record.date.month - 1] if record.date.month else ""
        fields["doi"] = _verbatim(record.doi or "")
        return fields

    def eprint(self, arxiv: str) -> dict[str, str]:
        """The fields that give an arXiv id."""
        archive = {"eprinttype": "arxiv"} if self.biblatex else {"archiveprefix": "arXiv"}
        return {"eprint": arxiv, **archive}

    def extra(self, record: Record) -> dict[str, str]:
        """The fields in a record's `extra`, made safe to typeset."""
        fields = self.from_other_formats(record)
        for name, value in extra_values(record).items():
            if name == "editor":
                fields[name] = self.names(*author_list(bibtex_names(value)))
            elif name == "pages":
                fields[name] = self._pages(from_tex(value))
            elif name in PROSE:
                fields[name] = to_tex_with_links(from_tex(value) or "", unicode=self.unicode)
            elif name in SHORT:
                fields[name] = self._short(from_tex(value))
            else:
                fields[name] = value if is_balanced(value) else self.tex(from_tex(value))
        return fields

    def from_other_formats(self, record: Record) -> dict[str, str]:
        """The fields that RIS, CSL-JSON or a table left in a record's `extra`."""
        fields = {name: self.tex(text) for name, text in shared_fields(record, "bibtex").items()}
        if editors := shared_editors(record, "bibtex"):
            fields["editor"] = self.names(editors, more=False)
        return fields

    def tex(self, text: str | None) -> str:
        """Running text as TeX."""
        return to_tex(text, unicode=self.unicode) if text else ""

    def _identifiers(self, record: Record, extra: Mapping[str, str]) -> dict[str, str]:
        fields = {}
        url = first_link(record) or ""
        if record.arxiv:
            versioned = str(record.identifiers[0])
            # An arXiv version is written only if a file gave it; a search just finds the latest.
            arxiv = versioned if record.keys and versioned not in url else record.arxiv
            if "eprint" in extra:  # `eprint` holds another archive's id.
                fields["arxivid"] = arxiv
            else:
                fields |= self.eprint(arxiv)
        category = record.primary_category if record.arxiv or "bibtex" in record.extra else None
        fields["eprintclass" if self.biblatex else "primaryclass"] = self._short(category)
        fields["adsurl"] = ads_url(record.bibcode)
        if "bibcode" in extra:
            fields["bibcode"] = record.bibcode or ""
        fields["url"] = _verbatim(url)
        fields["identifiers"] = _verbatim(further_identifiers(record))
        return fields

    def names(self, authors: Iterable[Author], more: bool) -> str:
        """A list of names, which ends in `others` if there are `more`."""
        names = [bibtex_spelling(each, unicode=self.unicode) for each in authors]
        return " and ".join(names + ["others"] * (more and bool(names)))

    def _pages(self, pages: str | None) -> str:
        return "--".join(map(self._short, filter(None, split_pages(pages))))

    def _short(self, text: str | None) -> str:
        """A value that styles cut up or change the case of. Formulae would not survive that."""
        return escape(one_line(text) or "", braced=True, unicode=self.unicode) if text else ""


def extra_values(record: Record) -> dict[str, str]:
    """The TeX in `extra["bibtex"]`, less what is true only of a published work's preprint."""
    values: Mapping[str, Any] = record.extra.get("bibtex", {})
    is_published = record.type != "preprint" and record.venue
    return {
        name: value
        for name, value in values.items()
        if name != ENTRY_TYPE
        and isinstance(value, str)
        and not (is_published and describes_preprint(name, value))
    }


def further_identifiers(record: Record) -> str:
    """The identifiers that have no field of their own."""
    first = str(record.identifiers[0]) if record.arxiv else None
    return other_identifiers(record, (first, record.doi, record.bibcode))


def ads_url(bibcode: str | None) -> str:
    """The value of `adsurl` for a bibcode."""
    return (Identifier("bibcode", bibcode).url or "") if bibcode else ""


def delimit(name: str, tex: str) -> str:
    """A field's value in braces, or bare if it is a month's macro."""
    return tex if name == "month" and tex in MONTHS else f"{{{tex}}}"


def _protected(tex: str) -> str:
    r"""A title in braces, so that no style lowers its case.

    BibTeX still changes the case inside `{\...}`, so an empty group goes before a first macro.
    """
    return tex and ("{{}" if tex.startswith("\\") else "{") + tex + "}"


def _verbatim(text: str) -> str:
    """A DOI or link, percent-encoded only where a character would break the entry."""
    return re.sub(r"[{}\\\x00-\x1f]", lambda match: quote(match[0]), text)
