"""ADS's own search options, as request parameters."""

import re
from collections.abc import Mapping
from typing import Any

from bibfed import InputError
from bibfed.plugin import suggestion
from bibfed_ads import terms
from bibfed_ads.records import FIELDS

OPTIONS = {
    "collection": "astronomy, physics, general or earthscience",
    "property": "refereed, openaccess, data ...",
    "filter": "any native condition, such as bibstem:ApJ",
    "library": "the name or id of one of your ADS libraries",
    "fields": "fetch only these fields, or with + also these",
    "highlight": "title, abstract, keyword, author or full",
    "highlight_query": "what to highlight, if not the query",
    "snippets": "highlights per field, 1 to 4",
}
# The other fields that ADS has. It sends no data for a misspelt one, and no error.
_MORE_FIELDS = (
    "aff_abbrev aff_canonical aff_id alternate_title author_count author_norm bibgroup "
    "book_author caption citation citation_count_norm cite_read_boost classic_factor comment "
    "copyright credit credit_count data data_count date editor eid entdate entry_date facility "
    "first_author first_author_norm gpn gpn_id grant has id ids_data indexstamp inst institution "
    "isbn issn keyword_facet keyword_norm keyword_schema lang links_data mention mention_count "
    "nedid nedtype origin page_count planetary_feature planetary_feature_id pub_abbrev publisher "
    "recid reference reference_count scix_id score series simbid simbtype thesis uat uat_id "
    "update_timestamp version vizier"
).split()
_BOOKKEEPING = re.compile(r"\w+_(?:boost|ctime|mtime|facet_hier\w*)|boost_factor")
_MAX_FILTERS = 10

Options = Mapping[str, tuple[str, ...]]


def filters(options: Options) -> list[str]:
    """The `fq` parameters, from the options `filter`, `collection` and `property`."""
    found = list(options.get("filter", ()))
    if collections := _words(options, "collection"):
        found.append(terms.collections(collections))
    found += [f"property:{each}" for each in _words(options, "property")]
    if len(found) + ("library" in options) > _MAX_FILTERS:
        raise InputError(f"ADS takes {_MAX_FILTERS} filters at most. Join some with AND.")
    return found


def fields(options: Options, *, filtered: bool = False) -> str:
    """The `fl` parameter, from the option `fields`. A local filter needs all the usual fields."""
    given = _words(options, "fields")
    names = [each.lstrip("+") for each in given]
    for name in names:
        if name not in (known := [*FIELDS, *_MORE_FIELDS]) and not _BOOKKEEPING.fullmatch(name):
            raise InputError(f"ADS has no field {name!r}.{suggestion(name, known)}")
    only = not filtered and any(not each.startswith("+") for each in given)
    # Merging, sorting and highlights need these fields, whatever is chosen.
    needed = ["bibcode", "identifier", "doctype", "pubdate", "citation_count", "read_count"]
    return ",".join(dict.fromkeys([*(needed if only else FIELDS), *names, "id"]))


def highlighting(options: Options) -> dict[str, Any]:
    """The `hl` parameters, or none if no highlights are asked for."""
    names = ["body" if each == "full" else each for each in _words(options, "highlight")]
    if not names and not ("highlight_query" in options or "snippets" in options):
        return {}
    snippets = options.get("snippets", ("1",))[-1]
    if snippets not in ("1", "2", "3", "4"):
        raise InputError(f"ADS gives 1 to 4 snippets, not {snippets!r}.")
    if unknown := set(names) - {"title", "abstract", "keyword", "author", "body"}:
        raise InputError(f"ADS highlights {OPTIONS['highlight']}, not {min(unknown)!r}.")
    return {
        "hl": "true",
        "hl.fl": ",".join(names or ["title", "abstract"]),
        "hl.snippets": snippets,
        "hl.q": options.get("highlight_query", (None,))[-1],
    }


def _words(options: Options, name: str) -> list[str]:
    found = ",".join(options.get(name, ())).lower().replace(",", " ").split()
    for word in found:
        if not re.fullmatch(r"\+?\w+", word):
            raise InputError(f"The ADS option {name} takes plain words, not {word!r}.")
    return found
