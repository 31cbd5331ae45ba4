"""Formats with a tag at the start of each line: RIS, MEDLINE, Web of Science and EndNote."""
