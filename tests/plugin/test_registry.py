"""What plugins can add, and that a broken one is named and harms nothing else."""

import json
import subprocess
import sys
from importlib.metadata import distribution

import pytest

import bibfed
from bibfed import Client, Identifier, IncompleteWarning, Record
from bibfed.plugin import Cites, LooksUp
from bibfed.plugin.registry import installed
from tests.helpers import paper, papers, run, spawn
from tests.plugin.shelf import InMemory, Words

SOURCE = """
class Attic(Backend):
    description = "Papers in the attic"
    dialect = type("Anything", (Dialect,), {"everything": "all"})()

    def fetch(self, request):
        return Page([Record(title="Gravitational dust")][request.offset :], 1)

@hookimpl
def bibfed_sources():
    return [Source("attic", Attic)]
"""


def rows(*arguments):
    result = run(*arguments, "--sandbox", "--format", "jsonl")
    assert result.exit_code == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def hook(kind, body, arguments=""):
    return f"@hookimpl\ndef bibfed_{kind}({arguments}):\n    {body}\n"


def test_an_installed_source_is_searched_when_named(site):
    site.install("attic", SOURCE)
    named = rows("search", "title:gravitational", "--source", "arxiv,attic")
    assert {source for row in named for source in row["sources"]} == {"arxiv", "attic"}
    assert not any("attic" in row["sources"] for row in rows("search", "title:gravitational"))


def test_sources_shows_origin_readiness_and_capabilities(site):
    site.install("attic", SOURCE)
    listed = {row["name"]: row for row in Client().sources()}
    facts = {name: (row["origin"], row["status"]) for name, row in listed.items()}
    assert facts["attic"] == ("bibfed-attic", "ready")
    assert facts["ads"] == ("bibfed", "not ready")
    assert listed["attic"]["capabilities"] == ["search"]
    assert {"search", "lookup", "citations", "facets"} <= set(listed["ads"]["capabilities"])
    assert "ready  from bibfed-attic" in run("sources").stdout


FAULTS = {
    "missing import": ("import no_such_library", "No module named 'no_such_library'"),
    "syntax error": ("def (", "SyntaxError"),
    "exit on import": ("sys.exit('no licence')", "no licence"),
    "raising hook": (hook("sources", "raise KeyError('oops')"), "bibfed_sources failed: KeyError"),
    "exiting hook": (hook("formats", "sys.exit('gone')"), "bibfed_formats failed: SystemExit"),
    "wrong offer": (hook("sources", "return ['attic']"), "must give Source objects"),
    "bad name": (hook("sources", "return [Source('My Source', Backend)]"), "lower-case"),
    "bad pattern": (hook("schemes", "return [Scheme('isbn', '(')]"), "bibfed_schemes failed"),
    "misspelt hook": (hook("source", "return []"), "Did you mean 'bibfed_sources'"),
    "hook with arguments": (
        hook("commands", "return [1]") + hook("sources", "return []", "client"),
        "client",
    ),
    "missing backend": (hook("sources", "return [Source('bad', 'absent:X')]"), "named 'absent'"),
    "no Backend": (hook("sources", "return [Source('bad', dict)]"), "not inherit from Backend"),
    "taken source": (hook("sources", "return [Source('arxiv', Backend)]"), "'arxiv' is taken"),
    "taken format": (hook("formats", "return [Format('jsonl', write=print)]"), "'jsonl' is taken"),
    "taken scheme": (hook("schemes", "return [Scheme('doi', '.*')]"), "'doi' is taken"),
    "taken command": (hook("commands", "return [Command('search', None)]"), "'search' is taken"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_plugin_is_named_and_harms_nothing_else(site, fault):
    code, message = FAULTS[fault]
    site.install("bad", code)
    site.install("zattic", SOURCE)
    (broken,) = (row for row in rows("sources") if row["status"] == "broken")
    assert (broken["name"], broken["origin"]) == ("bad", "bibfed-bad")
    assert message in broken["problem"]
    found = rows("search", "title:gravitational", "--source", "arxiv,attic")
    assert {source for row in found for source in row["sources"]} == {"arxiv", "attic"}
    assert "search" in run("--help").stdout
    assert Identifier.try_parse("no identifier") is None


def test_naming_a_plugin_that_failed_to_load_gives_a_partial_result(site):
    site.install("bad", "import no_such_library")
    result = run("search", "gravitational", "--sandbox", "--source", "arxiv,bad")
    assert result.exit_code == 3
    assert "bad failed: its plugin failed to load" in result.stderr
    assert "no_such_library" in result.stderr


def test_of_two_outside_plugins_with_one_name_the_second_is_reported(site):
    site.install("attic", SOURCE)
    site.module("rival", SOURCE)
    site.register("bibfed-rival", {"attic": "rival"})
    listed = [(r["origin"], r["status"]) for r in rows("sources") if r["name"].startswith("attic")]
    assert listed == [("bibfed-attic", "ready"), ("bibfed-rival", "broken")]


def test_heavy_imports_wait_until_the_source_is_used(site):
    site.module("heavy", SOURCE + "print('heavy is imported', file=sys.stderr)")
    site.install(
        "attic",
        hook("sources", "return [Source('attic', 'heavy:Attic')]")
        + hook("formats", "return [Format('odd', ('.odd',), 'heavy:read', 'heavy:write')]")
        + hook("commands", "return [Command('attic', 'heavy:attic', 'Look in the attic.')]"),
    )
    search = ("search", "gravitational", "--sandbox", "--format", "bibtex")
    uses = {("--help",): False, search: False, (*search, "--source", "attic"): True}
    for arguments, process in [(each, spawn(*each)) for each in uses]:
        _, errors = process.communicate()
        assert process.returncode == 0, errors
        assert ("heavy is imported" in errors) == uses[arguments]


def test_importing_bibfed_loads_no_plugin(site):
    site.install("attic", "")
    code = "import sys, bibfed; bibfed.Identifier.parse('1204.4485'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "bibfed.model.identifier" in modules
    assert not {"plugin_attic", "bibfed_arxiv"} & set(modules)


def test_a_backend_can_be_handed_straight_to_a_client():
    with Client(sources=[InMemory(papers(25))]) as client:
        results = client.search("title:neutrino author:Surname3")
        (row,) = client.sources()
    assert [(each.title, each.sources) for each in results] == [("Neutrino study 3", ("inmemory",))]
    assert (row["name"], row["origin"]) == ("inmemory", "this program")
    assert "inmemory" not in [row["name"] for row in Client().sources()]


def test_a_handed_backend_merges_with_installed_sources(serve):
    serve("arxiv", papers(3))
    with Client(["arxiv", InMemory(papers(2))]) as client:
        results = client.search("title:neutrino")
    assert sorted(len(each.sources) for each in results) == [1, 2, 2]


def test_one_backend_needs_no_list():
    assert len(bibfed.search("title:neutrino", sources=InMemory(papers(2)))) == 2


def test_a_class_for_a_backend_is_refused():
    with pytest.raises(bibfed.SettingsError, match="an instance of Backend"):
        Client([InMemory])


def test_two_handed_backends_cannot_share_a_name():
    with pytest.raises(bibfed.SettingsError, match=r"'inmemory'.* `name`"):
        Client([InMemory(papers(1)), InMemory(papers(2))])


class Tiring(InMemory):
    page_size = 2

    def fetch(self, request):
        if request.offset:
            raise ZeroDivisionError("tired")
        return super().fetch(request)


class Mute(InMemory):
    dialect = type("Raising", (Words,), {"clause": lambda *_: 1 / 0})()


@pytest.mark.parametrize(("kind", "status", "kept"), [(Tiring, "partial", 2), (Mute, "failed", 0)])
def test_raising_in_mid_search_is_reported_and_harms_no_other_source(serve, kind, status, kept):
    serve("arxiv", papers(3))
    backend = kind([paper(number) for number in range(100, 105)])
    with Client(["arxiv", backend]) as client, pytest.warns(IncompleteWarning, match="ZeroDiv"):
        results = client.search("title:neutrino")
    assert {name: each.status for name, each in results.reports.items()} == {
        "arxiv": "complete",
        backend.name: status,
    }
    assert len(results) == 3 + kept


def test_raising_in_a_look_up_harms_no_other_source(serve):
    class Clumsy(InMemory, LooksUp):
        lookup_order = 0

        def lookup(self, identifiers):
            raise ZeroDivisionError

    serve("arxiv", papers(1))
    with Client(["arxiv", Clumsy()]) as client, pytest.warns(IncompleteWarning, match="clumsy"):
        known, unknown = client.resolve([paper(0).doi, "10.5555/unknown"])
    assert (known.record.arxiv, unknown.status) == (paper(0).arxiv, "failed")


def test_raising_over_citations_harms_no_other_source(serve):
    class Clumsy(InMemory, LooksUp, Cites):
        def lookup(self, identifiers):
            return papers(1)

        def citations_query(self, record):
            raise ZeroDivisionError

        references_query = citations_query

    serve("ads", [paper(0), paper(1, extra={"cites": {"keys": [paper(0).identifiers[0].key]}})])
    with Client(["ads", Clumsy()]) as client, pytest.warns(IncompleteWarning, match="ZeroDiv"):
        results = client.citations(paper(0).doi)
    assert [each.title for each in results] == [paper(1).title]
    assert results.reports["clumsy"].status == "failed"
    with Client([Clumsy()]) as client, pytest.raises(bibfed.SourceError, match="ZeroDiv"):
        client.citations(paper(0).doi)


FORMAT = """
def read(stream, **options):
    for number, line in enumerate(stream.read().decode().splitlines()[1:], 1):
        yield Record(title=line) if line else Problem("no title", number)

def write(records, stream, **options):
    stream.write("".join(["TITLES\\n", *(f"{each.title}\\n" for each in records)]).encode())

@hookimpl
def bibfed_formats():
    return [
        Format("titles", (".titles",), read, write, lambda head: head.startswith("TITLES")),
        Format("lost", (".lost",), "absent:read", "absent:write"),
        Format("faulty", (".faulty",), lambda stream: 1 / 0, lambda records, stream: 1 / 0),
    ]
"""


def test_a_plugins_format_is_written_recognised_and_read(site, tmp_path):
    site.install("titles", FORMAT)
    bibfed.write(papers(2), tmp_path / "in.bib")
    assert run("convert", tmp_path / "in.bib", "--output", tmp_path / "a.titles").exit_code == 0
    nameless = (tmp_path / "a.titles").rename(tmp_path / "a")
    assert [each.title for each in bibfed.read(nameless)] == [each.title for each in papers(2)]
    found = run("search", "gravitational", "--sandbox", "--format", "titles")
    assert found.stdout.startswith("TITLES\n")


@pytest.mark.parametrize("name", ["lost", "faulty"])
def test_a_broken_format_is_named_and_spares_the_file(site, tmp_path, name):
    site.install("titles", FORMAT)
    path = tmp_path / f"a.{name}"
    path.write_text("precious")
    with pytest.raises(bibfed.FormatError, match=f"the {name} reader failed"):
        list(bibfed.read(path))
    with pytest.raises(bibfed.FormatError, match=f"the {name} writer failed"):
        bibfed.write(papers(1), path)
    assert path.read_text() == "precious"


def test_a_plugins_scheme_parses_merges_resolves_and_is_saved(site, tmp_path):
    scheme = r"Scheme('shelf', r'(?i)S-(\d+a)|shelf:(\d+a)', 'https://shelf.invalid/{}', str.upper)"
    site.install("shelf", hook("schemes", f"return [{scheme}]"))
    own = Identifier.parse("s-12a")
    assert (own, own.url) == (Identifier("shelf", "12A"), "https://shelf.invalid/12A")
    assert Identifier.parse("shelf:12A") == own
    record = Record(title="Dust", identifiers=[own, Identifier.parse("10.5555/1")])
    assert len(bibfed.merge([record, Record(identifiers=[own])])) == 1

    class Shelved(InMemory, LooksUp):
        looks_up = gives = ("shelf", "doi")

        def lookup(self, identifiers):
            return [record]

    with Client([Shelved()]) as client:
        assert client.resolve("S-12a")[0].record.doi == "10.5555/1"
        assert client.resolve("10.5555/1", to="shelf")[0].identifiers["shelf"] == ["12A"]
    for extension in ("bib", "ris", "json", "csv", "jsonl"):
        bibfed.write([record], path := tmp_path / f"a.{extension}")
        assert [each.ids("shelf") for each in bibfed.read(path)] == [("12A",)], extension


def test_a_scheme_that_raises_spoils_only_its_own_identifiers(site):
    site.install("shelf", hook("schemes", r"return [Scheme('shelf', r'S\d', None, int)]"))
    bad, good = rows("resolve", "S1", "1602.03837")
    assert (bad["status"], good["status"]) == ("invalid", "found")
    assert "the scheme shelf" in bad["message"]


COMMANDS = """
import click
from bibfed.cli import connection_options, output_options

@click.command()
@connection_options()
@output_options(rows=True)
def years(connection, output):
    with connection.client() as client:
        output.rows([{"year": client.get("1602.03837").year}])

@hookimpl
def bibfed_commands():
    return [
        Command("years", years, "Show a year."),
        Command("lost", "absent:lost"),
        Command("plain", print),
    ]
"""


def test_a_plugins_command_is_listed_and_runs(site):
    site.install("years", COMMANDS)
    assert "Show a year." in run("--help").stdout
    assert rows("years") == [{"year": 2016}]


@pytest.mark.parametrize("name", ["lost", "plain"])
def test_a_broken_command_is_named(site, name):
    site.install("years", COMMANDS)
    result = run(name)
    assert result.exit_code == 1
    assert f"The plugin behind {name} failed to load" in result.stderr


def test_an_error_names_the_plugins_innermost_line_and_not_a_librarys(site):
    code = "import click\ndef parse():\n    click.INT('x')\n" + hook("sources", "parse()")
    site.install("bad", code)
    (broken,) = (row for row in rows("sources") if row["status"] == "broken")
    path = site.folder / "plugin_bad.py"
    line = path.read_text().splitlines().index("    click.INT('x')") + 1
    assert broken["problem"].endswith(f"({path}, line {line})")


BUNDLED = [name for name in installed().sources if installed().origin(name) == "bibfed"]


def marked(options, body):
    return hook("sources", body).replace("@hookimpl", f"@hookimpl({options})")


def test_bundled_sources_come_in_order_of_their_entry_points_and_before_others(site):
    site.install("attic", SOURCE)
    points = [each.name for each in distribution("bibfed").entry_points.select(group="bibfed")]
    assert list(installed().sources)[: len(BUNDLED)] == [n for n in points if n in BUNDLED]
    assert "attic" in list(installed().sources)[len(BUNDLED) :]


@pytest.mark.parametrize(
    ("options", "origin", "position"),
    [("", "bibfed", -2), ("trylast=True", "bibfed", -1), ("tryfirst=True", "bibfed-mine", 0)],
)
def test_only_tryfirst_replaces_a_bundled_source(site, options, origin, position):
    offers = "return [Source('mine', Backend), Source('arxiv', Backend)]"
    site.install("mine", marked(options, offers))
    site.install("zattic", SOURCE)
    registry = installed()
    assert registry.origin("arxiv") == origin
    assert [n for n in registry.sources if n in (*BUNDLED, "mine", "attic")][position] == "mine"
    assert [each.plugin for each in registry.problems] == ["mine"] * (origin == "bibfed")


def test_tryfirst_does_not_take_a_reserved_name(site):
    code = hook("schemes", "return [Scheme('doi', '.*')]")
    site.install("mine", code.replace("@hookimpl", "@hookimpl(tryfirst=True)"))
    assert "'doi' is taken" in installed().problems[0].message


EDITED = "[[s for s in specs if s.name != 'ads'] for specs in {}] + [[Source('mine', Backend)]]"
WRAPPERS = {
    "wrapper=True": "results = yield\n    return " + EDITED.format("results"),
    "hookwrapper=True": f"got = yield\n    got.force_result({EDITED.format('got.get_result()')})",
}


@pytest.mark.parametrize("style", WRAPPERS)
def test_a_wrapper_can_drop_and_add_offers(site, style):
    site.install("mine", marked(style, WRAPPERS[style]))
    site.install("bad", hook("sources", "raise KeyError"))
    registry = installed()
    assert set(BUNDLED) - set(registry.sources) == {"ads"}
    assert (registry.origin("arxiv"), registry.origin("mine")) == ("bibfed", "bibfed-mine")
    assert [each.plugin for each in registry.problems] == ["bad"]


@pytest.mark.parametrize("name", ["a_bad", "z_bad"], ids=["outer", "inner"])
@pytest.mark.parametrize(
    "body",
    [
        "raise KeyError\n    yield",
        "(yield).clear()\n    sys.exit(1)",
        "yield",
        "yield\n    yield",
        "yield\n    return [['text']]",
        "return []",
    ],
)
def test_a_broken_wrapper_is_named_and_passed_over(site, name, body):
    site.install(name, marked("wrapper=True", body))
    site.install("mine", marked("wrapper=True", WRAPPERS["wrapper=True"]))
    registry = installed()
    assert {"mine", *BUNDLED} - set(registry.sources) == {"ads"}
    assert [each.plugin for each in registry.problems] == [name]


def test_a_hook_is_called_once_and_within_its_wrapper(site):
    site.module("calls", "made = []")
    around = (
        "calls.made.append('in')\n    got = yield\n    calls.made.append('out')\n    return got"
    )
    site.install("outer", "import calls\n" + marked("wrapper=True", around))
    site.install("inner", "import calls\n" + hook("sources", "calls.made.append(1); return []"))
    assert installed().sources == installed().sources
    assert sys.modules["calls"].made == ["in", 1, "out"]


def test_a_broken_plugins_traceback_is_logged(site, caplog):
    site.install("bad", "import no_such_library")
    with caplog.at_level("DEBUG", "bibfed"):
        installed()
    assert "Traceback" in caplog.text
    assert "    import no_such_library" in caplog.text
