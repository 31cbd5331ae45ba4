"""How many faults `check` notices, how often it cries wolf, and how its time grows.

    python -m benchmarks.check [--no-scores] [--no-scaling] [--half development|held-out] [--show]

The scores need the labelled sets under BIBFED_CORPUS. Each set is cut in two by a hash. `--show`
lists the errors. Times are the processor time of the whole command.
"""

import argparse
import gzip
import json
import os
import random
import re
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import bibfed
from benchmarks.corpus import CORPUS, Row, is_held_out
from benchmarks.merging_sets import half, load
from bibfed import CheckedEntry, Record

_IDENTIFIERS = ("doi", "arxiv", "bibcode")
FAULTS = ("volume", "pages", "year", "authors", "doi")
# The usual ways to write some journals.
SPELLINGS = (
    (r"\apj", "ApJ", "Astrophys. J.", "The Astrophysical Journal"),
    (r"\apjl", "ApJL", "Astrophys. J. Lett.", "Astrophysical Journal Letters"),
    (r"\apjs", "ApJS", "Astrophys. J. Suppl.", "Astrophys. J. Suppl. Ser."),
    (r"\aj", "AJ", "Astron. J.", "Astronomical Journal"),
    (r"\aap", r"A\&A", "Astron. Astrophys.", "Astronomy and Astrophysics"),
    (r"\mnras", "MNRAS", "Mon. Not. Roy. Astron. Soc.", "Mon. Not. R. Astron. Soc."),
    (r"\prd", "PRD", "Phys.Rev.D", "Physical Review D"),
    (r"\prl", "PRL", "Phys. Rev. Lett.", "Physical Review Letters"),
    (r"\jcap", "JCAP", "J. Cosmol. Astropart. Phys.", r"J. Cosmology Astropart. Phys."),
    (r"\pasp", "PASP", "Publ. Astron. Soc. Pac.", "Publ. Astr. Soc. Pacific"),
    (r"\araa", r"ARA\&A", "Ann. Rev. Astron. Astrophys.", "Annu. Rev. Astron. Astrophys."),
)


def as_bibtex(rows: Iterable[Row]) -> str:
    """Rows of astro_a as the entries that they were taken from."""
    entries = []
    for row in rows:
        kind = row.get("type", "article")
        fields = {
            "author": " and ".join(row.get("authors", ())),
            "journal" if kind == "article" else "booktitle": row.get("venue"),
            "number": row.get("issue"),
            "eprint": row.get("arxiv"),
            **{n: row.get(n) for n in ("title", "year", "volume", "pages", "doi", "bibcode")},
        }
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        entries.append(f"@{kind}{{{row['id']},\n{lines}}}\n")
    return "".join(entries)


def library_of(catalogue: Path, folder: Path) -> bibfed.Client:
    """A client that asks only a new library, which holds a catalogue."""
    client = bibfed.Client("local", settings={"local": {"path": str(folder / "library.sqlite")}})
    client.save(bibfed.read(catalogue))
    return client


def hallmark(corpus: Path, folder: Path) -> list[tuple[Row, CheckedEntry]]:
    """Each scored label, with the outcome for its entry."""
    root = corpus / "references" / "hallmark"
    with gzip.open(root / "labels.jsonl.gz", "rt") as file:
        labels = [json.loads(line) for line in file]
    with library_of(root / "catalogue.jsonl.gz", folder) as client:
        outcomes = {each.key: each for each in client.check(root / "entries.bib")}
    return [(each, outcomes[each["key"]]) for each in labels if each["expect"] != "unscored"]


def twins(corpus: Path) -> list[tuple[Row, Row]]:
    """For each work with two published records of one volume, page and year: the fuller first."""
    places = defaultdict(list)
    for row in load(corpus, "astro_a", identifiers=True):
        numbers = [re.search(r"\d+", row.get(name, "")) for name in ("volume", "pages", "year")]
        if all(numbers) and "arxiv" not in f"{row.get('venue')} {row['pages']}".lower():
            places[row["cluster"], *(int(each[0]) for each in numbers if each)].append(row)
    pairs = {}
    for (work, *_), rows in places.items():
        rows.sort(key=lambda row: (-len(row), -len(row.get("authors", ())), row["id"]))
        if len(rows) > 1:
            pairs.setdefault(work, (rows[0], rows[-1]))
    return list(pairs.values())


def without_identifiers(row: Row) -> Row:
    return {name: value for name, value in row.items() if name not in _IDENTIFIERS}


def with_fault(row: Row, field: str) -> Row | None:
    """A row with one field changed, by little or much; None if it lacks the field."""
    if field not in row:
        return None
    chance = random.Random(row["id"] + field)
    if field == "authors":
        name = chance.choice(("Okafor, C.", "Lindqvist, Maja", "Tanaka, H.", "Moreau, P. J."))
        return row | {field: [name, *row[field][1:]]}
    steps = (-3, -2, 2, 3, 10) if field == "year" else (1, 2, 3, 10, 27, 100)
    step = chance.choice(steps)
    number = r"\d+(?=\D*$)" if field == "doi" else r"\d+"
    changed = re.sub(number, lambda old: str(int(old[0]) + step).zfill(len(old[0])), row[field])
    return row | {field: changed}


def respelt(row: Row, *, wrongly: bool = False) -> Iterator[Row]:
    """A row with each other spelling of its journal, or `wrongly` with the next journal's."""
    for n, names in enumerate(SPELLINGS):
        if row.get("venue") in names:
            # Letters were a part of the Astrophysical Journal, and are cited as either.
            others = SPELLINGS[(n + 1 + (n == 0)) % len(SPELLINGS)] if wrongly else names
            yield from (row | {"venue": name} for name in others if name != row["venue"])


def astronomy(
    corpus: Path, folder: Path, halves: Iterable[bool], step: int = 1
) -> dict[str, list[tuple[Row, CheckedEntry]]]:
    """By the name of each trial, its rows with their outcomes. Faults have "fault" in the name.

    Of the rows that are derived from the twins, one in `step` is checked.
    """
    pairs = twins(corpus)
    (folder / "catalogue.bib").write_text(as_bibtex(held for held, _ in pairs), "utf-8")
    rows = [row for held_out in halves for row in half((b for _, b in pairs), held_out=held_out)]
    trials = {"twins": rows, "journal respelt": [new for row in rows for new in respelt(row)]}
    for field in FAULTS:
        trials[f"fault in {field}"] = list(filter(None, (with_fault(row, field) for row in rows)))
    trials["fault in journal"] = [new for row in rows for new in respelt(row, wrongly=True)][::4]
    trials = {name: cited if name == "twins" else cited[::step] for name, cited in trials.items()}
    for name in [each for each in trials if each != "fault in doi"]:
        trials[f"{name}, no ids"] = list(map(without_identifiers, trials[name]))
    outcomes = {}
    with library_of(folder / "catalogue.bib", folder) as client:
        for name, cited in trials.items():
            numbered = (row | {"id": f"{row['id']}-{n}"} for n, row in enumerate(cited))
            (folder / "refs.bib").write_text(as_bibtex(numbered), "utf-8")
            outcomes[name] = list(zip(cited, client.check(folder / "refs.bib"), strict=True))
    return outcomes


def is_flagged(outcome: CheckedEntry) -> bool:
    return outcome.verdict != "ok"


def _print_trial(name: str, outcomes: Sequence[CheckedEntry], *, bad: bool, show: bool) -> None:
    flagged = sum(map(is_flagged, outcomes))
    verdicts = Counter(each.verdict for each in outcomes if is_flagged(each))
    parts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    print(f"{name:34} {flagged:4} of {len(outcomes):4} {flagged / len(outcomes):7.1%}  {parts}")
    for each in outcomes if show else ():
        if is_flagged(each) != bad:
            print("   ", each.key, each.verdict, *each.differences, sep=" | ")


def _print_scores(corpus: Path, halves: Sequence[bool], *, show: bool) -> None:
    with TemporaryDirectory() as one, TemporaryDirectory() as other:
        labelled = hallmark(corpus, Path(one))
        trials = astronomy(corpus, Path(other), halves)
    for held_out in halves:
        print(f"\n{'Held-out' if held_out else 'Development'} half: entries not called ok")
        by_type = defaultdict(list)
        for label, outcome in labelled:
            if is_held_out(label["key"]) == held_out:
                by_type[label["type"] if label["expect"] == "not_ok" else "valid"].append(outcome)
        _print_trial("hallmark, valid", by_type.pop("valid"), bad=False, show=show)
        every_fault = [each for outcomes in by_type.values() for each in outcomes]
        _print_trial("hallmark, bad", every_fault, bad=True, show=False)
        for name in sorted(by_type):
            _print_trial(f"  {name}", by_type[name], bad=True, show=show)
        seeded = []
        for name, pairs in trials.items():
            outcomes = [outcome for row, outcome in pairs if half([row], held_out=held_out)]
            seeded += outcomes if "fault" in name else []
            _print_trial(f"astro_a, {name}", outcomes, bad="fault" in name, show=show)
        _print_trial("astro_a, every fault", seeded, bad=True, show=False)


def _made_up(size: int) -> list[Record]:
    chance = random.Random(size)
    syllables = [consonant + vowel for consonant in "bdfgklmnprstv" for vowel in "aeiou"]
    words = ["".join(chance.choices(syllables, k=4)) for _ in range(20_000)]
    return [
        Record(
            title=" ".join(chance.sample(words, 7)).capitalize(),
            authors=[f"{name.title()}, A." for name in chance.sample(words, 3)],
            date=2016,
            type="article",
            venue="Journal of Examples",
            volume=str(1 + n // 100),
            pages=str(1 + n % 100 * 10),
            identifiers=[f"1601.{n + 1:05}", f"10.5555/example.{n}"],
        )
        for n in range(size)
    ]


def _seconds(folder: Path, *arguments: str) -> float:
    settings = {"BIBFED_DATA_DIR": str(folder), "BIBFED_CACHE_DIR": str(folder)}
    start = sum(os.times()[2:4])
    command = [sys.executable, "-m", "bibfed", *arguments]
    done = subprocess.run(command, cwd=folder, env=os.environ | settings, capture_output=True)
    if done.returncode not in (0, 4):
        raise SystemExit(done.stderr.decode())
    return sum(os.times()[2:4]) - start


def _time(job: str, size: int) -> float:
    """Half of the entries lack an identifier. To upgrade, all are preprints."""
    works = _made_up(size)
    entries = []
    for n, work in enumerate(works):
        entry = work.replace(keys=[f"key{n}"], identifiers=work.identifiers[: n % 2])
        if job == "upgrade":
            entry = entry.replace(type="preprint", venue=None, volume=None, pages=None)
        entries.append(entry.replace(volume="999") if job == "check" and n % 5 == 0 else entry)
    with TemporaryDirectory() as name:
        folder = Path(name)
        bibfed.write(works, folder / "works.jsonl")
        bibfed.write(entries, folder / "refs.bib")
        _seconds(folder, "library", "add", "works.jsonl")
        return _seconds(folder, job, "refs.bib", "--source", "local", *["--fix"] * (job == "check"))


def _print_scaling() -> None:
    print()
    for job, small, large in (("check", 1000, 10_000), ("upgrade", 500, 5000)):
        # The least of three turns, as a shared machine's speed varies within a run.
        turns = [(_time(job, small), _time(job, large)) for _ in range(3)]
        first, second = map(min, zip(*turns, strict=True))
        times = f"{small:,} entries {first:.1f} s, {large:,} entries {second:.1f} s"
        print(f"{job:8} {times}: {second / first:.1f} times as long", flush=True)


def main(arguments: Iterable[str] = ()) -> None:
    parser = argparse.ArgumentParser(description="Score and time check, and time upgrade.")
    parser.add_argument("--no-scores", action="store_true", help="skip the labelled sets")
    parser.add_argument("--no-scaling", action="store_true", help="skip the made-up entries")
    parser.add_argument("--half", choices=("development", "held-out"), help="score only this half")
    parser.add_argument("--show", action="store_true", help="list the errors")
    options = parser.parse_args(list(arguments))
    halves = [options.half == "held-out"] if options.half else [False, True]
    if not options.no_scores and (CORPUS / "references").is_dir():
        _print_scores(CORPUS, halves, show=options.show)
    elif not options.no_scores:
        print(f"No labelled sets in {CORPUS}; to score, set BIBFED_CORPUS.")
    if not options.no_scaling:
        _print_scaling()


if __name__ == "__main__":
    main(sys.argv[1:])
