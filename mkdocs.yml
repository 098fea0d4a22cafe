site_name: fe-confined
site_dir: build/site
use_directory_urls: false
strict: true
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/site_hooks.py]
theme: { name: readthedocs, highlightjs: false }
validation: { anchors: warn, omitted_files: warn }
nav:
  - Overview: index.md
  - Start: [installing.md, upgrading.md, tutorial.md, gallery.md, assumptions.md]
  - Cases and results: [case-file.md, input.md, results.md, paraview.md, studies.md]
  - Models: [sections.md, regions.md, beams.md, failure.md, brick-model.md, pushed-bricks.md, confinement.md, recipe.md]
  - Materials: [laws.md, law-commands.md, hosts.md]
  - Evidence: [validation.md, performance.md]
  - Programming: [reference.md, adding-a-law.md, adding-a-load.md, architecture.md]
