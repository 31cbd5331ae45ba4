"""Queries as OpenAlex filters: `title.search:"dark matter",to_publication_date:1999-12-31`."""

import re
from collections.abc import Sequence

from bibfed.plugin import Clause, Dates, Dialect, HasId, Name, Text, Wider

SEARCHES = {"any": "title_and_abstract", "title": "title", "abstract": "abstract"}


class Filters(Dialect):
    """Renders clauses as the `filter` parameter of `/works`."""

    checkable = (*Dialect.checkable, "type", "venue", "citations")

    def clause(self, clause: Clause) -> str | Wider | None:
        """The filter for a clause, or None if there is none."""
        match clause:
            case Text(field, value, wildcard=False) if field in SEARCHES:
                return f"{SEARCHES[field]}.search:{phrase(value)}"
            case Name(field, family, given, wildcard=False):
                native = f"raw_author_name.search:{phrase(family)}"
                return Wider(native) if given or field == "first_author" else native
            case Dates("date", low, high):
                ends = {"from": low and low.start, "to": high and high.end}
                days = {end: time.date() for end, time in ends.items() if time}
                return ",".join(f"{end}_publication_date:{day}" for end, day in days.items())
            case HasId(_, each) if each.scheme in ("doi", "openalex") and fits_filter(each.value):
                return f"{each.scheme}:{each.value}"
        return None

    def all_of(self, parts: Sequence[str]) -> str:
        """A comma means AND."""
        return ",".join(parts)

    def any_of(self, parts: Sequence[str]) -> str | None:
        """There is OR only between values of one filter."""
        names, values = zip(*(part.split(":", 1) for part in parts), strict=True)
        one_filter = len(set(names)) == 1 and "," not in "".join(values)
        if not one_filter or len(values) > 100 or names[0].endswith("_date"):
            return None
        return f"{names[0]}:{(' OR ' if names[0].endswith('.search') else '|').join(values)}"

    def without(self, keep: str, drop: str) -> None:
        """None: NOT is left to the local check."""
        return

    def group(self, native: str) -> str:
        """A native query unchanged, as filters have no brackets."""
        return native


def phrase(text: str) -> str:
    """Filters have no escapes, so what would be syntax becomes a blank."""
    return '"' + " ".join(re.sub(r'[,|!"“”\\*?~:]', " ", text.lower()).split()) + '"'


def fits_filter(value: str) -> bool:
    """Whether a value is free of the characters that a filter takes for syntax."""
    return not re.search(r'[,|+"]', value)
