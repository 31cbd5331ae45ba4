"""The queries by which a reference is sought."""

from __future__ import annotations

from typing import NamedTuple

from bibfed.model.dates import PartialDate
from bibfed.model.record import Record
from bibfed.model.text import split_math, words
from bibfed.model.wordlists import SMALL_WORDS, STOP_WORDS
from bibfed.query.tree import Dates, Name, Query, Tag, Text, all_of, any_of
from bibfed.resolver.citations import pages_of, volumes_of

# Few words, as titles are often edited on publication; more where no author narrows the search.
_WORDS_WITH_AUTHOR = 3
_WORDS_WITH_YEAR = 5
_WORDS_FOR_RANKING = 20
_LONGEST_WORD = 100
_UNTELLING = STOP_WORDS | SMALL_WORDS


class Question(NamedTuple):
    """A query, and one to fall back on if that has too many hits."""

    query: Query
    narrower: Query | None = None


class Questions:
    """The questions that can be asked about one cited work."""

    def __init__(self, cited: Record) -> None:
        self._cited = cited
        self._author = _author(cited)
        self._words = _telling_words(cited.title or "")
        volumes, pages = volumes_of(cited), pages_of(cited)
        self._place: list[Query] = []
        if volumes and pages and (cited.venue or self._author):
            self._place = [
                any_of(Tag(field, value) for value in values)
                for field, values in (("volume", volumes), ("page", pages))
            ]
        self._years: list[Query] = []
        if cited.year and 1 < cited.year < 9999:
            # An article may be online in the year before that of its volume.
            self._years = [Dates("date", PartialDate(cited.year - 1), PartialDate(cited.year + 1))]

    @property
    def are_enough(self) -> bool:
        """Whether the work can be sought at all."""
        return bool(self._place or (self._author and self._words))

    def by_place(self) -> list[Question]:
        """By volume and page, within the years or else by the author."""
        if not self._place:
            return []
        venue = [Text("venue", v)] if (v := self._cited.venue) and _can_be_sent(v) else []
        narrowing = [*self._years, *(self._author or venue)]
        wide, narrow = (all_of([*self._place, *each]) for each in (narrowing[:1], narrowing))
        if not self._years and not self._author:
            wide = all_of(self._place)  # Sources spell a journal in too many ways.
        return [Question(wide, narrow if narrow != wide else None)]

    def by_title(self, *, by_any_author: bool) -> list[Question]:
        """By words of the title with the author and, if `by_any_author`, with the years alone."""
        if not self._author or not self._words:
            return []
        longest = [Text("title", word) for word in sorted(self._words, key=len, reverse=True)]
        narrow = all_of([*self._author, *longest[:_WORDS_FOR_RANKING], *self._years])
        questions = [Question(all_of([*self._author, *longest[:_WORDS_WITH_AUTHOR]]), narrow)]
        # A source may list a collaboration's members in place of its name.
        if (by_any_author or self._cited.authors[0].is_collaboration) and len(longest) > 1:
            questions.append(Question(all_of([*longest[:_WORDS_WITH_YEAR], *self._years]), narrow))
        return questions

    def for_ranking(self) -> list[Query]:
        """For a source that only ranks: all that is known in one query, then that without place."""
        title = [Text("title", word) for word in self._words[:_WORDS_FOR_RANKING]]
        people = [] if self._author and self._cited.authors[0].is_collaboration else self._author
        venue = self._cited.venue
        if self._place and not people and not title and venue and _can_be_sent(venue):
            return [all_of([*self._place, Text("venue", venue), *self._years])]
        forms = ([*title, *self._place], title) if self._place else (title,)
        return [all_of([*people, *form]) for form in forms if form]


def _author(cited: Record) -> list[Query]:
    lead = cited.authors[0] if cited.authors else None
    if not lead or not _can_be_sent(lead.family):
        return []
    return [Name("author", lead.family, is_collaboration=lead.is_collaboration)]


def _can_be_sent(text: str) -> bool:
    return len(text) <= 2 * _LONGEST_WORD and bool(words(text))


def _telling_words(title: str) -> list[str]:
    """The words that sources are likeliest to spell alike: long, plain and outside formulae."""
    prose = " ".join(split_math(title)[::2]).split()
    plain = [word for each in prose if each.isascii() for word in words(each)]
    for found, shortest in ((plain, 4), (words(" ".join(prose)), 2)):
        usable = (word for word in found if shortest <= len(word) <= _LONGEST_WORD)
        if telling := [word for word in usable if word.isalpha() and word not in _UNTELLING]:
            return list(dict.fromkeys(telling))
    return []
