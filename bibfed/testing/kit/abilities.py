"""Checks of the optional abilities, and of the probes."""

import json
from collections import Counter
from functools import partial

import pytest

from bibfed import Identifier
from bibfed.plugin import Checks, Cites, Counts, Holds, LooksUp
from bibfed.testing.kit.rig import Rig, fail, identifier_of, require, require_same, titles
from bibfed.testing.kit.works import CITED, CITING, COUNT, made_up_work

_HOSTILE_DOIS = ('10.5555/a"b', "10.5555/a,b|c", "10.5555/kit.100*", "10.5555/a&b#c\\")


class AbilityChecks:
    """The part of BackendTests for look-ups, citations, facets, checks, probes and holdings."""

    def test_lookup_finds_each_work(self, rig: Rig) -> None:
        """Each scheme in `looks_up` finds every work that has such an identifier."""
        for scheme in rig.having(LooksUp).looks_up:
            _require_found(rig, scheme, [])

    def test_lookup_passes_over_unknown_identifiers(self, rig: Rig) -> None:
        """An unknown identifier is `not_found`, and the rest of its batch is found."""
        schemes = rig.having(LooksUp).looks_up
        for unknown in (each for each in made_up_work(COUNT).identifiers if each.scheme in schemes):
            what = f"Looking up the unknown {unknown}"
            advice = "Give no record for an unknown identifier, and raise nothing."
            with rig.expecting_success(what, advice):
                (answer,) = rig.client.resolve([unknown])
            require(
                answer.status == "not_found",
                f"{what} gave {answer.status}: {answer.message or answer.record}\n{advice}",
            )
            _require_found(rig, unknown.scheme, [unknown])

    def test_odd_identifiers_do_not_spoil_a_batch(self, rig: Rig) -> None:
        """Quotes, commas and wildcards in a DOI do not act as syntax."""
        if "doi" in rig.having(LooksUp).looks_up:
            _require_found(rig, "doi", [Identifier("doi", each) for each in _HOSTILE_DOIS])

    def test_citations_and_references(self, rig: Rig) -> None:
        """Both directions give exactly the linked works."""
        rig.having(Cites)
        if not isinstance(source := rig.declared, LooksUp):
            fail("Cites needs the source's own record of a work. Inherit from LooksUp too.")
        cites = {work: work.extra.get("cites", {}).get("keys", ()) for work in rig.works}
        cited, citing = rig.works[CITED], rig.works[CITING]
        cases = {
            "citations": (cited, [work for work in cites if any(map(cited.has, cites[work]))]),
            "references": (citing, [work for work in cites if any(map(work.has, cites[citing]))]),
        }
        for name, (work, expected) in cases.items():
            own = (record for record in (work, *rig.own_records) if record.title == work.title)
            asked = next(filter(None, (identifier_of(each, source.looks_up) for each in own)))
            what = f"Asking for the {name} of {asked}"
            advice = f"Mend {name}_query. A stand-in finds what a work cites in extra['cites']."
            found = rig.completed(
                what, partial(getattr(rig.client, name), asked, limit=None), advice
            )
            require_same(found, expected, what, advice)

    def test_facets_count_the_hits(self, rig: Rig) -> None:
        """Facets are in order, keep to their bounds, and count the query's hits."""
        fields = list(rig.having(Counts).facet_fields)
        require(fields, "List the fields that the source can count in facet_fields.")
        with rig.expecting_success("facet"):
            facets = rig.client.facets(rig.query, fields, limit=3, min_count=2)
            require(facets.complete, f"facet is incomplete: {facets.reports[rig.name]}")
            for field, rows in facets[rig.name].items():
                counts = [count for _, count in rows]
                require(
                    all(isinstance(value, str) and isinstance(n, int) for value, n in rows)
                    and counts == sorted((n for n in counts if n >= 2), reverse=True)[:3],
                    f"With limit=3 and min_count=2, the facet {field!r} gave {rows}. Give pairs "
                    "of text and count, the most frequent first, within both bounds.",
                )
            if "year" in fields:
                years = dict(rig.client.facets(rig.query, "year")[rig.name]["year"])
                expected = dict(Counter(str(work.year) for work in rig.hits))
                require(
                    years == expected,
                    f"The facet 'year' gave {years}, not {expected}. Count request.query's hits.",
                )

    def test_check_gives_facts(self, rig: Rig) -> None:
        """`check` succeeds, and gives JSON values."""
        rig.having(Checks)
        row = rig.client.sources(check=True)[0]
        require(row["ready"], f"check failed, though the service was in order: {row['problem']}")
        try:
            json.dumps(row["access"])
        except TypeError as error:
            fail(f"check must give JSON values: {error}.", error)

    def test_probes_hold_in_the_sandbox(self, rig: Rig) -> None:
        """Every probe holds against the stand-in with the sandbox's works."""
        if not rig.declared.probes:
            pytest.skip("the backend declares no probes")
        rig.hold_the_catalogue()
        with rig.expecting_success("Sending the probes"):
            (row,) = (each for each in rig.client.sources(deep=True) if each["name"] == rig.name)
        require(row["ready"], f"The source is not ready for its probes: {row['problem']}")
        for probe in row["probes"]:
            require(
                probe["held"],
                f"The probe of {probe['form']}, sent as {probe['sent']!r}, did not hold: "
                f"{probe['problem']}\nA probe must name works that the stand-in holds when it is "
                "given no records, such as those of bibfed.testing.catalogue().",
            )

    def test_holdings_are_known(self, rig: Rig) -> None:
        """`holds` and `keep` tell stored works from new ones."""
        source, new = rig.having(Holds), made_up_work(COUNT)
        asked = [rig.works[0], new, rig.works[1]]
        held = list(source.holds(asked))
        require(
            held == [True, False, True],
            f"Of a held, a new and a held work, holds said {held}. Answer for each, in order.",
        )
        kept = source.keep(asked)
        require(kept == 1, f"Of three works, one was new, but keep said {kept}. Count new works.")
        require(all(source.holds(asked)), "holds does not know a work that keep has just stored.")


def _require_found(rig: Rig, scheme: str, strangers: list[Identifier]) -> None:
    known = rig.identifiers(scheme)
    first, *rest = known
    what = f"Looking up {len(known)} known {scheme} identifiers"
    what += f" beside {', '.join(map(str, strangers))}" if strangers else ""
    advice = (
        "lookup must give a record for each that the service knows, with that identifier on it. "
        "Escape each identifier, and ask for a page that holds the whole batch."
    )
    with rig.expecting_success(what, advice):
        answers = rig.client.resolve([first, *strangers, *rest])
    for asked, answer in zip([first, *strangers, *rest], answers, strict=True):
        got = titles([answer.record] if answer.record else [])
        require(
            got == titles([known[asked]] if asked in known else []),
            f"{what}: {asked} gave {answer.status} ({answer.message or answer.record}).\n{advice}",
        )
