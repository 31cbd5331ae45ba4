"""Citation keys: existing ones are kept, and new ones look like `riess1998observational`."""

import re
from collections.abc import Collection, Iterable

from bibfed.model.record import Record
from bibfed.model.text import split_math, words

# Not the shared SMALL_WORDS: people cite these keys, so a change to this list breaks documents.
_SKIPPED_WORDS = frozenset(
    "a an and are as at by can do does for from how in is of on the to towards what with".split()
)
_NOT_IN_BIBTEX = re.compile(r"""[\s,{}%#~\\"=\x00-\x1f\x7f-\x9f]+|\^\^+""")


class Keys:
    """Gives each record of one file a key that no other has, whatever the case."""

    def __init__(self, records: Iterable[Record], *, for_bibtex: bool = False) -> None:
        self._for_bibtex = for_bibtex
        self._given: set[str] = set()
        self._repeats: dict[str, int] = {}
        ahead = records if isinstance(records, Collection) else ()
        self._reserved = {self._legal(key).lower() for each in ahead for key in each.keys}
        self._claimed = {self._legal(key).lower() for each in ahead for key in each.keys[:1]}

    def assign(self, record: Record) -> str:
        """The record's first key that is still free, or else a new one."""
        own = list(filter(None, map(self._legal, record.keys)))
        key = next((key for key in own if key.lower() not in self._given), None)
        if key is None:
            key = stem = own[0] if own else readable_key(record)
            while key.lower() in self._given or key.lower() in self._reserved:
                count = self._repeats[stem] = self._repeats.get(stem, 1) + 1
                key = f"{stem}-{count}"
        self._given.add(key.lower())
        return key

    def aliases(self, keys: Iterable[str]) -> list[str]:
        """Those of a record's other keys that are not the key of any entry."""
        legal = dict.fromkeys(filter(None, map(self._legal, keys)))
        return [k for k in legal if k.lower() not in self._given and k.lower() not in self._claimed]

    def _legal(self, key: str) -> str:
        return _NOT_IN_BIBTEX.sub("_", key.strip()) if self._for_bibtex else key


def readable_key(record: Record) -> str:
    """A new key from the first author, the year and the title's first significant word."""
    name = _ascii_words(record.authors[0].family) if record.authors else []
    if record.authors and record.authors[0].is_collaboration:
        name = [word for word in name if word not in _SKIPPED_WORDS][:1]
    prose = " ".join(split_math(record.title or "")[::2])
    title = (
        word for word in _ascii_words(prose) if word not in _SKIPPED_WORDS and word not in name
    )
    author, word = "".join(name)[:24], next((w for w in title if not w.isdigit()), "")[:24]
    if not author and not word and record.identifiers:
        return "".join(_ascii_words(record.identifiers[0].key))
    return f"{author or word or 'entry'}{record.year or ''}{word if author else ''}"


def _ascii_words(text: str) -> list[str]:
    return [word for word in words(text) if word.isascii()]
