import json

import pytest

import bibfed
from bibfed import Client
from tests.helpers import only, paper, run

TITLE = "Tidal tails around nearby dwarf galaxies"
WORK = paper(0, title=TITLE, authors=["Vries, Anna"], volume="12", pages="345-350")
AROUND = "% Caf\xe9\r\n@string{jex = {J. Ex.}}\r\n@book{other ,  title=jex}\r\n", "\r\n% end"
RIGHT = {"journal": "jex", "year": "2016", "volume": "12", "pages": '"345--350"'}


@pytest.fixture
def bib(tmp_path, serve):
    serve("ads", [WORK])

    def write(name="refs.bib", **changes):
        fields = {"title": f'"{TITLE}"', "author": '"Vries, A."'} | RIGHT | changes
        lines = ",\r\n".join(f"\t{name} = {value}" for name, value in fields.items() if value)
        text = f"{AROUND[0]}@Article{{k,\r\n{lines}\r\n}}{AROUND[1]}"
        (tmp_path / name).write_bytes(text.encode("cp1252"))
        return tmp_path / name

    return write


IDS = {"eprint": f'"{WORK.arxiv}"', "doi": f'"{WORK.doi}"', "bibcode": f'"{WORK.bibcode}"'}


def fixes(path):
    return dict(Client().check(path)[1].fixes)


def test_by_default_it_only_shows_a_diff(bib):
    path = bib(volume="21")
    original = path.read_bytes()
    command = run("check", "--fix", path)
    assert (command.exit_code, path.read_bytes()) == (4, original)
    assert command.stdout.startswith("--- ") and "\n+\tvolume = 12,\n" in command.stdout
    assert "Nothing was written" in command.stderr


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ({"volume": "21", "pages": '"354--360"', "year": "2011"}, {}),
        ({"pages": "354"}, {"pages": "345"}),
        ({"year": None, "date": "{2011-03}"}, {"year": None, "date": "{2016-03}"}),
        ({"pages": None, "eid": "354"}, {"pages": None, "eid": "345"}),
        ({"pages": "354", "eid": "354"}, {"pages": "345", "eid": "345"}),
    ],
)
def test_in_place_changes_only_the_wrong_values(bib, wrong, right):
    def unquoted(path):
        return path.read_bytes().translate(None, b'{}"')

    path = bib(**wrong, **IDS)
    original = path.read_bytes()
    for _ in range(2):
        assert run("check", "--fix", "--in-place", path).exit_code == 0
    assert unquoted(path) == unquoted(bib("right.bib", **right, **IDS))
    assert [each.read_bytes() for each in path.parent.glob("*.bak*")] == [original]


def test_missing_identifiers_are_added_and_every_other_byte_is_kept(bib, tmp_path):
    path, new = bib(), tmp_path / "new.bib"
    command = run("check", "--fix", path, "-o", new, "-f", "jsonl")
    assert set(json.loads(command.stdout.splitlines()[1])["fixes"]) == {"arxiv", "doi", "bibcode"}
    assert bibfed.read(new)[1].identifiers == WORK.identifiers
    head, tail = path.read_bytes().rsplit(b"\r\n}", 1)
    assert new.read_bytes().startswith(head) and new.read_bytes().endswith(b"\r\n}" + tail)


def test_a_series_letter_stays_in_the_volume(bib, serve):
    path = bib(journal='"Phys. Rev."', volume='"D21"', **IDS)
    serve("ads", [WORK.replace(venue="Physical Review D")])
    assert fixes(path) == {"volume": "D12"}


def test_a_preprint_gets_only_its_arxiv_id(bib):
    path = bib(journal='"arXiv e-prints"', volume=None, pages=None)
    assert fixes(path) == {"arxiv": WORK.arxiv}


@pytest.mark.parametrize(
    "changes",
    [
        {"volume": "21", "pages": "354"},
        {"volume": None, "pages": None, "year": "2011"},
        {"volume": "21", "author": '"Smith, J."', **IDS},
        {"volume": "21", "journal": '"Annals of Samples"', **IDS},
        {"volume": "21", "doi": '"10.5555/none"'},
        {"volume": "21", "bibfed": '"accept volume"', **IDS},
    ],
)
def test_nothing_is_changed_unless_the_match_is_sure(bib, changes):
    assert fixes(bib(**changes)) == {}


def test_an_entry_that_fits_two_works_is_left_alone(bib, serve):
    path = bib(volume=None, pages=None)
    serve("ads", [WORK, only(paper(1, title=TITLE, authors=WORK.authors), "doi", "bibcode")])
    assert (Client().check(path)[1].verdict, fixes(path)) == ("ok", {})


def test_what_is_left_to_mend_still_gives_status_4(bib):
    path = bib(author='"Smith, J."', **IDS)
    assert run("check", "--fix", "--in-place", path).exit_code == 4


def test_strings_of_another_file_hold(bib, tmp_path):
    path = bib(journal="annals", **IDS)
    (tmp_path / "names.bib").write_text("@string{annals = {Journal of Examples}}")
    command = run("check", path, tmp_path / "names.bib")
    assert (command.exit_code, "annals" in command.output) == (0, False)


def test_only_bibtex_is_fixed_and_that_is_said_before_any_request(serve, tmp_path):
    server = serve("ads", [WORK])
    bibfed.write([WORK], tmp_path / "refs.ris")
    for name in (tmp_path / "refs.ris", "-"):
        command = run("check", "--fix", name)
        assert (command.exit_code, len(server.requests)) == (2, 0)
        assert "Only a BibTeX file" in command.stderr
    with pytest.raises(bibfed.InputError, match="Only a BibTeX file"):
        Client().check(WORK).fixed_files()
