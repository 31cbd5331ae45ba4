"""arXiv's groups, archives and categories.

The ready-made sets are frozensets, which `Q.category` takes to mean any of their members.
"""

from collections.abc import Mapping
from types import MappingProxyType

from bibfed_arxiv.taxonomy.kinds import Archive, Category, SoleCategory
from bibfed_arxiv.taxonomy.table import Taxonomy

ARCHIVES: Mapping[str, Archive | SoleCategory] = MappingProxyType(
    {each.id: each for each in vars(Taxonomy).values() if isinstance(each, Archive | SoleCategory)}
)
CATEGORIES: Mapping[str, Category] = MappingProxyType(
    {category.id: category for archive in ARCHIVES.values() for category in archive}
)
GROUPS: Mapping[str, frozenset[Archive | SoleCategory]] = MappingProxyType(
    {
        group: frozenset(each for each in ARCHIVES.values() if each.group == group)
        for group in sorted({archive.group for archive in ARCHIVES.values()})
    }
)


def _set(ids: str) -> frozenset[Category]:
    return frozenset(CATEGORIES[each] for each in ids.split())


ALL_ARCHIVES = frozenset(ARCHIVES.values())
ALL_CATEGORIES = frozenset(CATEGORIES.values())
LEGACY = frozenset(each for each in ALL_CATEGORIES if each.is_legacy)
HEP = _set("hep-ex hep-lat hep-ph hep-th")
ML_KARPATHY = _set("cs.AI cs.CL cs.CV cs.LG cs.NE stat.ML")
"""The machine-learning categories of arxiv-sanity."""
ML_BROAD = ML_KARPATHY | _set("cs.CY cs.ET cs.GR cs.HC cs.IR cs.MM cs.SI cs.SY eess.AS math.OC")
"""Those of arXiv's classification guide for machine learning."""

__all__ = [
    "ALL_ARCHIVES",
    "ALL_CATEGORIES",
    "ARCHIVES",
    "CATEGORIES",
    "GROUPS",
    "HEP",
    "LEGACY",
    "ML_BROAD",
    "ML_KARPATHY",
    "Archive",
    "Category",
    "Taxonomy",
]
