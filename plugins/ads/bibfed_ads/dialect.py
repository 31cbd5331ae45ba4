"""Queries in ADS's language, with every operator and bracket written out."""

import re

from bibfed import Identifier
from bibfed.plugin import Clause, Dates, Dialect, Flag, HasId, Name, Numbers, Tag, Text, Wider
from bibfed_ads.docs import DOCTYPES

# `abs:` would include titles and keywords.
_PREFIXES = {
    "any": ("",),
    "title": ("title:",),
    "abstract": ("abstract:",),
    "affiliation": ("aff:",),
    "keyword": ("keyword:",),
    "comment": ("pubnote:",),
    "venue": ("pub:", "bibstem:"),
}
_OPERATOR = re.compile(r"(?i)and|or|not|to|near\d*")
_LONGEST_PHRASE = 480


class AdsDialect(Dialect):
    checkable = (
        *("any", "title", "abstract", "affiliation", "keyword", "comment", "venue"),
        *(
            "author",
            "first_author",
            "category",
            "type",
            "date",
            "refereed",
            "citations",
            "identifier",
        ),
    )
    everything = "*:*"
    max_length = 3300

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        match clause:
            case Text(field) if field in _PREFIXES:
                return self._text(clause)
            case Name(field, family, given, _, wildcard):
                if wildcard:
                    return None if family[0] in "*?" else f'{field}:"{family}"'
                # Without its comma, ADS would split a compound family name in two.
                comma = not clause.is_collaboration and (given or " " in family)
                name = f"{family}, {given or ''}" if comma else family.removeprefix("The ")
                return f"{field}:{_phrase(name)}"
            case Tag("type", "other"):
                named = [f"doctype:{each}" for each, kind in DOCTYPES.items() if kind != "other"]
                return self.without(self.everything, self._either(named))
            case Tag("type", value):
                return self._either(
                    [f"doctype:{each}" for each, t in DOCTYPES.items() if t == value]
                )
            case Tag(_, value):
                return None if value[0] in "*?" else self._category(value)
            case Dates("date"):
                return _dates(clause)
            case Numbers(_, low, high):
                return f"citation_count:[{low or 0} TO {'*' if high is None else high}]"
            case Flag(_, refereed):
                return "property:refereed" if refereed else "property:notrefereed"
            case HasId(_, identifier):
                known = identifier.scheme in ("arxiv", "doi", "bibcode", "ascl")
                return f"identifier:{quote_identifier(identifier)}" if known else False
        return None

    def _text(self, text: Text) -> str | Wider | None:
        if text.wildcard and text.value[0] in "*?":
            return None
        # A word in capitals would match only as an acronym.
        value = re.sub(r"[^\W_]+", lambda m: m[0].lower() if m[0].isupper() else m[0], text.value)
        too_long = len(value) > _LONGEST_PHRASE
        if too_long:
            value = value[:_LONGEST_PHRASE].rpartition(" ")[0]
            if not any(map(str.isalnum, value)):
                return None
        bare = text.wildcard or (value.isalnum() and not _OPERATOR.fullmatch(value))
        term = value if bare else _phrase(value)
        native = self._either([prefix + term for prefix in _PREFIXES[text.field]])
        return Wider(native) if too_long else native

    def _category(self, value: str) -> str:
        forms = [value] if "." in value or value.endswith("*") else [value, f"{value}.*"]
        return self._either([f'arxiv_class:"{each}"' for each in forms])

    @staticmethod
    def _either(parts: list[str]) -> str:
        return parts[0] if len(parts) == 1 else f"({' OR '.join(parts)})"


def quote_identifier(identifier: Identifier) -> str:
    prefix = {"arxiv": "arXiv:", "ascl": "ascl:"}.get(identifier.scheme, "")
    return '"' + re.sub(r'["\\*?]', r"\\\g<0>", prefix + identifier.value) + '"'


def _phrase(text: str) -> str:
    # `*` and `?` are wildcards even in quotes, and `^` marks a first author. None is indexed.
    return '"' + " ".join(re.sub(r'["“”\\*?^]', " ", text).split()) + '"'


def _dates(dates: Dates) -> str | Wider:
    low, high = dates.low, dates.high
    if not any(end and end.month for end in (low, high)):
        return f"year:[{low.year if low else '*'} TO {high.year if high else '*'}]"
    # Most records have no day, and a bound with one would lose those of its month.
    start = f"{low.start.year:04}-{low.start.month:02}" if low else "*"
    end = f"{high.end.year:04}-{high.end.month:02}" if high else "*"
    native = f"pubdate:[{start} TO {end}]"
    return Wider(native) if any(each and each.day for each in (low, high)) else native
