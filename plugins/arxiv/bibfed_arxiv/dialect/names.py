"""Authors. arXiv cuts a name at blanks only, and wants every word in one name, in any order."""

import re

from bibfed.plugin import Name, Wider
from bibfed_arxiv.dialect.syntax import any_of, literal

_PART = re.compile(r"[^\W_]+(?:'[^\W_]+)*")


def name_query(name: Name) -> Wider | None:
    """Native text for a name. It is always wider, as `au:` cannot tell given from family names."""
    if name.wildcard:
        return None if name.family[0] in "*?" else Wider(f"au:{name.family}")
    families = _family_spellings(name)
    given = _PART.findall(name.given or "")
    # An initial is left to the local check, which is sure to work where a wildcard is unconfirmed.
    if not given or len(given[0]) == 1:
        return Wider(any_of(f"au:{literal(family)}" for family in families))
    first = given[0].partition("'")[0]
    # An initial finds only a signed initial, and `Po` does not find Po-Ling.
    starts = [f"{first}*", first[0]]
    if re.match(r"\w+-", name.given or ""):
        starts.append(f"{first[0]}-*")
    terms = [f'au:"{start} {family}"' for family in families for start in starts]
    if len(given[-1]) > 1 and "-" not in f"{name.given}{name.family}":
        # What reads as the last given name may be the first half of a double family name.
        terms.append(f"au:{literal('-'.join([given[-1], *_PART.findall(name.family)]))}")
    return Wider(any_of(terms))


def _family_spellings(name: Name) -> list[str]:
    """The family name as typed, with blanks only, and with hyphens only."""
    family = name.family.replace("’", "'")
    # "The" and particles such as "van" do not count in the local check, so they are not asked for.
    leading = r"(?i)^the " if name.is_collaboration else r"^(?:'?[a-z]+ )+(?=[A-Z])"
    family = re.sub(leading, "", family)
    parts = _PART.findall(family)
    typed = literal(family.replace(".", " ")).strip('"')
    if name.is_collaboration:
        return [typed, " ".join(parts), " ".join(["-".join(parts[:-1]), *parts[-1:]])]
    return [typed, " ".join(parts), "-".join(parts)]
