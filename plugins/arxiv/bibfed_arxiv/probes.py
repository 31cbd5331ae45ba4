"""Small requests with well-known answers, one for each form that rests on arXiv's source code."""

from bibfed.plugin import Probe

_GW150914 = "arXiv:1602.03837"
_RINGDOWN = "arXiv:gr-qc/9701039"
_ATTENTION = "arXiv:1706.03762"
_MALDACENA = "arXiv:hep-th/9711200"
_EMCEE = "arXiv:1202.3665"

PROBES = (
    Probe(
        "a pasted title with stop words",
        "Observation of Gravitational Waves from a Binary Black Hole Merger date:2016-02 cat:gr-qc",
        finds=[_GW150914],
    ),
    Probe(
        "a bare word that also names a category",
        "physics roadmap author:Barack year:2018",
        finds=["arXiv:1806.05195"],
    ),
    Probe(
        "a phrase with stop words",
        'title:"Attention Is All You Need" author:Vaswani',
        finds=[_ATTENTION],
    ),
    Probe(
        "a wildcard that runs past a stem",
        "title:observation* title:merger* title:gravitational* date:2016-02 cat:gr-qc",
        finds=[_GW150914],
    ),
    Probe(
        "a wildcard inside a word",
        "title:optimi?ation title:Adam author:Kingma",
        finds=["arXiv:1412.6980"],
    ),
    Probe(
        "a Greek letter for its name",
        'title:"Ω" title:supernovae author:Perlmutter year:1998',
        finds=["arXiv:astro-ph/9812133"],
    ),
    Probe(
        "a given name, as a wildcard inside a quoted name",
        'author:"Ashish Vaswani" title:attention year:2017',
        finds=[_ATTENTION],
    ),
    Probe(
        "a hyphenated given name",
        'author:"Gong-Bo Zhao" title:dynamical year:2017',
        finds=["arXiv:1701.08165"],
    ),
    Probe(
        "a hyphenated family name, asked for with a blank",
        'author:"Foreman Mackey, Daniel" title:emcee',
        finds=[_EMCEE],
    ),
    Probe(
        "a journal in a compact reference",
        'venue:"Phys. Rev. D" author:Flanagan title:coalescences year:1997',
        finds=[_RINGDOWN],
    ),
    Probe(
        "a volume in a compact reference",
        'venue:"Phys. Rev. D 57" author:Flanagan title:coalescences',
        finds=[_RINGDOWN],
    ),
    Probe(
        "the end of a date range",
        "date:2017-06-12 author:Vaswani",
        finds=[_ATTENTION],
    ),
    Probe(
        "a date range under NOT",
        "(title:emcee OR title:scalable) author:Foreman-Mackey -year:2012",
        finds=["arXiv:1703.09710"],
        excludes=[_EMCEE],
    ),
    Probe(
        "a legacy id within a query",
        "id:hep-th/9711200 OR title:emcee",
        finds=[_MALDACENA, _EMCEE],
    ),
    Probe(
        "an id's version beside a query",
        "id:1706.03762v1 title:attention",
        finds=[_ATTENTION],
    ),
    Probe("a DOI in another case than arXiv's", finds=["10.1103/physrevlett.116.061102"]),
)
