"""What a paper's package declares, and the helpers that keep it short.

A package `experiments/papers/NAME/` has two modules that the rest looks for:

- `generator.py` with `GENERATOR`, a `design.generator.Generator`.
- `experiment.py` with `PAPER`, a `design.paper.Paper`: its `studies` say what to run, and its `analyse` turns the runs
  into tables (`design.tables`, `design.estimates`) and findings (`design.claims`), and says which of the printed
  results reproduce (`design.agreement`).

The printed figures are CSV files beside them, which `design.tables.read_published` loads.
"""
