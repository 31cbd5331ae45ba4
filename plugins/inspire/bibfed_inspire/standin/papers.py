"""Records as INSPIRE would hold them."""

from typing import Any

from bibfed import Author, PartialDate, Record

_DOCUMENT_TYPES = {
    "inproceedings": "conference paper",
    "chapter": "book chapter",
    **{same: same for same in ("article", "book", "proceedings", "report", "thesis")},
    "preprint": "article",
}
# The service holds no journal's full name. These are the journals of the sandbox's catalogue.
_SHORT_TITLES = {
    "Astronomy and Astrophysics": "Astron.Astrophys.",
    "Classical and Quantum Gravity": "Class.Quant.Grav.",
    "International Journal of Theoretical Physics": "Int.J.Theor.Phys.",
    "Journal of Cosmology and Astroparticle Physics": "JCAP",
    "Journal of Physics Conference Series": "J.Phys.Conf.Ser.",
    "Monthly Notices of the Royal Astronomical Society": "Mon.Not.Roy.Astron.Soc.",
    "Nature Astronomy": "Nature Astron.",
    "Nature Methods": "Nature Meth.",
    "Physical Review D": "Phys.Rev.D",
    "Physical Review Letters": "Phys.Rev.Lett.",
    "Physical Review X": "Phys.Rev.X",
    "Physics Letters B": "Phys.Lett.B",
    "Publications of the Astronomical Society of the Pacific": "Publ.Astron.Soc.Pac.",
    "Reviews of Modern Physics": "Rev.Mod.Phys.",
    "The Astronomical Journal": "Astron.J.",
    "The Astrophysical Journal": "Astrophys.J.",
    "The Astrophysical Journal Letters": "Astrophys.J.Lett.",
    "The Astrophysical Journal Supplement Series": "Astrophys.J.Suppl.",
}
# Texkeys for some works of that catalogue, the current one first.
_TEXKEYS = {
    "hep-th/9711200": ["Maldacena:1997re"],
    "astro-ph/9805201": ["SupernovaSearchTeam:1998fmf", "Riess:1998cb"],
    "astro-ph/9812133": ["SupernovaCosmologyProject:1998vns", "Perlmutter:1998np"],
    "1602.03837": ["LIGOScientific:2016aoc", "Abbott:2016blz"],
    "1807.06209": ["Planck:2018vyg", "Aghanim:2018eyx"],
    "1811.02042": ["Ashton:2018jfp"],
}


def metadata(record: Record, number: int) -> dict[str, Any]:
    """The metadata of the hit for a record.

    `extra["preprint"]["submitted"]` dates the preprint, and `extra["inspire"]` overrides fields.
    """
    published = record.type != "preprint"
    preprint = record.extra.get("preprint", {})
    posted = preprint.get("submitted") or (None if published else record.date)
    dates = [PartialDate.parse(each) for each in (posted, record.date) if each]
    titles = {"publisher": record.title, "arXiv": preprint.get("title")}
    people = [author for author in record.authors if not author.is_collaboration]
    groups = [author.family for author in record.authors if author.is_collaboration]
    categories = sorted(record.categories, key=lambda each: each != record.primary_category)
    data = {
        "control_number": number,
        "texkeys": list(record.ids("texkey")) or _TEXKEYS.get(record.arxiv or ""),
        "titles": [{"title": text, "source": source} for source, text in titles.items() if text],
        "abstracts": _values([record.abstract]),
        "authors": list(map(_author, people)),
        "collaborations": _values(each.removesuffix(" Collaboration") for each in groups),
        "arxiv_eprints": [
            {"value": value, "categories": categories} for value in record.ids("arxiv")
        ],
        "dois": _dois(record),
        "external_system_identifiers": [
            {"schema": "ADS", "value": value} for value in record.ids("bibcode")[:1]
        ],
        "document_type": [_DOCUMENT_TYPES.get(record.type or "article", "note")],
        "publication_info": [_place(record)] if published else [],
        "imprints": [{"date": _day(record.date)}] if published and record.date else [],
        "preprint_date": _day(dates[0]) if posted else None,
        "earliest_date": _day(min(dates)) if dates else None,
        "report_numbers": _values(record.report_numbers),
        "keywords": _values(record.keywords),
        "public_notes": _values([record.comment]),
        "refereed": record.refereed,
        "withdrawn": any(notice.kind == "withdrawal" for notice in record.notices),
    }
    held = {key: value for key, value in data.items() if value}
    overrides = record.to_dict()["extra"]["inspire"] if "inspire" in record.extra else {}
    return held | {"citation_count": record.citation_count or 0} | overrides


def _values(texts: Any) -> list[dict[str, str]]:
    return [{"value": text} for text in texts if text]


def _day(date: PartialDate) -> str:
    return str(date)[:10]


def _author(author: Author) -> dict[str, Any]:
    data = {
        "full_name": author.sort_name,
        "last_name": author.family,
        "first_name": author.given,
        "affiliations": _values(author.affiliations),
        "ids": [{"schema": "ORCID", "value": author.orcid}] if author.orcid else [],
        # The service sends e-mail addresses unless `fields` leaves them out.
        "emails": ["author@example.org"],
    }
    return {key: value for key, value in data.items() if value}


def _dois(record: Record) -> list[dict[str, str]]:
    errata = [{"value": each.doi, "material": "erratum"} for each in record.notices if each.doi]
    own = _values(record.ids("doi"))
    repeated = [{**each, "source": "arXiv", "material": "publication"} for each in own]
    return errata + own + (repeated if record.arxiv else [])


def _place(record: Record) -> dict[str, Any]:
    start, _, end = (record.pages or "").partition("-")
    venue = _SHORT_TITLES.get(record.venue or "", record.venue)
    volume, issue = record.volume, record.issue
    if venue in ("JHEP", "JCAP") and volume == str(record.year):
        # Their publishers call the year the volume, and INSPIRE the month. A bibcode has it too.
        volume, issue = (issue or (record.bibcode or "")[9:13].strip(".")).zfill(2), None
    place = {
        "conf_acronym" if record.type == "inproceedings" else "journal_title": venue,
        "journal_volume": volume,
        "journal_issue": issue,
        "page_start": start,
        "page_end": end,
        "year": record.year,
    }
    return {key: value for key, value in place.items() if value}
