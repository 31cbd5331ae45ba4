"""What all formats share: detection, encodings, streams and problems."""

import gzip
import io
import subprocess
import sys

import pytest

import bibfed
from bibfed import FormatError, IncompleteError, IncompleteWarning, InputError, Record
from bibfed.formats import builtin, decode, detection, format_for, scan
from bibfed.plugin.registry import Registry
from bibfed.plugin.specs import Format, hookimpl
from tests.formats.support import FORMATS, PAPER, PREPRINT, essentials, parsed, written

BOTH = [PAPER, PREPRINT]
BROKEN = "@misc{a, title={A}}\n@misc{b,\n title = {B {x},\n year = 2000\n}\n@misc{c, title={C}}\n"


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("codec", "mark", "newline"),
    [
        ("utf-8", "\ufeff", "\r\n"),
        ("utf-16-le", "\ufeff", "\r\n"),
        ("utf-16-be", "", "\n"),
        ("utf-32-le", "\ufeff", "\n"),
        ("cp1252", "", "\r"),
    ],
)
def test_encoding_and_line_ends_do_not_change_the_records(format, codec, mark, newline):
    text = written(BOTH, format).replace('{\\"{u}}', "ü").replace("\r\n", "\n")
    entries = parsed((mark + text.replace("\n", newline)).encode(codec))
    assert entries == parsed(text)
    assert essentials(entries) == essentials(BOTH)
    assert ["Windows-1252" in each.message for each in entries.problems] == [True] * (
        codec == "cp1252"
    )


def test_a_named_or_declared_encoding_is_used():
    text = "@misc{a, title = {Звёзды}}"
    assert parsed(text.encode("cp1251"), encoding="cp1251")[0].title == "Звёзды"
    for codec in ("cp1251", "utf-8"):
        assert parsed(f"% Encoding: Cp1251\n{text}".encode(codec))[0].title == "Звёзды"
    with pytest.raises(FormatError, match="not valid utf-8"):
        parsed(text.encode("cp1251"), encoding="utf-8")
    with pytest.raises(FormatError, match="'klingon' is not an encoding"):
        parsed(text, encoding="klingon")


def test_decode():
    assert decode("\ufeffé".encode("utf-16-le")) == ("é", "utf-16-le")
    assert decode("é ".encode() + "“é”".encode("cp1252")) == ("é “é”", "cp1252")


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", ["refs", "refs.bib", "refs.csv", "refs.json", "refs.ris.gz"])
def test_content_wins_over_the_name(tmp_path, format, name):
    bibfed.write(BOTH, tmp_path / name, format)
    assert essentials(bibfed.read(tmp_path / name)) == essentials(BOTH)


@pytest.mark.parametrize("suffix", ["", ".bib", ".ris", ".json", ".csv"])
def test_prose_is_an_error_and_an_empty_file_is_not(tmp_path, suffix):
    path = tmp_path / f"notes{suffix}"
    path.write_text("Dear all,\nplease see below.\n")
    with pytest.raises(FormatError, match="notes"):
        bibfed.read(path)
    path.write_text("\n")
    assert bibfed.read(path) == []


@pytest.mark.parametrize("format", FORMATS)
def test_no_records_read_back_as_none(format):
    assert parsed(written([], format)) == []


def test_errors_name_the_cause(tmp_path):
    with pytest.raises(FormatError, match="No such file"):
        bibfed.read(tmp_path / "absent.bib")
    with pytest.raises(FormatError, match="save the sheet as CSV"):
        parsed(b"PK\x03\x04....")
    with pytest.raises(FormatError, match="Did you mean 'bibtex'"):
        parsed("", "bibtx")
    with pytest.raises(FormatError, match="does not say which format"):
        format_for("refs.docx")
    with pytest.raises(FormatError, match="Name the format"):
        bibfed.write(BOTH, io.BytesIO())


def test_a_lost_entry_warns_or_raises(tmp_path):
    path = tmp_path / "refs.bib"
    path.write_text(BROKEN)
    with pytest.warns(IncompleteWarning, match=r"refs\.bib:2: "):
        entries = bibfed.read(path)
    assert [each.title for each in entries] == ["A", "C"]
    assert not entries.complete
    with pytest.raises(IncompleteError) as caught:
        bibfed.read(path, strict=True)
    assert caught.value.results == entries


def numbered(count):
    return [Record(title=f"Paper {number**7}") for number in range(count)]


@pytest.mark.parametrize("format", ["jsonl", "bibtex"])
@pytest.mark.parametrize("damage", [lambda data: data[:-3000], lambda data: data[:-8] + bytes(8)])
def test_damaged_gzip_gives_the_good_entries_and_then_says_so(format, damage):
    entries = parsed(damage(gzip.compress(written(numbered(600), format).encode())))
    assert [each.title for each in entries[:200]] == [each.title for each in numbered(200)]
    assert "gzip data is" in entries.problems[-1].message
    assert not entries.complete


@pytest.mark.parametrize("format", ["jsonl", "csv", "ris"])
def test_reading_is_lazy_and_reports_progress(tmp_path, format):
    path = tmp_path / "many"
    bibfed.write([PAPER.replace(abstract="word " * 600)] * 300, path, format)
    size = path.stat().st_size
    with path.open("rb") as file:
        next(scan(file))
        assert file.tell() < size / 4
    calls = []
    list(scan(path, progress=lambda *call: calls.append(call)))
    assert len(calls) > 2
    assert calls[-1] == (size, size)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "refs.ris"
    assert bibfed.write(iter(BOTH), path) == 2
    before = path.read_bytes()
    with pytest.raises(InputError, match="not str"):
        bibfed.write(iter([PAPER, "oops"]), path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_a_text_file_gets_utf8_whatever_its_encoding(tmp_path):
    with (tmp_path / "refs.ris").open("w", encoding="ascii") as file:
        bibfed.write([PAPER], file)
    assert "Müller" in (tmp_path / "refs.ris").read_text("utf-8")


class Plugin:
    @hookimpl
    def bibfed_formats(self):
        def snapshot(stream, **options):
            for line in stream:
                if b"crash" in line:
                    raise KeyError("oops")
                yield Record(title="from the plugin")

        return [
            Format("faulty", (".json", ".bib"), read=snapshot, sniff=lambda head: 1 / 0),
            Format("snapshot", (".json",), read=snapshot, sniff=lambda head: "submitter" in head),
        ]


@pytest.fixture
def _with_plugin(monkeypatch):
    registry = Registry()
    registry.add(builtin, "formats")
    registry.add(Plugin(), "plugin")
    monkeypatch.setattr(detection, "installed", lambda: registry)


@pytest.mark.usefixtures("_with_plugin")
def test_plugins_share_extensions_and_their_faults_stay_theirs():
    line = b'{"id": "1", "submitter": "A", "authors": "A"}\n'
    for name in ("all.json", "all.jsonl.gz", None):
        assert detection.detect(line, name) == "snapshot"
    assert detection.detect(written(BOTH, "csl").encode(), "refs.json") == "csl"
    assert detection.detect(b"% nothing yet", "refs.bib") == "bibtex"
    entries = parsed(line + b"crash\n")
    assert len(entries) == 1
    assert "snapshot reader failed: KeyError" in entries.problems[0].message


def test_a_format_loads_no_other_formats_libraries():
    code = (
        "import io, sys, bibfed; bibfed.write([], io.BytesIO(), 'jsonl');"
        "print({'bibfed.formats.bibtex', 'pylatexenc'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
