"""The kinds of work, and what other vocabularies call them."""

# The synonyms are in lower case, without spaces or hyphens.
_SYNONYMS = {
    "article": "journalarticle articlejournal jour letter articlemagazine articlenewspaper",
    "preprint": "eprint postedcontent",
    "inproceedings": "conference conferencepaper paperconference proceedingsarticle conf cpaper",
    "chapter": "inbook incollection bookchapter booksection bookpart chap",
    "book": "monograph editedbook referencebook collection",
    "proceedings": "conferenceproceedings",
    "thesis": "phdthesis mastersthesis dissertation thes",
    "report": "techreport rprt",
    "abstract": "meetingabstract conferenceabstract abst",
    "erratum": "correction corrigendum",
    "editorial": "",
    "software": "computerprogram comp",
    "dataset": "catalog data",
    "other": "misc",
}
TYPES = tuple(_SYNONYMS)
_BY_SYNONYM = {word: name for name, words in _SYNONYMS.items() for word in (name, *words.split())}


def work_type(text: str | None) -> str | None:
    """bibfed's name for a kind of work, as `Record.type` holds it.

    Args:
        text: What BibTeX, RIS, CSL or a service calls it. Only its letters count, in any case.

    Returns:
        The name; `other` for a kind that bibfed does not know; None for no text.

    Examples:
        >>> work_type("journal-article")
        'article'
    """
    if not text:
        return None
    return _BY_SYNONYM.get("".join(filter(str.isalpha, text.lower())), "other")
