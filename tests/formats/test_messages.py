import io

import pytest

import bibfed
from bibfed.federation.lookup.answers import Answers
from tests.formats.support import parsed


def test_broken_json_names_its_column():
    (problem,) = parsed('{"title": "a\tb"}\n', "jsonl").problems
    assert problem.message == "not a line of JSON: Invalid control character at column 13"


@pytest.mark.parametrize("body", ["title = {x} é", "é = {x} y", "é = {{{x}", "é = {x}\n b = {y}"])
def test_problems_show_a_code_pages_letters(body):
    problems = parsed(f"@article{{a, {body}}}".encode("cp1252"), "bibtex").problems
    assert "é" in problems[0].message


def test_writing_answers_points_to_their_records():
    class Resolved(list):
        records = Answers.records

    with pytest.raises(bibfed.InputError, match=r"\.records"):
        bibfed.write(Resolved([object()]), io.StringIO(), "bibtex")
