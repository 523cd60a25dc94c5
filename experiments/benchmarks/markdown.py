"""Benchmarks print Markdown tables, a row as soon as it is known."""

from hfs_opt.experiments.running.machine import hardware


def heading(*columns: str) -> None:
    print(f"{hardware()}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
