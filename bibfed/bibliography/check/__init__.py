"""Checking a bibliography against the works that it names.

`entries` reads it, `evidence` looks the works up, `verdicts` judges each entry by the resolver's
comparison, and `fixes` edits the file. `run` is the job as a whole, and `results` what it returns.
"""
