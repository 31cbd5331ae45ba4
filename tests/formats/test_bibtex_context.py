"""What stands around the entries: strings, preambles, parents, comments and groups."""

import io

import pytest
from click.testing import CliRunner

import bibfed
from bibfed import FormatError
from bibfed.cli import main
from tests.formats.support import converted, fields_of, needs_tex, parsed, typeset, written

CHILD = "@inproceedings{child,\n  title = {Tides},\n  crossref = {conf},\n}\n"
PARENT = (
    "@proceedings{conf,\n  title = {Sea 2020},\n  booktitle = {\\emph{Sea}},\n  year = 2020,\n"
    "  doi = {10.1234/sea},\n}\n"
)
TWIN = "@article{%s, title = {Icy moons}, year = 2019, doi = {10.1234/icy}, volume = %s}\n"


@pytest.fixture
def run_on(tmp_path):
    """Runs a command on files with these texts."""

    def run(command, *texts):
        paths = [tmp_path / f"{number}.bib" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, "utf-8")
        result = CliRunner().invoke(main, [command, *map(str, paths)], catch_exceptions=False)
        assert result.exit_code == 0, result.stderr
        return result

    return run


def test_comments_and_definitions_keep_their_places(run_on):
    text = (
        '% Heading\n\n@string{unused = "U"}\n\n@preamble{"\\hyphenation{a-b}" # " \\def\\x{y}"}\n\n'
        "@misc{a,\n  year = 1999,\n}\n\nPlain words\n% and more\n\n@Comment{a {block}}\n\n"
        "@misc{b,\n  year = 2000,\n}\n\n% The end\n"
    )
    assert run_on("convert", text).stdout == run_on("merge", text).stdout == converted(text) == text


def test_a_second_files_heading_stays_with_its_entries(run_on):
    texts = [f"% {key}\n\n@misc{{{key},\n  year = 1999,\n}}\n" for key in "ab"]
    assert run_on("convert", *texts).stdout == "\n".join(texts)


def test_a_file_without_entries_is_kept():
    text = "% Names\n\n@string{a = {A}}\n"
    assert converted(text) == text


def test_a_comment_inside_an_entry_goes_before_it():
    text = converted("@misc{a,\n % note = {old},\n year = 1999}")
    assert text == "% note = {old},\n\n@misc{a,\n  year = 1999,\n}\n"


def test_a_lost_entry_does_not_pass_for_a_comment():
    with pytest.warns(bibfed.IncompleteWarning):
        text = converted(
            "% one\n@misc{a, title = {open,\n year = {1}\n% two\n@misc{b, year = 1999}"
        )
    assert text == "% one\n\n% two\n\n@misc{b,\n  year = 1999,\n}\n"


def test_the_declared_encoding_is_corrected():
    entries = bibfed.read(io.BytesIO("% Encoding: Cp1252\n@misc{a, title = {é}}".encode("cp1252")))
    assert written(entries, "bibtex") == "% Encoding: UTF-8\n\n@misc{a,\n  title = {é},\n}\n"


@pytest.mark.parametrize("step", [1, -1])
def test_strings_and_macros_carry_across_files_in_either_order(run_on, step):
    definitions = r'@string{jex = {Examples}} @preamble{"\newcommand{\sea}{Ocean}"}'
    texts = [definitions, r"@article{a, journal = jex, title = {\sea}}"][::step]
    result = run_on("merge", *texts)
    assert ".bib:" not in result.stderr  # No note on an unknown name.
    assert fields_of(result.stdout)["a"]["journal"] == "jex"
    assert [(each.venue, each.title) for each in parsed(result.stdout)] == [("Examples", "Ocean")]


def test_a_name_that_two_files_define_differently_keeps_both_meanings(run_on):
    text = r"""@string{j = {%s}} @string{k = j # "!"} @preamble{"\newcommand{\x}{%s}"}
        @article{%s, journal = k, title = {\x}}"""
    output = run_on("convert", *(text % (each, each, each) for each in "ABA")).stdout
    read = [(each.venue, each.title) for each in parsed(output)]
    assert read == [("A!", "A"), ("B!", "B"), ("A!", "A")]
    assert [each["journal"] for each in fields_of(output).values()] == ["k", "k-2", "k"]
    assert output.count("@preamble") == 1


def test_a_subset_has_just_the_macros_that_it_needs():
    entries = parsed(
        r"""@preamble{"\newcommand{\a}{\b} \def\b{B} \newcommand{\unused}{U}"}
        @preamble{"\ifx\undefined\pkg \let\pkg\texttt \fi"} @preamble{"\hyphenation{a-b}"}
        @misc{one, title = {\a}} @misc{two, title = {\pkg{c}}}"""
    )
    preambles = [
        [line[11:-2] for line in written([each], "bibtex").splitlines() if "@preamble" in line]
        for each in entries
    ]
    assert preambles == [
        [r"\newcommand{\a}{\b}", r"\def\b{B}", r"\hyphenation{a-b}"],
        [r"\ifx\undefined\pkg \let\pkg\texttt \fi", r"\hyphenation{a-b}"],
    ]


def test_a_child_leaves_its_fields_to_a_parent_that_is_written():
    assert converted(f"{CHILD}\n{PARENT}") == f"{CHILD}\n{PARENT}"


def test_a_child_takes_the_fields_that_its_parent_does_not_give():
    child, parent = parsed(CHILD + PARENT)
    alone = {"@": "inproceedings", "title": "{Tides}", "booktitle": r"{\emph{Sea}}", "year": "2020"}
    assert fields_of(written([child], "bibtex"))["child"] == alone
    assert fields_of(written(iter([child, parent]), "bibtex"))["child"] == alone
    assert parsed(written([child, parent.replace(date="1999")], "bibtex"))[0].year == 2020
    assert parsed(written([child.replace(date=None), parent], "bibtex"))[0].year is None


def test_crossref_follows_a_merged_parent_which_comes_after_it(run_on):
    fuller = PARENT.replace("{conf,", "{sea, volume = 3, pages = {1--9},")
    written = fields_of(run_on("merge", fuller, CHILD + PARENT).stdout)
    assert list(written) == ["child", "sea"]
    assert written["child"]["crossref"] == "{sea}"


def test_crossref_follows_a_parent_whose_key_another_file_took(run_on):
    written = fields_of(run_on("convert", "@book{conf, year = 1900}", CHILD + PARENT).stdout)
    assert written["child"]["crossref"] == "{conf-2}"


def test_the_last_copy_of_a_parent_keeps_the_key():
    assert list(fields_of(converted(PARENT + CHILD + PARENT))) == ["conf-2", "child", "conf"]


def test_data_entries_come_along():
    (book,) = parsed(
        "@xdata{place, location = {Oslo}} @xdata{press, xdata = {place}, publisher = {P}}"
        "@book{b, xdata = {press}}"
    )
    assert (book.publisher, book.extra["bibtex"]["location"]) == ("P", "Oslo")
    for_biber = fields_of(written([book], "biblatex"))
    assert (set(for_biber), set(for_biber["b"])) == ({"place", "press", "b"}, {"@", "xdata"})
    assert fields_of(written([book], "bibtex"))["b"]["publisher"] == "{P}"


def test_groups_follow_a_merge_and_the_lost_key_is_named(run_on):
    tree = "@Comment{jabref-meta: groupstree:\n0 AllEntriesGroup:;\n%s}\n"
    group = "1 ExplicitGroup:%s\\;0\\;%s\\;;\n"
    array = "@comment{BibDesk Static Groups{<array>%s</array>}}\n"
    item = "<dict><key>keys</key>\n<string>%s</string></dict>"
    result = run_on(
        "merge",
        TWIN % ("kept", 1) + tree % (group % ("A", "kept")) + array % (item % "kept"),
        TWIN % ("gone", "{}") + tree % (group % ("B", "go\nne")) + array % (item % "gone,x"),
    )
    assert result.stdout.endswith(
        tree % (group % ("A", "kept") + group % ("B", "kept"))
        + "\n"
        + array % (item % "kept" + item % "kept,x")
    )
    assert "BibTeX will no longer find 1 key" in result.stderr
    assert "  gone is now kept\n" in result.stderr


@needs_tex
def test_typed_entries_build_without_packages(tmp_path):
    entries = parsed(
        r"""@article{a, author = {{\noopsort{b}}Wałęsa, Þór}, journal = {\aap}, year = 2020,
          title = {{\ion{O}{3}, \ion{C}{iv} at 5\arcsec, 2\,\Msun, $z \lesssim M_\sun$, \kms}},
          note = {\href{https://a.org/b_c%20#d}{e} \url{https://a.org/~f} \doi{10.1/g_h}}}
        @article{b, title = {{α − ≲ 星 \enquote{R & D} \decay{\Bs}{\Km} \textcolor{red}{x}}},
          journal = {\apj}, volume = {\textgreater 1}}
        @article{c, title = {Above 2\,\Msun\ in \LaTeX\ and \Gaia}, journal = {\apj}}
        @preamble{"\newcommand{\apj}{ApJ}"}"""
    )
    assert r"{\em \aap}" in typeset(list(entries), tmp_path, "plain")
    text = (tmp_path / "refs.bib").read_text("utf-8")
    assert r"\providecommand{\aap}{Astronomy \& Astrophysics}" in text
    assert r"\providecommand{\apj}" not in text
    assert converted(converted(text)) == converted(text)
    assert converted(text).count("@preamble") == text.count("@preamble")
    assert parsed(text) == entries


DOUBLING = "@string{s0 = {ab}}\n" + "".join(
    f"@string{{s{n + 1} = s{n} # s{n}}}\n" for n in range(40)
)
CHAIN = "@string{s0 = {a}}\n" + "".join(f"@string{{s{n + 1} = s{n}}}\n" for n in range(60))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (DOUBLING + "@misc{a, title = s40}", "'s20' is longer than the limit of 2,000,000"),
        (CHAIN + "@misc{a, title = s60}", "limit of 50 @strings"),
        ("@misc{a, title = " + "{" * 300 + "}" * 301, "nested past the limit of 255 in 'title'"),
        ("@misc{a, title = {" + "x" * 2_000_001 + "}}", "'title' is longer than the limit"),
    ],
    ids=["doubling", "chain", "braces", "size"],
)
def test_an_entry_past_a_limit_is_refused_by_name(text, reason):
    entries = parsed(text + "\n@misc{b, year = 1999}")
    assert [each.keys for each in entries] == [("b",)]
    assert reason in entries.problems[0].message
    assert len(entries.problems) <= 2
    assert not entries.complete


@pytest.mark.parametrize(
    ("head", "field", "cause"),
    [
        ("@string{s = {%s}}", "title = s", "@strings"),
        ("@book{p, title = {%s}}", "crossref = {p}", "inherited fields"),
        (r'@preamble{"\def\m{%s}"}', r"title = {\m}", "macros"),
    ],
)
def test_a_file_that_expands_past_the_limit_is_refused(head, field, cause):
    text = head % ("x" * 50_000) + "".join(f"\n@misc{{k{n}, {field}}}" for n in range(1000))
    with pytest.raises(FormatError, match=f"{cause}.* past the limit"):
        parsed(text)
