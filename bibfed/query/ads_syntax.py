"""Refusing ADS syntax that has no neutral meaning. Searched for as text, it would find nothing."""

import re
import shlex

from bibfed.errors import QueryError
from bibfed.model.wordlists import SMALL_WORDS

_FIELDS = (
    "ack alternate_bibcode author_count bibgroup body doctype_facet_hier esources "
    "facility grant has inst issn lang object orcid_other orcid_pub orcid_user property pub "
    "read_count simbid vizier"
)
_FUNCTIONS = "citations docs instructive pos references reviews similar topn trending useful"
# In "the NEAR mission", NEAR is a name.
_NO_SMALL_WORD_BEFORE = "".join(rf"(?i:(?<!\b{word} ))" for word in sorted(SMALL_WORDS))
_SYNTAX = re.compile(
    rf"(?:{'|'.join(_FIELDS.split())}):(?=\S)"
    r"|(?:data|issue):(?![a-z\s])"  # Before a plain word, these are a title's.
    rf"|(?:{'|'.join(_FUNCTIONS.split())})\("
    r'|[=#](?:[a-z_]+:(?=\S)|(?="))|=[^\W\d_]{3,}(?![^\s)])'  # Synonyms off, or on
    r'|(?<=")[~^]\d+'  # Proximity and weight
    rf"|NEAR\d+(?=\s)|(?<=\s){_NO_SMALL_WORD_BEFORE}NEAR(?=\s+[a-z\"(])"
)
# A regular expression, or a word that may be misspelt.
_VALUE_SYNTAX = re.compile(r"(?:/[^/\s]+/|[^\W\d_]{3,}~[\d.]*)(?![^\s)])")


def refuse_ads_syntax(text: str, position: int, *, after_field: bool) -> None:
    """Raise QueryError, with the command that works, if such syntax starts at a position."""
    if found := (_VALUE_SYNTAX if after_field else _SYNTAX).match(text, position):
        native = shlex.quote(f"ads={text.strip()}")
        raise QueryError(
            f"{found[0].rstrip('(')!r} is ADS's own syntax, with no meaning on other sources. "
            f"To search for it as text, put it in quotes. To send it to ADS as it is:\n"
            f"  bibfed search --source ads --native {native}"
        )
