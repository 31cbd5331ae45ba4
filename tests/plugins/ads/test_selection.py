"""The ways to choose works for `ads export` and `ads metrics`."""

import re

import pytest

from bibfed import Identifier
from bibfed.testing import Response
from bibfed_ads import selection
from tests.helpers import only, paper, papers, run


def export(*arguments, input=None):
    """The command, and the numbers of the papers that it wrote."""
    command = run("ads", "export", *arguments, input=input)
    return command, [int(each) for each in re.findall(r"study (\d+)", command.stdout)]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--query", "neutrino"], list(range(30))),
        (["--query", "neutrino", "--sort", "citations", "--limit", 2], [29, 28]),
        (["--query", "primary_category:hep-ph citations:28.."], [28, 29]),
        (["--native", "citation_count:[28 TO *]"], [28, 29]),
        (["--native", "ads=citation_count:[28 TO *]"], [28, 29]),
        ([paper(29).doi, paper(3).arxiv, "-q", "citations:28.."], [29, 3, 28]),
    ],
)
def test_a_query_gives_all_its_hits_in_ads_alone(serve, arguments, expected):
    serve("ads", papers(30))
    arxiv = serve("arxiv", papers(40))
    command, numbers = export(*arguments)
    assert (command.exit_code, numbers, arxiv.requests) == (0, expected, [])


def test_records_that_ads_holds_apart_are_both_exported(serve):
    ids = [Identifier("bibcode", "2016arXiv160100002S"), Identifier("doi", paper(1).doi)]
    serve("ads", [paper(1), only(paper(1), type="preprint").replace(identifiers=ids)])
    assert export("--query", "neutrino")[1] == [1, 1]


def test_a_query_that_finds_very_many_needs_a_limit(serve, monkeypatch):
    monkeypatch.setattr(selection, "_MOST_HITS", 5)
    serve("ads", papers(8))
    command, numbers = export("--query", "neutrino")
    assert (command.exit_code, numbers) == (2, [])
    assert "more than 5 works" in command.stderr
    assert len(export("--query", "neutrino", "--limit", 7)[1]) == 7


def test_a_query_that_finds_nothing_says_so(serve):
    serve("ads", papers(3))
    command = run("ads", "metrics", "--query", "zebra")
    assert (command.exit_code, command.stdout) == (1, "")
    assert "finds no work" in command.stderr


def test_an_export_names_what_it_lacks_and_two_bibcodes_of_a_work_lack_nothing(serve):
    former = Identifier("bibcode", "2016arXiv160902927L")
    serve("ads", [paper(1, identifiers=[*paper(1).identifiers, former])])
    assert export(paper(1).bibcode, former)[0].exit_code == 0
    command, numbers = export(paper(1).bibcode, paper(2).bibcode)
    assert (command.exit_code, numbers) == (3, [1])
    assert paper(2).bibcode in command.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["author:Riess"], "--query"),
        (["--query", "x", "--native", "y"], "either"),
        ([paper(1).doi, "--library", "Thesis"], "--library goes alone"),
        ([paper(1).doi, "--limit", 1], "--limit and --sort go with"),
        (["--query", "x", "--format", "bibtx"], "Did you mean 'bibtex'"),
        (["--query", ""], "query"),
    ],
)
def test_a_slip_costs_no_request(serve, arguments, message):
    server = serve("ads", papers(3))
    command, _ = export(*arguments)
    assert (command.exit_code, server.requests) == (2, [])
    assert message in command.stderr


def test_a_list_on_standard_input_keeps_its_order_and_its_bibcodes_cost_no_look_up(serve):
    server = serve("ads", papers(5))
    assert export(input=f"{paper(3).bibcode}\n# Older\n\n{paper(1).bibcode}\n")[1] == [3, 1]
    assert len(server.requests) == 1
    lines = [paper(4).doi, paper(0).bibcode, f"arXiv:{paper(2).arxiv}v2"]
    assert export(paper(1).doi, "--from", "-", input="\n".join(lines))[1] == [1, 4, 0, 2]


def test_each_entry_of_a_bibliography_is_exported_or_named(serve, tmp_path):
    serve("ads", papers(5))
    path = tmp_path / "refs.bib"
    path.write_text(
        f"@article{{stale, adsurl = {{https://ui.adsabs.harvard.edu/abs/{paper(8).bibcode}}},"
        f" doi = {{{paper(2).doi}}}}}\n"
        f"@article{{absent, doi = {{{paper(9).doi}}}}}\n"
        "@misc{bare, note = {Private communication}}\n"
        "@article{broken, title = {Unclosed\n"
        f"@article{{fine, eprint = {{{paper(1).arxiv}}}, archiveprefix = {{arXiv}}}}\n"
    )
    command, numbers = export("--from", path)
    assert (command.exit_code, numbers) == (3, [2, 1])
    assert command.stderr.count("is left out") == 3
    assert "absent is left out: not in ads" in command.stderr
    assert "--from" in export(path)[0].stderr


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [("", 2, "No works were given"), (paper(9).doi, 1, f"{paper(9).doi} is left out")],
)
def test_input_without_a_known_work_is_an_error(serve, text, status, message):
    serve("ads", papers(3))
    command = run("ads", "metrics", input=text)
    assert (command.exit_code, command.stdout) == (status, "")
    assert message in command.stderr


def test_an_outage_does_not_pass_for_unknown_works(serve):
    serve("ads", app=lambda _: Response("Down", 503))
    command, _ = export(input=paper(1).doi)
    assert command.exit_code == 1
    assert "None of the works could be looked up" in command.stderr
