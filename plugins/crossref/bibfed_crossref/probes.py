"""Searches with well-known answers, for the forms of which no reply was recorded.

Each has a rare word or name, as any one word makes a hit and every hit would be read.
"""

from bibfed.plugin import Probe

_FINDCHIRP, _RIESS = "10.1103/PhysRevD.85.122006", "10.1086/300499"
_PYCBC = "10.1088/0264-9381/33/21/215004"

PROBES = (
    Probe(
        "alternative words of a title",
        "title:FINDCHIRP OR title:PyCBC",
        finds=[_FINDCHIRP, _PYCBC],
    ),
    Probe("a journal and a type", 'FINDCHIRP venue:"Physical Review D" type:article', [_FINDCHIRP]),
    Probe("an author and a year", "author:Riess title:supernovae year:1998", [_RIESS]),
    Probe("a name without its accent", "author:Hubner title:bilby", ["10.3847/1538-4365/ab06fc"]),
    Probe("a volume and a page", "first_author:Riess volume:116 page:1009", [_RIESS]),
    Probe("an article number", "title:FINDCHIRP volume:85 page:122006", [_FINDCHIRP]),
    Probe(
        "the day on which a DOI was deposited",
        "(title:FINDCHIRP OR title:PyCBC) added:2012..2013",
        finds=[_FINDCHIRP],
        excludes=[_PYCBC],
    ),
    Probe(
        "several DOIs in one filter",
        f"identifier:{_FINDCHIRP} OR identifier:{_RIESS}",
        finds=[_FINDCHIRP, _RIESS],
    ),
    Probe(
        "a look-up with an unknown DOI among known ones",
        finds=[_FINDCHIRP, _RIESS],
        excludes=["10.5555/no-such-work-0000"],
    ),
)
