"""A small catalogue, and random queries about it with hostile text in their values."""

import datetime as dt
import random

from hypothesis import strategies as st

from bibfed import Author, PartialDate, Q
from tests.helpers import paper

WORDS = "dark energy galaxy galaxies wave the of and not near Schrödinger LIGO f R z7".split()
NAMES = [
    *("Geoffrey E. Hinton", "G. Hinton", "Alice G. Hinton", "Jörg Müller", "Ewine van Dishoeck"),
    *("Adrian Del Maestro", "Conor O'Neil", "Jean-Pierre Luminet", "Planck Collaboration"),
]
ASKED_NAMES = [
    *("Hinton", "Hinton, G.", "G. Hinton", "Geoffrey Hinton", "Müller", "Mueller, J.", "Muller"),
    *("van Dishoeck", "E. van Dishoeck", "Del Maestro", "O'Neil, Conor", "J.-P. Luminet"),
    *("Planck Collaboration", "Hint*", 'Hinton" OR (x', "Nobody"),
]
CATEGORIES = ["astro-ph", "astro-ph.CO", "hep-th", "math-ph", "math.DG", "cs.LG"]
NOISE = [" ", '" ', " (", ") ", "\\ ", ": ", "-", ' "" ', "? ", " + ", "] ", " & ", "%", "#", " ^"]


def catalogue(count=60):
    pick = random.Random(7)

    def phrase(most):
        return " ".join(pick.choices(WORDS, k=pick.randint(1, most)))

    records = []
    for number in range(count):
        submitted = dt.datetime(2016, 1, 1) + dt.timedelta(hours=pick.randrange(26_000))
        categories = pick.sample(CATEGORIES, 2)
        title, comment, keyword, report = phrase(4), phrase(2), phrase(2), phrase(1)
        record = paper(
            number,
            title=title,
            # The services differ in which fields they take for "any"; both include this one.
            abstract=f"{comment} {keyword} {report} {phrase(2)}",
            comment=comment,
            venue=pick.choice(["Example Letters", "Examples"]),
            keywords=[keyword],
            report_numbers=[report],
            authors=[
                Author.parse(name, affiliations=[phrase(2)]) for name in pick.sample(NAMES, 2)
            ],
            date=PartialDate.parse(submitted),
            updated=PartialDate.parse(submitted + dt.timedelta(days=pick.randrange(400))),
            type=pick.choice(["article", "inproceedings", "other"]),
            refereed=pick.random() < 0.6,
            categories=categories,
            primary_category=categories[0],
        )
        records.append(record)
    return records


word, noise = st.sampled_from(WORDS), st.sampled_from(NOISE)
values = st.one_of(
    word,
    st.tuples(word, noise, word).map("".join),
    st.tuples(noise, word, noise).map("".join),
    st.sampled_from(["ener*", "d?rk", "*rgy", "AND", "dark OR energy", "ti:dark", "f(R)"]),
)
moments = st.sampled_from(
    [
        None,
        2017,
        "2017-06",
        "2017-06-15",
        dt.datetime(2017, 6, 15, 23, 0, 30, tzinfo=dt.timezone(dt.timedelta(hours=-5))),
    ]
)


def trees(fields):
    """Random queries over some fields."""
    ids = [each for record in catalogue(4) for each in record.identifiers]
    ends = st.tuples(moments.filter(bool), st.booleans()).map(
        lambda pair: (pair[0], None) if pair[1] else (None, pair[0])
    )
    leaves = {
        "author": st.sampled_from(ASKED_NAMES).map(Q.author),
        "first_author": st.sampled_from(ASKED_NAMES).map(Q.first_author),
        "category": st.sampled_from([*CATEGORIES[:3], "math", "cs.*", "cs.LG"]).map(Q.category),
        "type": st.sampled_from(["article", "preprint", "other"]).map(Q.type),
        "date": ends.map(lambda pair: Q.date(*pair)),
        "updated": ends.map(lambda pair: Q.updated(*pair)),
        "refereed": st.booleans().map(Q.refereed),
        "citations": st.integers(0, 60).map(Q.citations),
        "venue": st.sampled_from(["Examples", "Example Letters", "dark"]).map(Q.venue),
        "identifier": st.lists(st.sampled_from(ids), min_size=1, max_size=3).map(Q.identifier),
    }
    leaf = st.one_of(
        *(leaves[name] if name in leaves else values.map(getattr(Q, name)) for name in fields)
    )
    return st.recursive(
        leaf,
        lambda inner: st.one_of(
            inner.map(lambda query: ~query),
            st.tuples(inner, inner).map(lambda pair: pair[0] & pair[1]),
            st.tuples(inner, inner).map(lambda pair: pair[0] | pair[1]),
        ),
        max_leaves=7,
    )
