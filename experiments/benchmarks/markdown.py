"""Benchmarks print Markdown tables, a row as soon as it is known."""

from hfs_opt.experiments.running.machine import hardware


def heading(*columns: str) -> None:
    print(f"{hardware()}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def end_with(faults: list[str]) -> None:
    """Lists the targets that were missed, and exits with status 1 if there are any."""
    for fault in faults:
        print(f"MISSED: {fault}")
    raise SystemExit(1 if faults else 0)
