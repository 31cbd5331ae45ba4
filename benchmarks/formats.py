"""Converting BibTeX beside bibtexparser, then growth with the size of the file.

    python -m benchmarks.formats [--entries N] [--no-scaling]

The file is made up, in the styles of ADS, INSPIRE and Google Scholar. Every figure comes from a
process of its own. Times are processor time, without imports.
"""

import argparse
import io
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import bibtexparser
from bibtexparser.middlewares import LatexDecodingMiddleware

import bibfed

_WORDS = (
    r"dark energy survey galaxy cluster lensing {CMB} neutrino mass of the in and with a model "
    r"$\Lambda$CDM $z\sim2$ Ly{\ensuremath{\alpha}} stellar \textit{Gaia} constraints from new"
).split()
_SYLLABLES = r"an ber chen dor el fu gar ho ki la m{\"u}l no pe ri sa to vi wa zh ez".split()
_STYLES = (
    '@ARTICLE{{key{n},\n author = {{{authors}}},\n title = "{{{title}}}",\n journal = {{\\apj}},\n'
    " year = {year},\n month = mar,\n volume = {{{volume}}},\n pages = {{{n}}},\n"
    " doi = {{10.1234/{n}}},\n keywords = {{Astrophysics - Cosmology}},\n"
    " adsurl = {{https://ui.adsabs.harvard.edu/abs/{year}ApJ...{volume}.{page}A}}\n}}\n",
    '@article{{key{n},\n author = "{authors} and others",\n title = "{{{title}}}",\n'
    ' eprint = "{arxiv}",\n archivePrefix = "arXiv",\n primaryClass = "hep-ph",\n'
    ' journal = "Phys. Rev. D",\n volume = "{volume}",\n year = "{year}"\n}}\n',
    "@article{{key{n},\n title={{{title}}},\n author={{{authors}}},\n"
    " journal={{arXiv preprint arXiv:{arxiv}}},\n year={{{year}}}\n}}\n",
)


def bibliography(size: int) -> str:
    """A BibTeX file in which names seldom repeat, so that no cache flatters the figures."""
    chance = random.Random(1)

    def name() -> str:
        return "".join(chance.choices(_SYLLABLES, k=4)).capitalize()

    return "\n".join(
        _STYLES[n % 3].format(
            n=n,
            authors=" and ".join(f"{name()}, {name()}" for _ in range(chance.randint(1, 8))),
            title=" ".join(chance.choices(_WORDS, k=10)),
            year=1990 + n % 35,
            volume=100 + n % 900,
            page=1000 + n % 9000,
            arxiv=f"{20 + n // 90_000}01.{1 + n % 90_000:05}",
        )
        for n in range(size)
    )


def _peer(text: str) -> int:
    library = bibtexparser.parse_string(text, append_middleware=[LatexDecodingMiddleware()])
    return len(library.entries)


def _convert(text: str, format: str) -> int:
    return bibfed.write(bibfed.read(io.BytesIO(text.encode())), io.BytesIO(), format)


def _run(size: int, format: str | None) -> tuple[float, float]:
    def work(text: str) -> int:
        return _convert(text, format) if format else _peer(text)

    work(bibliography(3))
    text = bibliography(size)
    start = time.process_time()
    count = work(text)
    seconds = time.process_time() - start
    if count != size:
        raise SystemExit(f"{format or 'bibtexparser'} gave {count} of {size} entries")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def _measure(size: int, format: str | None) -> tuple[float, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_run, size, format).result()


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Time the conversion of BibTeX.")
    parser.add_argument("--entries", type=int, default=10_000)
    parser.add_argument(
        "--no-scaling", action="store_true", help="skip the run of ten times the size"
    )
    options = parser.parse_args(arguments or [])
    size = options.entries
    print(f"{f'{size:,} entries':<36} seconds  ratio     MB")
    runs = {"bibtexparser, with LaTeX decoding": _measure(size, None)}
    runs |= {
        f"bibfed, to {to}": _measure(size, to) for to in ("bibtex", "ris", "csl", "csv", "jsonl")
    }
    peer = next(iter(runs.values()))[0]
    for label, (seconds, megabytes) in runs.items():
        print(f"{label:<36} {seconds:7.2f} {seconds / peer:6.2f} {megabytes:6.0f}")
    if not options.no_scaling:
        seconds, megabytes = _measure(size * 10, "bibtex")
        growth = seconds / runs["bibfed, to bibtex"][0]
        print(
            f"{size * 10:,} entries to bibtex: {seconds:.1f} s, "
            f"{growth:.1f} times as long, {megabytes:.0f} MB"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
