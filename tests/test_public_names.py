"""The public names are a promise: one may be added here, but never taken away."""

import ast
import importlib
import re

import pytest

import bibfed
from tests.conftest import ROOT

PUBLIC = {
    "bibfed": """
        AmbiguousError Answer Answers AuthError Author BibfedError BibfedWarning Client
        Explanation Facets FormatError Identifier IdentifierError IncompleteError
        IncompleteWarning InputError Link NetworkError NotFoundError Notice PartialDate Progress Q
        Query QueryError QuotaError RateLimitError Record Report Results SettingsError SourceError
        Stream TransientError Upgrade __version__ merge read resolve scan search write
        Entries Finding Merged Pair Sort SourcePlan Decision read_decisions
        CitedKey CitedKeys
        CheckedEntry CheckResults Difference FixedFile
    """,
    "bibfed.plugin": """
        And Backend Checks Cites Clause Command Counts Dates Dialect Flag Format HasId Holds Http
        LooksUp Name Not Numbers Or Page PageRequest Problem Reply Scheme Settings Source Tag Text
        Wider atomic_file batched clean_text cluster combine conflict fold hookimpl name_forms
        same_work suggestion word_forms words work_type Probe STOP_WORDS collector_paused
    """,
    "bibfed.cli": """
        Connection Files Output connection_options exit_if_partial file_arguments main note
        output_options progress_bar read_inputs write_entries
    """,
    "bibfed.testing": """
        BackendTests Index Phrase Request Response Server catalogue spellings unaccented
    """,
    "bibfed_arxiv.taxonomy": """
        ALL_ARCHIVES ALL_CATEGORIES ARCHIVES Archive CATEGORIES Category GROUPS HEP LEGACY
        ML_BROAD ML_KARPATHY Taxonomy
    """,
    "bibfed_arxiv.doi_feed": """
        validate
    """,
}
PLUGIN_FILES = sorted([*ROOT.glob("plugins/**/*.py"), *ROOT.glob("examples/*/bibfed_*/**/*.py")])


@pytest.mark.parametrize("package", PUBLIC)
def test_the_public_names(package):
    module = importlib.import_module(package)
    assert sorted(module.__all__) == sorted(PUBLIC[package].split())
    assert all(hasattr(module, name) for name in module.__all__)


def test_every_error_derives_from_bibfed_error():
    errors = [getattr(bibfed, name) for name in bibfed.__all__ if name.endswith("Error")]
    assert all(issubclass(error, bibfed.BibfedError) for error in errors)


def test_plugins_import_only_public_names():
    imported = set()
    for path in PLUGIN_FILES:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                imported |= {(node.module, alias.name) for alias in node.names}
            elif isinstance(node, ast.Import):
                imported |= {(alias.name, None) for alias in node.names if alias.name != "bibfed"}
    ours = {(module, name) for module, name in imported if module.split(".")[0] == "bibfed"}
    assert ("bibfed.plugin", "Backend") in ours
    assert {(m, name) for m, name in ours if name not in PUBLIC.get(m, "").split()} == set()


@pytest.mark.slow
def test_a_type_checker_catches_a_misspelt_sort(tmp_path):
    api = pytest.importorskip("mypy.api")
    code = "import bibfed\nbibfed.search('x', sort='date')\nbibfed.search('x', sort='dat')"
    report, _, _ = api.run(["--config-file", "", "--cache-dir", str(tmp_path), "-c", code])
    assert re.findall(r"<string>:(\d+): error", report) == ["3"]
