- id: bibfed-check
  name: bibfed check
  description: Compare the entries of .bib files with the works that they name.
  entry: bibfed check
  language: python
  files: \.bib$
  # One process, so that the entries of all files share their requests.
  require_serial: true
