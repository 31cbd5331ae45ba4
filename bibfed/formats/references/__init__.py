"""Reading a reference from free text, in whichever citation style.

`markup` takes out the identifiers and the TeX, `authors` reads the names at the start, `locator`
finds the volume, pages and year, and `parser` parts what is left into title and venue.
"""
