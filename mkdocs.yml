site_name: refpk
site_dir: build/site
strict: true
use_directory_urls: false # So that the pages open from the disk.
exclude_docs: "*.py"
hooks: [docs/front_page.py]
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: { warnings: false }
            filters: ["!^_", "!^(account|range|slope_columns|stored_items)$"]
            heading_level: 3
            show_source: false
            show_root_toc_entry: false
nav:
  - index.md
  - Guides:
      - guides/certify.md
      - guides/front.md
      - guides/port.md
      - guides/campaign.md
      - guides/several.md
      - guides/decide.md
  - Reference:
      - glossary.md
      - reference/cli.md
      - reference/api.md
      - reference/formats.md
      - reference/ports.md
      - references.md
  - The paper:
      - algorithm.md
      - reference/departures.md
  - Why to believe it:
      - reference/proofs.md
      - reference/formal.md
      - reference/methods.md
      - benchmarks.md
      - findings.md
  - architecture.md
