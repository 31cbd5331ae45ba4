"""Every public callable is documented, and the examples in docstrings run."""

import doctest
import importlib
import inspect
import re
import shutil

import pytest

import bibfed
from tests.conftest import ROOT

PACKAGES = ["bibfed", "bibfed.plugin", "bibfed.cli", "bibfed.testing"]


def public_callables():
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            value = getattr(package, name)
            if inspect.isfunction(value) or inspect.isclass(value):
                yield name, value
            for attribute in dir(value) if inspect.isclass(value) else ():
                member = inspect.getattr_static(value, attribute)
                member = getattr(member, "__func__", getattr(member, "fget", member))
                ours = inspect.isfunction(member) and member.__module__.startswith("bibfed")
                if ours and not attribute.startswith(("_", "test_")):
                    yield f"{name}.{attribute}", member


CALLABLES = dict(public_callables())
WITH_EXAMPLES = [name for name, value in CALLABLES.items() if ">>>" in (value.__doc__ or "")]


def test_every_public_callable_has_a_docstring():
    def is_written(name, value):  # A dataclass without a docstring is given its signature.
        return value.__doc__ and not value.__doc__.startswith(f"{name}(")

    assert [name for name, value in CALLABLES.items() if not is_written(name, value)] == []


def test_the_client_and_the_top_level_functions_are_documented_in_full():
    names = [name for name in CALLABLES if name.startswith("Client.") and name != "Client.close"]
    names += [name for name in bibfed.__all__ if inspect.isfunction(getattr(bibfed, name))]
    for name in names:
        text = CALLABLES[name].__doc__
        assert ("Raises:" in text, ">>>" in text) == (True, True), name
        assert re.search("Returns:|Yields:", text) or name == "write", name
        for parameter in inspect.signature(CALLABLES[name]).parameters.keys() - {"self"}:
            assert f"{parameter}:" in text, (name, parameter)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_shows_what_it_gives(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    value = CALLABLES[name]
    with bibfed.Client(sandbox=True) as client:
        names = {each: getattr(bibfed, each) for each in bibfed.__all__}
        names |= vars(inspect.getmodule(value)) | {"bibfed": bibfed, "client": client}
        test = doctest.DocTestParser().get_doctest(value.__doc__, names, name, None, None)
        assert doctest.DocTestRunner().run(test).failed == 0
