"""The OpenAlex example: its own tests, its imports, and the tutorial that lists it."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from importlib import import_module

import pytest

from tests.conftest import CORPUS, ROOT

EXAMPLE = ROOT / "examples" / "bibfed-openalex"
MODULES = sorted((EXAMPLE / "bibfed_openalex").glob("*.py"))


def test_the_example_passes_its_own_tests(site, monkeypatch):
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text("utf-8"))["project"]
    site.register(project["name"], project["entry-points"]["bibfed"])
    monkeypatch.setenv("PYTHONPATH", str(EXAMPLE), prepend=os.pathsep)
    monkeypatch.setenv("BIBFED_CORPUS", str(CORPUS))
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    done = subprocess.run(command, cwd=EXAMPLE, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("module", MODULES, ids=lambda path: path.name)
def test_the_example_imports_only_public_names(module):
    for node in ast.walk(ast.parse(module.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "bibfed":
            assert node.module in ("bibfed", "bibfed.plugin", "bibfed.testing")
            assert {each.name for each in node.names} <= set(import_module(node.module).__all__)
        elif isinstance(node, ast.Import):
            assert not any(each.name.startswith("bibfed") for each in node.names)


def test_the_tutorials_listings_are_the_examples_files():
    text = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    listings = dict(re.findall(r"(?ms)^`([\w/.]+)`:\n\n```\w+\n(.*?)^```", text))
    assert listings == {name: (EXAMPLE / name).read_text("utf-8") for name in listings}
    unlisted = {path.name for path in MODULES} - {name.rpartition("/")[2] for name in listings}
    assert unlisted == {"standin.py"}
