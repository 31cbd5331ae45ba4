"""Made-up works for both stand-ins. Results are shown as their digits: "13"."""

from bibfed import Author, Identifier, Notice, PartialDate, Record


def work(title, authors, date, ids, **fields):
    return Record(
        title=title,
        authors=[Author.parse(name) for name in authors.split("; ")],
        date=PartialDate.parse(date),
        identifiers=[
            Identifier("bibcode", each) if len(each) == 19 else Identifier.parse(each)
            for each in ids.split()
        ],
        **fields,
    )


WORKS = [
    work(
        "Dark energy & the <b> quark",
        "Hinton, Geoffrey E.; Müller, Anna",
        "2020-03",
        "1901.00001v2 10.1000/Abc(1) 2020ApJ...900....1H 2019arXiv190100001H",
        abstract="We weigh galaxies with AGN.",
        categories=["astro-ph.CO", "gr-qc"],
        type="article",
        venue="The Astrophysical Journal",
        refereed=True,
        citation_count=50,
        updated=PartialDate.parse("2022-01-01"),
        extra={"preprint": {"submitted": "2019-01-31T23:59:30Z"}},
    ),
    work(
        "Dark matter in a galaxy",
        "Hinton, G.; Del Maestro, Adrian",
        "2020-03-15",
        "2003.00002 2020arXiv200300002H",
        comment="12 pages",
        report_numbers=["CERN-TH-7"],
        categories=["cs.LG"],
        keywords=["agn", "dark"],
        type="preprint",
        refereed=False,
        citation_count=5,
        extra={"cites": {"keys": ["doi:10.1000/abc(1)"]}},
    ),
    work(
        "Energy of Schrödinger waves",
        "Sky Collaboration; Hinton, Sam",
        "1999",
        "astro-ph/9901003v3 10.1000/x-y 1999A&A...300....3S",
        categories=["astro-ph"],
        type="article",
        refereed=True,
        citation_count=500,
        notices=[Notice("withdrawal")],
        extra={"preprint": {"submitted": "1999-01-05", "doi_listed": False}},
    ),
    Record(title="Dark, and known to neither service"),
]
