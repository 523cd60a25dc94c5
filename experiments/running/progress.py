"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from hfs_opt.core.wording import counted

_LOG_EVERY_SECONDS = 15


@contextmanager
def tracking(title: str, kept: int, pending: int, shown: bool) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the number of runs that have just finished."""
    console = Console(stderr=True, quiet=not shown, markup=False, highlight=False, soft_wrap=True)
    console.print(f"{title}: {counted(pending, 'run')} to do, {kept:,} already in the store")
    logged, pace = time.monotonic(), Pace(pending)
    columns = TextColumn("{task.description}"), BarColumn(), TextColumn("{task.fields[state]}")
    with Progress(*columns, console=console, transient=True, disable=not (shown and console.is_terminal)) as bar:
        line = bar.add_task(title, total=pending, state="starting")

        def advance(runs: int) -> None:
            nonlocal logged
            now = time.monotonic()
            left = pace.advance(runs, now)
            state = f"{pace.done:,}/{pending:,} runs" + ("" if left is None else f", {left} left")
            bar.update(line, completed=pace.done, state=state)
            if bar.disable and now - logged >= _LOG_EVERY_SECONDS:
                console.print(f"{title}: {state}")
                logged = now

        yield advance


class Pace:
    """The runner mixes long and short tasks, so the pace so far is a fair guess of the pace to come."""

    def __init__(self, total: int) -> None:
        self.done, self._total = 0, total
        self._first: tuple[int, float] | None = None

    def advance(self, runs: int, now: float) -> timedelta | None:
        """The time left. It is judged from the first result on, since starting and compiling happen only once."""
        self.done += runs
        if self._first is None:
            self._first = self.done, now
            return None
        done_then, then = self._first
        return timedelta(seconds=round((now - then) * (self._total - self.done) / (self.done - done_then)))
