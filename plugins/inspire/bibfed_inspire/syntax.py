"""Writing values and groups so that INSPIRE's parser reads them as meant.

It groups operators from the right and takes what it cannot parse for free text. So every group is
bracketed, and a value is quoted wherever quotes keep its meaning.
"""

import re
from collections.abc import Iterable

# The parser recurses once for each operand, and runs out of stack at about 70.
_MOST_OPERANDS = 12


def joined(operator: str, terms: Iterable[str]) -> str:
    """Terms as one operand, without repeats. A long list is split into bracketed groups."""
    parts = list(dict.fromkeys(terms))
    if len(parts) > _MOST_OPERANDS:
        starts = range(0, len(parts), _MOST_OPERANDS)
        return joined(operator, (joined(operator, parts[n : n + _MOST_OPERANDS]) for n in starts))
    return parts[0] if len(parts) == 1 else f"({f' {operator} '.join(parts)})"


def quoted(prefix: str, text: str) -> str:
    """A phrase in the field that `prefix` names, such as `t `.

    There are no escapes, so quotes become blanks. So do dollars, as `t` deletes all between two.
    """
    phrase = " ".join(re.sub(r'["“”\\*?$]', " ", text).split())
    # Without a field before it, a colon starts one even within quotes.
    return f'{prefix or ("_all:" if ":" in phrase else "")}"{phrase}"'


def unquoted(prefix: str, value: str) -> str:
    """A wildcard or name, which quotes would turn into a phrase. Mind `reads_as_date`."""
    # Without brackets, `afterglow*` means "after glow*". With them, `note*` means "not e*".
    if value.lower().startswith(("after", "before")):
        value = f"({value})"
    # The value runs on into what follows, unless a bracket ends it.
    return f"({prefix or '_all:'}{value})"


def reads_as_date(value: str) -> bool:
    """Whether the parser would put a date in the place of this value, if unquoted."""
    return value.lower().startswith(("today", "yesterday"))
