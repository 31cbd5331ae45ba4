"""Searches with well-known answers, one for each form that rests on ADS's source code alone."""

from bibfed.plugin import Probe

_FINDCHIRP = "2012PhRvD..85l2006A"
_EMCEE = "2013PASP..125..306F"
_RIESS = "1998AJ....116.1009R"

PROBES = (
    Probe("stop words among plain words", "FINDCHIRP an algorithm for detection", [_FINDCHIRP]),
    Probe("a full name as plain words", "Kaisey Mandel year:2002", ["2002ApJ...580L.171M"]),
    Probe(
        "a long OR of plain words",
        " OR ".join(["FINDCHIRP", *(f"qzx{number}q" for number in range(40))]),
        [_FINDCHIRP],
    ),
    Probe(
        "an acronym, and a wildcard in capitals",
        "title:WMAP title:WILKINS* first_author:Spergel year:2003",
        ["2003ApJS..148..175S"],
    ),
    Probe(
        "a phrase with Greek letters and a hyphen",
        'title:"Ω and Λ from 42 High-Redshift Supernovae"',
        ["1999ApJ...517..565P"],
    ),
    Probe(
        "a phrase of more than 150 characters",
        'title:"A New Multi-dimensional General Relativistic Neutrino Hydrodynamics Code for '
        'Core-collapse Supernovae. II. Relativistic Explosion Models of Core-collapse Supernovae"',
        ["2012ApJ...756...84M"],
    ),
    Probe(
        "a collaboration with or without The",
        'first_author:"The Planck Collaboration" title:"cosmological parameters" year:2020',
        ["2020A&A...641A...6P"],
    ),
    Probe(
        "a venue by abbreviated words",
        'venue:"Astron. J." first_author:"Foreman-Mackey" year:2013..2017',
        ["2017AJ....154..220F"],
        [_EMCEE],
    ),
    Probe("an archive's categories", 'cat:astro-ph title:"MCMC Hammer"', [_EMCEE]),
    Probe("a range of months", "first_author:Riess date:1998-09", [_RIESS]),
    Probe(
        "volumes and pages, with a letter or without their zeros",
        "(volume:116 page:61102 year:2016) OR (volume:580 page:L171 year:2001..2003)",
        ["2016PhRvL.116f1102A", "2002ApJ...580L.171M"],
    ),
    Probe(
        "a journal apart from its Letters",
        'bibstem:ApJL author:"Charbonneau, D" year:2000',
        ["2000ApJ...529L..45C"],
    ),
    Probe("a collection", "database:astronomy first_author:Riess year:1998", [_RIESS]),
    Probe("the full text", 'full:"MCMC Hammer" first_author:Foreman-Mackey year:2013', [_EMCEE]),
    Probe(
        "the first category as the primary one",
        "primary_category:astro-ph.IM first_author:Foreman-Mackey year:2013",
        [_EMCEE],
    ),
    Probe("days of entry with an open start", 'added:..2020-12-31 title:"MCMC Hammer"', [_EMCEE]),
    Probe(
        "a former bibcode, an arXiv id and a DOI in one look-up",
        finds=["2018arXiv180706209P", "1602.03837", "10.1086/300499"],
    ),
)
