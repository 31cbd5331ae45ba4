import errno
import os
import sys
from pathlib import Path

import pytest

from bibfed import InputError
from bibfed.atomic import atomic_file, back_up, is_closed_pipe

needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


def test_the_blocks_own_error_passes_and_the_old_file_stays(tmp_path):
    path = tmp_path / "refs.bib"
    path.write_text("old")
    with pytest.raises(FileNotFoundError, match="absent"), atomic_file(path) as stream:
        stream.write(b"new")
        (tmp_path / "absent").read_text()
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"refs.bib": "old"}


def test_a_missing_folder_is_named_with_its_cause(tmp_path):
    path = tmp_path / "absent" / "refs.bib"
    with pytest.raises(InputError, match=r"Cannot write .*refs\.bib") as caught, atomic_file(path):
        pass
    assert isinstance(caught.value.__cause__, FileNotFoundError)


@needs_full_device
@pytest.mark.parametrize("size", [1, 1 << 20], ids=["at the end", "in the block"])
def test_a_full_disk_is_named_with_its_cause(size):
    with pytest.raises(InputError, match="Cannot write") as caught, atomic_file("/dev/full") as out:
        out.write(bytes(size))
    assert caught.value.__cause__.errno == errno.ENOSPC


@needs_full_device
def test_a_full_disk_does_not_hide_the_blocks_own_error():
    with pytest.raises(KeyError), atomic_file("/dev/full") as stream:
        stream.write(b"x")
        raise KeyError("mine")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes")
@pytest.mark.parametrize("size", [1, 1 << 20], ids=["at the end", "in the block"])
def test_a_closed_pipe_passes(tmp_path, size):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with pytest.raises(BrokenPipeError), atomic_file(pipe) as stream:
        os.close(reader)
        stream.write(bytes(size))


@pytest.mark.parametrize(("platform", "raised"), [("win32", OSError), ("linux", InputError)])
def test_a_closed_pipe_is_einval_on_windows_only(monkeypatch, platform, raised):
    def flush():
        raise OSError(errno.EINVAL, "Invalid argument")

    with pytest.raises(raised), monkeypatch.context() as patch, atomic_file(os.devnull) as stream:
        patch.setattr(sys, "platform", platform)
        stream.flush = flush


def test_an_illegal_name_on_windows_is_no_closed_pipe(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.bib"))


def test_a_backup_names_the_file_that_it_cannot_read(tmp_path):
    with pytest.raises(InputError, match=r"Cannot back up .*absent\.bib"):
        back_up(tmp_path / "absent.bib")
    assert not list(tmp_path.iterdir())
