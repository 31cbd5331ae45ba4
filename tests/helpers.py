"""What tests of several areas share: generated papers, and sources served on loopback."""

import datetime as dt
import os
import shutil
import subprocess
import sys
import time

import pytest
from click.testing import CliRunner

from bibfed import Author, Identifier, PartialDate, Record
from bibfed.cli import main

TOKEN = "s3cr3t-t0ken-value"
# BIBFED_SAMPLE=500:3 draws 500 titles and names from the corpus, with seed 3.
SAMPLE, SEED = map(int, os.environ.get("BIBFED_SAMPLE", "40:1").split(":"))

needs_pandoc = pytest.mark.skipif(not shutil.which("pandoc"), reason="pandoc is not installed")


def paper(number, **changes):
    """A made-up paper with all three identifiers. Later numbers have later dates."""
    submitted = dt.datetime(2016, 1, 1, tzinfo=dt.UTC) + dt.timedelta(seconds=1777 * number)
    fields = {
        "title": f"Neutrino study {number}",
        "authors": [Author(f"Surname{number % 97}", "Given")],
        "date": PartialDate.parse(submitted),
        "type": "article",
        "venue": "Journal of Examples",
        "volume": str(1 + number // 9000),
        "pages": str(1 + number % 9000),
        "categories": ["hep-ph"],
        "primary_category": "hep-ph",
        "refereed": True,
        "citation_count": number % 211,
        "identifiers": [
            Identifier("arxiv", f"{submitted:%y%m}.{1 + number % 99999:05}"),
            Identifier("doi", f"10.5555/example.{number}"),
            Identifier(
                "bibcode", f"{submitted:%Y}JEx..{1 + number // 9000:.>4}.{1 + number % 9000:.>4}S"
            ),
        ],
    }
    return Record(**fields | changes)


def papers(count):
    return [paper(number) for number in range(count)]


def only(record, *schemes, **changes):
    """The record with just some of its identifiers."""
    kept = [each for each in record.identifiers if each.scheme in schemes]
    return record.replace(identifiers=kept, **changes)


def run(*arguments, input=None):
    """The command, in this process. A traceback fails the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), input=input, catch_exceptions=False)


def spawn(*arguments, **options):
    """The command, in a process of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-m", "bibfed", *map(str, arguments)]
    return subprocess.Popen(command, env=os.environ.copy(), **pipes | options)


def tsv_rows(path):
    """The rows of one of the corpus's tables, without the header."""
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()[1:]]


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
