import pytest

from tests.formats.support import entry, only, parsed, written


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"[\ion{O}{3}], \ion{C}{iv} and \ion{Fe}{26} lines", "[O III], C IV and Fe XXVI lines"),
        (r"H\,{\sc i} and Mg~\textsc{ii}", "H I and Mg II"),
        (r"10\,\Msun\ within 0\farcs5 at 3 \kms", "10 M☉ within 0.″5 at 3 km s⁻¹"),
    ],
)
def test_astronomy_macros(tex, text):
    entries = parsed(f"@article{{a, title = {{{tex}}}}}")
    again = parsed(written(entries, "bibtex"))
    assert entries[0].title == again[0].title == text
    assert not entries.problems + again.problems


def test_the_preambles_macros_are_expanded():
    entries = parsed(
        r"""@preamble{"\newcommand{\hi}{H\,{\sc i}}" # "\def\mine{My \hi\ Journal}"}
        @article{a, title = {\swap{gas}{\hi} at $\zmax$}, journal = {\mine}, file = {C:\hi}}
        @preamble({\newcommand*\swap[2]{#2 #1} \providecommand{\zmax}{z_1}})"""
    )
    assert (entries[0].title, entries[0].venue) == ("H I gas at $z_1$", "My H I Journal")
    assert entries[0].extra["bibtex"]["file"] == r"C:\hi"
    assert not entries.problems


def test_an_unknown_or_endless_macro_is_noted_once():
    entries = parsed(
        r"""@preamble{"\def\loop{\loop\loop x}"}
        @article{a, title = {\loop $\mine \frac12$}, journal = {\myjournal}, file = {C:\papers}}
        @article{b, journal = {\myjournal}, note = {\url{a\b}}}"""
    )
    assert entries.complete
    named = [each.message.split()[3] for each in entries.problems]
    assert named == [r"\loop", r"\mine", r"\myjournal"]
    assert "the limits are 8 levels" in entries.problems[0].message


@pytest.mark.parametrize(
    ("year", "notes"), [("2010a", 1), ("2010/2011", 1), ("2010, in press", 1), ("May 2010", 0)]
)
def test_a_year_that_says_more_is_noted(year, notes):
    entries = parsed(f"@article{{a, year = {{{year}}}}}")
    assert (entries[0].year, len(entries.problems)) == (2010, notes)


def test_stand_ins_are_not_expanded():
    record = entry(r"title = {$M \lesssim 2\Msun$ in 星}")
    assert only(written([record], "bibtex")).title == record.title
