"""Formats that bibfed recognises but does not read, and what to use in place of each."""

import re

from bibfed.errors import FormatError

_EXPORT = "export RIS or BibTeX instead"
_UNPACK = "unpack it first"
_BY_FIRST_BYTES = {
    b"PK\x03\x04": "a zip archive, a spreadsheet or a Word document; unpack it, or save the sheet "
    "as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV",
    b"%PDF-": "a PDF, not a bibliography",
    b"{\\rtf": f"an RTF document; {_EXPORT}",
    b"SQLite format 3\0": "an SQLite database; export its references as RIS or BibTeX",
    b"PAR1\x15": "a Parquet table; save it as CSV",
    b"\x1f\x8b": f"gzip data inside gzip data; {_UNPACK}",
    b"BZh91AY": f"bzip2 data; {_UNPACK}",
    b"\xfd7zXZ\0": f"xz data; {_UNPACK}",
    b"\x28\xb5\x2f\xfd": f"Zstandard data; {_UNPACK}",
    b"7z\xbc\xaf": f"a 7-Zip archive; {_UNPACK}",
    b"Rar!\x1a": f"a RAR archive; {_UNPACK}",
    b"\x89PNG": "a picture, not a bibliography",
    b"\xff\xd8\xff": "a picture, not a bibliography",
}
_XML = {
    r"<records>\s*<record\b|<ref-type\b|<RECORDS>": "EndNote XML; export from EndNote as text, in "
    "the style RefMan (RIS) Export",
    r"<(?:\w+:)?mods(?:Collection)?\b": f"MODS XML; {_EXPORT}",
    r"<Pubmed(?:Book)?Article": "PubMed XML; save from PubMed in the format PubMed (.nbib)",
    r"officeDocument/2006/bibliography|<b:Sources\b": "Word's bibliography XML; open it in JabRef "
    "and save it as BibTeX",
    r"<rdf:RDF\b": f"RDF, as Zotero exports it; {_EXPORT}",
    r"MARC21/slim": f"MARCXML; {_EXPORT}",
    r"<(?:\w+:)?Workbook\b": "a spreadsheet; save the sheet as CSV",
    r"<dblp\b": "DBLP's XML; export BibTeX instead",
    r"<(?:feed|rss)\b": "an Atom or RSS feed; give its identifiers to bibfed resolve",
    r"(?i)<(?:!doctype )?html\b": f"a web page (HTML); {_EXPORT}",
    r"\A\s*<(?:\?xml|!DOCTYPE)|\A\s*<([\w:.-]+)[\s>][\s\S]*</[\w:.-]+>": "XML of a kind that no "
    f"installed format reads; {_EXPORT}",
}
_BY_DOI = "give its DOIs to bibfed resolve"
_JSON = {
    r'"BetterBibTeX JSON"': "Better BibTeX JSON; export CSL JSON instead",
    r'"creatorType"\s*:': "Zotero's own JSON; export CSL JSON instead",
    r'"authorships"\s*:\s*\[': "a reply of OpenAlex; export CSV or RIS instead",
    r'"type"\s*:\s*"dois"': f"a reply of DataCite; {_BY_DOI}",
    r'"responseHeader"\s*:': "a reply of ADS or another Solr service; export BibTeX instead",
    r'"control_number"\s*:|\A\s*\{\s*"hits"\s*:\s*\{': "a reply of INSPIRE or a like service; "
    "export BibTeX instead",
    r'"authorId"\s*:': f"a reply of Semantic Scholar; {_BY_DOI}",
    r'\A\s*\{\s*"@context"\s*:': f"JSON-LD, such as CodeMeta; {_EXPORT}",
    r'"cell_type"\s*:': "a Jupyter notebook, not a bibliography",
}
_TEXT = {
    r"(?m)^cff-version *:": "a CITATION.cff file; convert it with cffconvert --format bibtex",
    r"(?m)^<\d+>\s*\n(?:Accession Number|Unique Identifier|Title|Authors?|[A-Z]{2} +- )": "Ovid's "
    "text format; export from Ovid as RIS",
    r"(?m)^Record #\d+ of \d+\s*\n[A-Z]{2}: ": "the Cochrane Library's text; export RIS or CSV",
    r"(?m)^RECORD \d+\s*\nTITLE$": "Embase's text format; export RIS or CSV",
    r'(?m)^"?TITLE"?,.*\n(?:.*\n){0,2}"?AUTHOR NAMES"?,': "Embase's CSV with a field per row; "
    "export RIS, or CSV with the fields by column",
    r"\AScopus\s*\nEXPORT DATE": "Scopus's text format; export RIS or CSV",
    r"(?m)^RT [A-Z].*\n(?:.*\n){0,9}(?:A1|T1) ": "RefWorks's tagged format; export RIS instead",
    r"\A\s*%[A-Z] .*\n(?:.*\n){0,3}%[ATD] ": f"refer or ADS's tagged format; {_EXPORT}",
    r"(?m)\A\s*(?:#.*\n\s*)*(?:---|%YAML.*|(?:- +)?[\w-]+:(?: .*)?)$[\s\S]*?"
    r"^ *(?:- +)?(?:title|authors?|family):(?: |$)": "YAML; if it is CSL YAML, convert it with "
    "pandoc --from markdown --to csljson",
}


class UnsupportedFormatError(FormatError):
    """A file is in a format that bibfed can name but not read."""


def refuse_binary(head: bytes) -> None:
    """Raise UnsupportedFormatError if a file starts like a known kind that is not plain text."""
    for start, kind in _BY_FIRST_BYTES.items():
        if head.startswith(start):
            raise UnsupportedFormatError(f"this is {kind}")
    if head[257:263] in (b"ustar\0", b"ustar "):
        raise UnsupportedFormatError(f"this is a tar archive; {_UNPACK}")


def refuse_text(head: str) -> None:
    """Raise UnsupportedFormatError if a text starts like a format that bibfed does not read."""
    start = head.lstrip()
    if re.match(r"<[?!A-Za-z]", start):
        kinds = _XML
    elif start.startswith(("{", "[")):
        # A record's `extra` may hold any service's keys.
        kinds = {} if '"format_version"' in head else _JSON
    else:
        kinds = _TEXT
    for pattern, kind in kinds.items():
        if re.search(pattern, head):
            raise UnsupportedFormatError(f"bibfed does not read this format: {kind}")
