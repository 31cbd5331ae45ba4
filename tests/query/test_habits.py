"""What astronomers type by habit, and the optional fields."""

import datetime as dt
import shlex

import pytest

from bibfed import Author, Client, Q, QueryError, Record
from bibfed.plugin import Backend, Dialect
from bibfed.query import values

ORCID = "0000-0002-9079-593X"
LETTER = Record(
    authors=[Author("Vries", "A.", orcid=ORCID)],
    volume="116",
    pages="L12-L15",
    categories=["gr-qc", "astro-ph.CO"],
    primary_category="gr-qc",
    identifiers=["2016ApJ...116L..12V"],
)
PREPRINT = Record(journal_ref="Phys.Rev.D76:013009,2007")


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("^Riess", Q.first_author("Riess")),
        ('"^Riess, A"', Q.first_author("Riess, A")),
        ("x property:refereed", Q.any("x") & Q.refereed()),
        ("x -(property:notrefereed)", Q.any("x") & ~Q.refereed(False)),
        ('arxiv_class:"astro-ph.CO"', Q.category("astro-ph.CO")),
        ("collection:astronomy", Q.database("astronomy")),
        (f"orcid:https://orcid.org/{ORCID.lower()}", Q.orcid(ORCID)),
        ("bibstem:(A&A OR ApJ)", Q.bibstem(["A&A", "ApJ"])),
        ('full:"dark energy"', Q.full("dark energy")),
        ("volume:116 page:1009-1038", Q.volume(116) & Q.page("1009")),
        ("entdate:[2020-01 TO *]", Q.added("2020-01", None)),
    ],
)
def test_habits_have_a_neutral_meaning(text, query):
    assert Q.parse(text) == query == Q.parse(str(query))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("date:7d", "date:2024-02-23.."),
        ("added:today", "added:2024-03-01"),
        ("updated:2w..yesterday", "updated:2024-02-16..2024-02-29"),
        ("date:<1y", "date:..2023-03-01"),
    ],
)
def test_relative_dates(text, meaning, monkeypatch):
    monkeypatch.setattr(values, "today", lambda: dt.date(2024, 3, 1))
    assert str(Q.parse(text)) == meaning


@pytest.mark.parametrize(
    ("record", "met", "unmet"),
    [
        (LETTER, "volume:116", "volume:16"),
        (LETTER, "page:l12", "page:12"),
        (LETTER, "page:L12", "page:L15"),
        (LETTER, "bibstem:ApJL", "bibstem:ApJ"),
        (LETTER, "primary_category:gr-qc", "primary_category:astro-ph"),
        (LETTER, f"orcid:{ORCID}", "orcid:0000-0002-1825-0097"),
        (PREPRINT, "volume:76", "volume:7"),
        (PREPRINT, "page:13009", "page:76"),
    ],
)
def test_optional_fields_are_checked_on_a_record(record, met, unmet):
    assert (Q.parse(met).matches(record), Q.parse(unmet).matches(record)) == (True, False)


@pytest.mark.parametrize(
    "text",
    [
        '=title:"dark energy"',
        'abs:"dark energy"~3',
        "dark NEAR5 energy",
        "similar(bibcode:1998AJ....116.1009R)",
        "year:2020 citations(author:O'Neil)",
        "object:M31",
        "property:openaccess",
        "=wave",
        "title:/galax(y|ies)/",
        "author:Riess~1",
    ],
)
def test_syntax_that_only_ads_has_is_refused_with_the_command_that_works(text):
    with pytest.raises(QueryError, match="ADS's own syntax") as caught:
        Q.parse(text)
    command = shlex.split(str(caught.value).splitlines()[1])
    assert command == ["bibfed", "search", "--source", "ads", "--native", f"ads={text}"]


def test_a_dialect_is_asked_only_about_the_optional_fields_that_it_lists():
    class Credulous(Dialect):
        def clause(self, clause):
            return "sent"

    backend = Backend()
    backend.dialect = Credulous()
    assert Client([backend]).explain("volume:116")["backend"].skipped
    backend.dialect.searchable = ("volume",)
    assert Client([backend]).explain("volume:116")["backend"].query == "sent"


def test_a_caret_in_a_built_value_is_text():
    query = Q.any("^Riess")
    assert (query.field, Q.parse(str(query))) == ("any", query)


ONE, OTHER = Q.identifier("1602.03837"), Q.identifier("1204.4485")


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("arXiv:1602.03837 arXiv:1204.4485", ONE | OTHER),
        ("id:(1602.03837 1204.4485)", ONE | OTHER),
        ("1602.03837,1204.4485", ONE | OTHER),
        ("id:1602.03837,1204.4485 dark", (ONE | OTHER) & "dark"),
        ("arXiv:1602.03837 [gr-qc]", ONE),
        ("arXiv preprint arXiv:1602.03837", ONE),
        ("arXiv: 1602.03837, DOI: 10.1000/a,b", ONE | Q.identifier("10.1000/a,b")),
        ("1602.03837 AND 1204.4485", ONE & OTHER),
        ("1602.03837 dark", ONE & "dark"),
        ("1602.03837 title:arxiv", ONE & Q.title("arxiv")),
    ],
)
def test_pasted_identifiers_are_a_list_whatever_their_labels(text, query):
    assert Q.parse(text) == query


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("author:'Adam Riess' title:‘dark energy’", 'author:"Adam Riess" title:"dark energy"'),
        ("title:'Hubble's law'", 'title:"Hubble\'s law"'),
        ("author:'t Hooft title:x", 'author:"\'t Hooft" title:x'),
        ("author:van der Waals forces", 'author:"van der Waals" forces'),
        ("author:le OR author:du", 'author:"le" OR author:"du"'),
        ("title:Gravity in (2+1)-dimensions", "title:Gravity in 2+1 dimensions"),
        ("wavelets J. -L. Starck", "wavelets J. L. Starck"),
        ("Riess et al. (1998)", "Riess 1998"),
        ('author:"Riess et al."', "author:Riess"),
        ('author:"^Penzias & Wilson"', "first_author:Penzias author:Wilson"),
        ('first_author:"A. Penzias and R. Wilson"', '^Penzias,A. author:"Wilson, R."'),
        ('author:"Riess, A.; Perlmutter, S."', 'author:"Riess, A." author:"Perlmutter, S."'),
        ("au:del_maestro+AND+ti:%22dark+energy%22", 'au:del_maestro ti:"dark energy"'),
        ('entdate:["NOW-7DAYS" TO NOW]', "added:7d..today"),
    ],
)
def test_other_habits_mean_what_they_say(text, meaning):
    assert Q.parse(text) == Q.parse(meaning)


def test_a_group_with_and_in_its_name_is_one_author():
    name = "Food and Drug Administration"
    assert Q.author(name).matches(Record(authors=[name]))


@pytest.mark.parametrize(
    ("text", "way_out"), [("dark year>2020", "year:>2020"), ("author=Riess", "author:Riess")]
)
def test_a_field_without_its_colon_is_not_searched_for_as_text(text, way_out):
    with pytest.raises(QueryError, match=way_out):
        Q.parse(text)
