site_name: bibfed
site_description: One query for arXiv, NASA ADS and more, and one record per work.
use_directory_urls: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            filters: ["!^_", "!^test_"]
            heading_level: 3
            inherited_members: [to_pandas, reports, complete, write]
            merge_init_into_class: true
            separate_signature: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - index.md
  - Using bibfed:
      - command.md
      - python.md
      - queries.md
      - records.md
      - resolving.md
      - checking.md
      - citing.md
      - merging.md
      - formats.md
      - bibtex.md
      - library.md
      - switching.md
  - Sources: [arxiv.md, arxiv-bulk.md, ads.md, inspire.md, crossref.md, datacite.md, reliability.md]
  - Extending: [tutorial.md, plugins.md, architecture.md, benchmarks.md]
  - api.md
