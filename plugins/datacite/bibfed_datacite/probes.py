"""Look-ups with well-known answers. No reply to a batch was recorded."""

from bibfed.plugin import Probe

PROBES = (
    Probe("a single DOI", finds=["10.5281/zenodo.3715232"]),
    Probe(
        "a batch, in any case and with an unknown DOI",
        finds=["10.5281/zenodo.3509134", "10.5281/ZENODO.3715232", "10.26093/cds/vizier.1355"],
        excludes=["10.5555/no-such-work-0000"],
    ),
)
