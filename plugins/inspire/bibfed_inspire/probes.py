"""Searches with well-known answers, for the forms that rest on INSPIRE's source code alone."""

from bibfed.plugin import Probe

_FINDCHIRP, _MALDACENA = "gr-qc/0509116", "hep-th/9711200"

PROBES = (
    Probe(
        "a journal by its full name, before further words",
        'venue:"Physical Review Letters" GW170817 inspiral binary year:2017',
        finds=["1710.05832"],
    ),
    Probe(
        "a phrase in the singular, where the title has the plural",
        'title:FINDCHIRP title:"gravitational wave"',
        finds=[_FINDCHIRP],
    ),
    Probe(
        "words of a formula in a title",
        "title:Omega title:Lambda title:42",
        finds=["astro-ph/9812133"],
    ),
    Probe(
        "wildcards within a word and at its end",
        "author:Maldacena title:super*mal title:supergrav*",
        finds=[_MALDACENA],
    ),
    Probe("a wildcard without a field", "FINDCHI* title:algorithm title:detection", [_FINDCHIRP]),
    Probe(
        "a first author by initial, without the accent",
        'first_author:"Garcia-Bellido, J." title:primordial year:2017',
        finds=["1702.08275"],
    ),
    Probe(
        "a collaboration, and NOT",
        'author:"Planck Collaboration" title:"Planck 2018 results" -title:inflation',
        finds=["1807.06209"],
        excludes=["1807.06211"],
    ),
    Probe("an arXiv archive with its categories", "title:emcee category:astro-ph", ["1202.3665"]),
    Probe(
        "a range of citations, and refereed",
        "author:Maldacena citations:5000.. refereed:true",
        finds=[_MALDACENA],
    ),
    Probe(
        "arXiv ids and DOIs in one look-up",
        finds=[_MALDACENA, "1602.03837", "10.1016/j.physletb.2012.08.020"],
    ),
)
