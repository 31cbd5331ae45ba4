"""What differs on Windows, imitated here."""

import errno
import os
import sys
from types import SimpleNamespace

import click.core
import pytest

from bibfed import atomic
from bibfed.cli import files, main
from tests.helpers import run

WINDOWS = SimpleNamespace(platform="win32")


def test_a_wildcard_in_a_query_is_not_replaced_by_file_names(monkeypatch, tmp_path, capsys):
    (tmp_path / "galaxies.bib").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(sys, "argv", ["bibfed", "explain", "--sandbox", "galax*"])
    with pytest.raises(SystemExit):
        main()
    assert "query: any:galax*" in capsys.readouterr().out


def test_a_pattern_for_files_is_expanded(monkeypatch, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.bib").write_text(f"@misc{{{name}, title={{T}}}}")
    monkeypatch.setattr(files, "sys", WINDOWS)
    assert run("convert", tmp_path / "*.bib").stdout.count("@misc") == 2
    assert "does not exist" in run("convert", tmp_path / "*.ris").stderr


def test_a_closed_pipe_is_quiet(monkeypatch):
    def closed(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(atomic, "sys", WINDOWS)
    monkeypatch.setattr("bibfed.cli.output.Output.lines", closed)
    monkeypatch.setattr("bibfed.cli.app._discard_output", lambda: None)
    command = run("explain", "--sandbox", "x")
    assert (command.exit_code, "Error" in command.stderr) == (0, False)
