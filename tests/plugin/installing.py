"""Plugins that look installed: a module and its dist-info in a folder on the path."""

import importlib
import os
import sys
import textwrap

from bibfed.plugin.registry import installed

_IMPORTS = """
import sys
from bibfed import Identifier, Record
from bibfed.plugin import *
"""


class Site:
    def __init__(self, folder, monkeypatch):
        self.folder = folder
        self._modules = []
        folder.mkdir()
        monkeypatch.syspath_prepend(folder)
        monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)

    def module(self, name, code):
        (self.folder / f"{name}.py").write_text(_IMPORTS + textwrap.dedent(code))
        self._modules.append(name)
        importlib.invalidate_caches()

    def register(self, distribution, entry_points):
        info = self.folder / f"{distribution.replace('-', '_')}-1.0.dist-info"
        info.mkdir()
        metadata = f"Metadata-Version: 2.1\nName: {distribution}\nVersion: 1.0\n"
        (info / "METADATA").write_text(metadata)
        lines = (f"{name} = {target}\n" for name, target in entry_points.items())
        (info / "entry_points.txt").write_text("[bibfed]\n" + "".join(lines))
        importlib.invalidate_caches()
        installed.cache_clear()

    def install(self, name, code):
        """The distribution bibfed-NAME, whose entry point NAME is a module with this code."""
        self.module(f"plugin_{name}", code)
        self.register(f"bibfed-{name}", {name: f"plugin_{name}"})

    def close(self):
        for name in self._modules:
            sys.modules.pop(name, None)
        installed.cache_clear()
