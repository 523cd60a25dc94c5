"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

_LOG_EVERY_SECONDS = 15


@contextmanager
def tracking(title: str, kept: int, pending: int, shown: bool) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the number of runs that have just finished."""
    console = Console(stderr=True, quiet=not shown, markup=False, highlight=False, soft_wrap=True)
    console.print(f"{title}: {pending:,} runs to do, {kept:,} already in the store")
    started = logged = time.monotonic()
    done = 0
    columns = TextColumn("{task.description}"), BarColumn(), TextColumn("{task.fields[state]}")
    with Progress(*columns, console=console, transient=True, disable=not (shown and console.is_terminal)) as bar:
        line = bar.add_task(title, total=pending, state="starting")

        def advance(runs: int) -> None:
            nonlocal done, logged
            done += runs
            now = time.monotonic()
            state = f"{done:,}/{pending:,} runs, {time_left(now - started, done, pending)} left"
            bar.update(line, completed=done, state=state)
            if bar.disable and now - logged >= _LOG_EVERY_SECONDS:
                console.print(f"{title}: {state}")
                logged = now

        yield advance


def time_left(elapsed: float, done: int, total: int) -> timedelta:
    """The runner mixes long and short tasks, so the pace so far is a fair guess of the pace to come."""
    return timedelta(seconds=round(elapsed * (total - done) / max(done, 1)))
