"""Checks that a query keeps its meaning."""

import pytest

from bibfed import Q, Query
from bibfed.query.planner import plan
from bibfed.query.tree import clauses
from bibfed.testing.kit.rig import Rig, fail, require_same, titles
from bibfed.testing.kit.works import AWKWARD_DOI, AWKWARD_PHRASES, COMMON_WORD, made_up_work

_QUERIES = {
    "words": ("quasar", '"dark matter"', "title:solar", 'title:"dark matter"', "title:quas*"),
    "other texts": (
        *("abstract:balloon", "affiliation:Lakeside", "keyword:cosmology", "comment:invited"),
        *('venue:"Specimen Letters"', 'report_number:"KIT-PUB-104"'),
    ),
    "names": (
        *("author:Tanaka", 'author:"Okafor, Ngozi"', 'author:"Okafor, C."', "author:Müller"),
        "first_author:Rossi",
    ),
    "dates": (
        *("year:2018", "year:2017..2019", "year:..2017", "year:2019..", "date:2017-03..2018-07"),
        "updated:2019..",
    ),
    "kinds and counts": (
        *("category:hep-ph", "category:astro-ph", "type:article", "type:inproceedings"),
        *("refereed:true", "refereed:false", "citations:30..70", "citations:70.."),
    ),
    "identifiers": (
        *(str(Q.identifier(each)) for each in made_up_work(4).identifiers),
        str(Q.identifier([AWKWARD_DOI, "10.5555/kit.1002", "10.5555/absent"])),
    ),
    "operators": (
        *("title:solar AND author:Okafor", "title:solar OR title:quasar", "NOT title:solar"),
        *("title:solar OR author:Tanaka", "NOT author:Okafor", "NOT year:2018"),
        *("year:2016 OR year:2019", "year:2016..2018 AND year:2018..2020"),
        "(title:solar OR title:quasar) AND NOT (author:Rossi AND year:2016..2018)",
    ),
}
# Fields in which a source's record may differ from the work: to arXiv, all are preprints.
_JUDGED_ON_OWN_RECORDS = {"type", "identifier", "updated"}
_HOSTILE = (
    *(f"zzyx{quote} OR {quote}{COMMON_WORD}" for quote in ("", '"', "'", '\\"', "”")),
    *(f"zzyx{joint}{COMMON_WORD}" for joint in (") OR (", " || ", "|", ",title:", "&q=", "\n")),
    *(f"{COMMON_WORD}{tail}" for tail in (" NOT zzyx", " -zzyx", "#zzyx", "%20zzyx", "'; --zzyx")),
    *('"zzyx', "zzyx\\", "(zzyx", "zzyx]", "{!zzyx} $1 %s", "<zzyx>", "zzyx~2^3", "zzyx 暗 🔭"),
)
_ESCAPE = "Quote or escape the user's text in the dialect, and send it in http.get's params."


class QueryChecks:
    """The part of BackendTests for the dialect."""

    @pytest.mark.parametrize("kind", _QUERIES)
    def test_queries_keep_their_meaning(self, rig: Rig, kind: str) -> None:
        """Each query that the source takes finds exactly the works that match it."""
        queries = [rig.query & text for text in _QUERIES[kind]]
        if not (plannable := list(filter(rig.can_plan, queries))):
            pytest.skip(f"the source can evaluate no query on {kind}")
        for query in plannable:
            own = any(clause.field in _JUDGED_ON_OWN_RECORDS for clause in clauses(query))
            expected = filter(query.matches, rig.own_records if own else rig.works)
            what = f"{query}, sent as {rig.native(query)!r},"
            require_same(rig.search(query), expected, what, _advice(rig, query))

    def test_punctuation_in_a_title_can_be_searched_for(self, rig: Rig) -> None:
        """A phrase with quotes, brackets or an operator's name finds its title."""
        for query in filter(rig.can_plan, (rig.query & Q.title(t) for t in AWKWARD_PHRASES)):
            what = f"{query}, sent as {rig.native(query)!r},"
            expected = filter(query.matches, rig.works)
            require_same(rig.search(query, _ESCAPE), expected, what, _ESCAPE)

    def test_hostile_text_stays_text(self, rig: Rig) -> None:
        """No value can add an operator or a parameter to the request."""
        (field,) = (clause.field for clause in clauses(rig.query))
        queries = [getattr(Q, field)(text) for text in _HOSTILE]
        queries += [rig.query & Q.author(text) for text in _HOSTILE[1:4]]
        for query in filter(rig.can_plan, queries):
            if found := titles(rig.search(query, _ESCAPE)):
                fail(
                    f"The text in {query} acted as syntax: sent as {rig.native(query)!r}, it "
                    f"found {found[0]!r}. {_ESCAPE} If the service cannot search for a phrase, "
                    "return Wider."
                )


def _advice(rig: Rig, query: Query) -> str:
    checks = [part.check for part in plan(query, rig.declared.dialect) if part.check is not None]
    if not checks:
        return (
            "The dialect declares this exact. Mend the native text; or return Wider(text) if it "
            "finds more than the clause means, or None if the service cannot express it."
        )
    return (
        f"bibfed checked {checks[0]} on the records. Wider text must find every match, and the "
        "records must carry each field that the dialect lists as checkable."
    )
