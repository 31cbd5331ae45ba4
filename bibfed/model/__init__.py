"""The source-neutral description of a work."""
