"""The types and variables of CSL-JSON 1.0.2."""

from collections.abc import Mapping

TYPES = frozenset(
    "article article-journal article-magazine article-newspaper bill book broadcast chapter "
    "classic collection dataset document entry entry-dictionary entry-encyclopedia event figure "
    "graphic hearing interview legal_case legislation manuscript map motion_picture musical_score "
    "pamphlet paper-conference patent performance periodical personal_communication post "
    "post-weblog regulation report review review-book software song speech standard thesis treaty "
    "webpage".split()
)
TEXTS = frozenset(
    "abstract annote archive archive_collection archive_location archive-place authority "
    "call-number chapter-number citation-key citation-label citation-number collection-number "
    "collection-title container-title container-title-short dimensions division DOI edition event "
    "event-place event-title genre ISBN ISSN issue journalAbbreviation jurisdiction keyword "
    "language locator medium note number number-of-pages number-of-volumes original-publisher "
    "original-publisher-place original-title page page-first part part-title PMCID PMID printing "
    "publisher publisher-place references reviewed-genre reviewed-title scale section shortTitle "
    "source status supplement title title-short URL version volume volume-title year-suffix".split()
)
NAMES = frozenset(
    "author chair collection-editor compiler composer container-author contributor curator "
    "director editor editorial-director illustrator interviewer organizer original-author "
    "performer producer recipient reviewed-author translator".split()
)
DATES = frozenset("accessed available-date event-date issued original-date submitted".split())
NAME_PARTS = frozenset(
    "family given dropping-particle non-dropping-particle suffix comma-suffix static-ordering "
    "literal parse-names".split()
)
DATE_PARTS = frozenset("date-parts season circa literal raw".split())


def allows(name: str, value: object) -> bool:
    """Whether the schema has a variable of this name that takes this value."""
    if name in NAMES:
        return isinstance(value, list) and all(
            isinstance(each, Mapping) and each.keys() <= NAME_PARTS for each in value
        )
    if name in DATES:
        return isinstance(value, Mapping) and value.keys() <= DATE_PARTS
    return name in TEXTS and isinstance(value, str)
