"""Refusing ADS syntax that has no neutral meaning. Searched for as text, it would find nothing."""

import re
import shlex

from bibfed.errors import QueryError

_FIELDS = (
    "ack alternate_bibcode author_count bibgroup body doctype_facet_hier esources "
    "facility grant has inst issn lang object orcid_other orcid_pub orcid_user property pub "
    "read_count simbid vizier"
)
_FUNCTIONS = "citations docs instructive pos references reviews similar topn trending useful"
_SYNTAX = re.compile(
    rf"(?:{'|'.join(_FIELDS.split())}):(?=\S)"
    r"|(?:data|issue):(?![a-z\s])"  # Before a plain word, these are a title's.
    rf"|(?:{'|'.join(_FUNCTIONS.split())})\("
    r'|[=#](?:[a-z_]+:(?=\S)|(?=")|[^\W\d_]{3,}(?![^\s)]))'  # Synonyms off, or on
    r'|(?<=")[~^]\d+'  # Proximity and weight
    r"|NEAR\d+(?=\s)|(?<=\s)NEAR(?=\s+[a-z\"(])"
)


def refuse_ads_syntax(text: str, position: int) -> None:
    """Raise QueryError, with the command that works, if such syntax starts at a position."""
    if found := _SYNTAX.match(text, position):
        native = shlex.quote(f"ads={text.strip()}")
        raise QueryError(
            f"{found[0].rstrip('(')!r} is ADS's own syntax, with no meaning on other sources. "
            f"To search for it as text, put it in quotes. To send it to ADS as it is:\n"
            f"  bibfed search --source ads --native {native}"
        )
