"""Where an entry differs from the work that it names, field by field. See docs/checking.md.

Merging asks whether two records can be one work, and forgives slips. Here that is settled, and a
slip is what is sought. So these rules start from the same comparisons, and forgive only what is
a matter of style. Each says True, False, or None if a value is missing or cannot be judged.
"""

from bibfed.resolver.differences.comparison import Claim, Comparison, Difference

__all__ = ["Claim", "Comparison", "Difference"]
