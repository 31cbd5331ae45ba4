"""Whose error it is: the caller's passes unchanged, and a plugin's is named and logged."""

import errno
import gzip
import io
import logging
import random
from contextlib import suppress
from pathlib import Path

import pytest

import bibfed
from bibfed import FormatError, InputError, Record
from bibfed.formats import builtin, detection
from bibfed.plugin.registry import Registry
from bibfed.plugin.specs import Format, hookimpl
from tests.formats.support import PAPER, parsed, written

ERRORS = [OSError, FileNotFoundError, EOFError, UnicodeError, KeyError, InputError]


def write_titles(records, stream):
    for record in records:
        stream.write(record.title.encode())


def write_what_comes(records, stream):
    with suppress(Exception):
        write_titles(records, stream)


def read_what_comes(stream):
    with suppress(Exception):
        stream.read()
    yield Record(title="Part of the file")


def crash(*arguments):
    raise KeyError("oops")


class Plugin:
    @hookimpl
    def bibfed_formats(self):
        return [
            Format("titles", write=write_titles),
            Format("lenient", read=read_what_comes, write=write_what_comes),
            Format("picky", write=write_titles, refuses=lambda record: "no"),
            Format("faulty", read=crash, write=crash, sniff=crash),
            Format("undecided", write=write_titles, refuses=crash),
            Format("templated", write=lambda records, stream: Path("absent/template").read_text()),
        ]


@pytest.fixture(autouse=True)
def _with_plugin(monkeypatch, caplog):
    registry = Registry()
    registry.add(builtin, "formats")
    registry.add(Plugin(), "plugin")
    monkeypatch.setattr(detection, "installed", lambda: registry)
    caplog.set_level(logging.DEBUG, "bibfed")


def logged_errors(caplog):
    return [(each.levelname, each.exc_info[0]) for each in caplog.records if each.exc_info]


@pytest.mark.parametrize("format", ["bibtex", "titles", "lenient"])
@pytest.mark.parametrize("kind", ERRORS)
def test_a_generators_error_passes_unchanged(tmp_path, caplog, format, kind):
    error = kind("mine")

    def records():
        yield PAPER
        raise error

    with pytest.raises(kind) as caught:
        bibfed.write(records(), tmp_path / "out.gz", format)
    assert caught.value is error
    assert not list(tmp_path.iterdir())
    assert not logged_errors(caplog)


def test_an_error_in_on_refusal_passes_unchanged():
    with pytest.raises(KeyError):
        bibfed.write(iter([PAPER]), io.BytesIO(), "picky", on_refusal=crash)


@pytest.fixture(scope="module")
def long_file():
    """Long enough, even compressed, that progress is reported while the reader is at work."""
    abstract = random.Random(1).randbytes(300_000).hex()
    return written([PAPER.replace(abstract=abstract)], "jsonl").encode()


@pytest.mark.parametrize("format", ["jsonl", "lenient"])
@pytest.mark.parametrize("pack", [bytes, lambda data: gzip.compress(data, 0)], ids=["plain", "gz"])
@pytest.mark.parametrize("kind", ERRORS)
def test_an_error_in_progress_passes_unchanged(long_file, caplog, format, pack, kind):
    error = kind("mine")

    def progress(done, total):
        raise error

    with pytest.raises(kind) as caught:
        next(bibfed.scan(io.BytesIO(pack(long_file)), format, progress=progress))
    assert caught.value is error
    assert not logged_errors(caplog)


@pytest.mark.parametrize(
    ("use", "kind"),
    [
        (lambda path: parsed("text", "faulty"), KeyError),
        (lambda path: bibfed.write([PAPER], path, "faulty"), KeyError),
        (lambda path: bibfed.write([PAPER], path, "undecided"), KeyError),
        (lambda path: bibfed.write([PAPER], path, "templated"), FileNotFoundError),
    ],
    ids=["read", "write", "refuses", "a file of its own"],
)
def test_a_plugins_error_is_placed_chained_and_logged(tmp_path, caplog, use, kind):
    with pytest.raises(FormatError, match=f"(reader|writer) failed: {kind.__name__}") as caught:
        use(tmp_path / "out")
    assert "test_errors.py, line " in str(caught.value)
    assert isinstance(caught.value.__cause__, kind)
    assert logged_errors(caplog) == [("DEBUG", kind)]


def test_an_error_in_sniffing_is_logged_and_spares_other_formats(caplog):
    assert len(parsed(written([PAPER], "ris"))) == 1
    assert logged_errors(caplog) == [("DEBUG", KeyError)]


def test_the_error_of_the_callers_stream_is_not_the_plugins():
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        bibfed.write([PAPER], Full(), "titles")


@pytest.mark.parametrize(
    ("read", "kind"),
    [
        (lambda path: bibfed.read(path / "absent.bib"), FileNotFoundError),
        (lambda path: parsed(b"@misc{a, title={\xe9}}", encoding="utf-8"), UnicodeError),
        (lambda path: parsed(b"TY  - JOUR\nTI  - \xe9\n", encoding="utf-8"), UnicodeError),
        (lambda path: parsed(gzip.compress(b"@misc{a,}")[:10]), EOFError),
    ],
)
def test_an_error_in_reading_keeps_its_cause(tmp_path, read, kind):
    with pytest.raises(FormatError) as caught:
        read(tmp_path)
    assert isinstance(caught.value.__cause__, kind)
