"""The kinds of work behind the labels that databases use, such as `Article; Book Chapter`."""

import re
from functools import lru_cache

from bibfed.model.work_types import work_type

# The first kind that fits any of a work's labels is taken.
_KINDS = {
    "erratum": r"(?:published )?erratum|correction(?:, addition| erratum)?",
    "editorial": r"editorial(?: material)?",
    "abstract": r"(?:meeting|conference) abstract",
    "preprint": r"preprint",
    "chapter": r".*chapters?|book,? section",
    "thesis": r".*(?:thesis|dissertation).*",
    "report": r"working paper|government document",
    "inproceedings": r"(?:\w+ )?conferences|proceeding|proceedings paper|"
    r"conference proceedings article",
    "dataset": r"data set",
    "software": r"computer program",
    "article": r"j|(?:\w+ )?(?:journals?|magazines?)|(?:\w+ ){0,3}articles?|article in press|"
    r"(?:book |systematic )?review|note|short survey|data paper|news item",
    "book": r"(?:\w+ )?e?books?|book,? (?:whole|edited)",
    "proceedings": r"conference review",
}
# Google Scholar's labels say how a work can be read.
_NO_KIND = re.compile("pdf|html|citation|docx?|ps|")


@lru_cache(maxsize=256)
def labelled_type(text: str) -> str | None:
    """The kind of work that one or more labels stand for; `other` if they are unknown."""
    # A conference paper that a journal printed is cited as an article.
    text = text.lower().replace("article; proceedings paper", "article")
    labels = [each.strip() for each in re.split(r"[;|]", text[:500])]
    labels = [each for each in labels if not _NO_KIND.fullmatch(each)]
    known = set(map(work_type, labels))
    for kind, pattern in _KINDS.items():
        if kind in known or any(re.fullmatch(pattern, each) for each in labels):
            return kind
    return "other" if labels else None
