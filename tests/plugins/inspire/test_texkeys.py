"""INSPIRE's citation keys as identifiers."""

import io

import pytest

import bibfed
from bibfed import Client, Identifier, QueryError
from bibfed.query.tree import as_query
from tests.helpers import paper, run


def keyed(number, *texkeys):
    return paper(number, extra={"inspire": {"texkeys": texkeys}})


@pytest.mark.parametrize(
    "key", ["Maldacena:1997re", "NA64:2021aiq", "Belle-II:2023esi", "tHooft:1974kcl", "Du:2020abc"]
)
def test_what_is_a_texkey(key):
    for text in (key, f"texkey:{key}", f"{key},"):
        assert Identifier.parse(text) == Identifier("texkey", key)


@pytest.mark.parametrize(
    "text", ["Hunter:2007", "Smith:2020a", "Smith2020ab", "Smith:2020abcd", "SN:2011fe", "a:2020ab"]
)
def test_what_is_not(text):
    assert Identifier.try_parse(text) is None


def test_fields_and_words_of_a_query_keep_their_meaning():
    assert str(as_query("Title:2011fe SN:2011fe")) == 'title:2011fe AND any:"SN:2011fe"'
    with pytest.raises(QueryError, match="Did you mean 'title'"):
        as_query("titel:2011fe")


def test_current_and_former_keys_resolve_in_batches(serve):
    works = [keyed(n, f"Group{n}:2016abc", f"Name{n}:2015xy") for n in range(40)]
    server = serve("inspire", works)
    keys = [key for work in works for key in work.extra["inspire"]["texkeys"]]
    *answers, other_case = Client().resolve([*keys[:79], "GROUP1:2016abc"])
    assert [each.record.doi for each in answers] == [works[n // 2].doi for n in range(79)]
    assert (other_case.status, len(server.requests)) == ("not_found", 2)


def test_a_texkey_resolves_in_the_sandbox():
    result = run("resolve", "--sandbox", "Maldacena:1997re", "--to", "arxiv")
    assert (result.exit_code, result.stdout) == (0, "hep-th/9711200\n")


def test_only_a_texkey_that_was_asked_for_is_an_identifier(serve):
    serve("inspire", [keyed(1, "New:2016abc", "Old:2015xy"), keyed(2, "Other:2016abc")])
    client = Client(["inspire"])
    assert not any(each.ids("texkey") for each in client.search("neutrino"))
    assert not client.get(paper(1).doi).ids("texkey")
    # The DOI makes this an OR that is checked locally.
    found = client.search(f"Old:2015xy OR {paper(2).doi}")
    assert sorted(each.ids("texkey") for each in found) == [(), ("Old:2015xy",)]


def test_a_key_in_a_file_is_no_identifier_of_its_entry():
    (entry,) = bibfed.read(io.StringIO("@misc{Lindqvist:2005kx, title={Notes on Lensing}}"))
    assert not entry.identifiers
