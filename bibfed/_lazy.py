"""Imports put off until first use, which keeps `import bibfed` and `bibfed --help` quick."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def load(target: Any) -> Any:
    """The object that a 'package.module:name' string names; anything else as it is."""
    if not isinstance(target, str):
        return target
    module, _, name = target.partition(":")
    return getattr(import_module(module), name)


def lazy_exports(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A module `__getattr__`, from each module's blank-separated list of exported names."""
    home_of = {name: module for module, names in homes.items() for name in names.split()}

    def get(name: str) -> Any:
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = load(f"{home_of[name]}:{name}")
        setattr(sys.modules[package], name, value)
        return value

    return get
