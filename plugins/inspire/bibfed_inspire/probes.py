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
        "pairs of volume and page, with a letter and with a leading zero",
        "(volume:875 page:L1) OR (volume:116 page:61102)",
        finds=["1906.11238", "1602.03837"],
    ),
    Probe("JCAP by its year", "venue:JCAP volume:2017 page:25", ["1602.04816"]),
    Probe("JCAP by its year and month", "venue:JCAP volume:1701 page:25", ["1602.04816"]),
    Probe("a primary category", "title:FINDCHIRP primary_category:gr-qc", [_FINDCHIRP]),
    Probe("a primary archive", "title:emcee primary_category:astro-ph", ["1202.3665"]),
    Probe(
        "the date on which a record was added",
        "(title:FINDCHIRP OR title:emcee) added:2011-06-01..",
        finds=["1202.3665"],
        excludes=[_FINDCHIRP],
    ),
    Probe(
        "the full text, with titles and abstracts",
        "full:FINDCHIRP first_author:Allen year:2012",
        finds=[_FINDCHIRP],
    ),
    Probe(
        "a range of citations, and refereed",
        "author:Maldacena citations:5000.. refereed:true",
        finds=[_MALDACENA],
    ),
    Probe(
        "arXiv ids and DOIs in one look-up",
        finds=[_MALDACENA, "1602.03837", "10.1016/j.physletb.2012.08.020"],
    ),
    Probe("a texkey, and a former one", finds=["Maldacena:1997re", "Riess:1998cb"]),
)
