"""Runs a method in a thread of its own, so that the time limit and Ctrl-C hold whatever the method is doing."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from hfs_opt.core.result import Progress
from hfs_opt.core.run import Clock, Run

_POLL_SECONDS = 0.05
# How long a method may take to hand in its last findings before they are given up.
_GRACE_SECONDS = 0.3
# A late schedule is worth more than none, when loading has used up a very short limit.
_FIRST_SCHEDULE_GRACE_SECONDS = 5

_log = logging.getLogger("hfs_opt")


def supervise(run: Run, work: Callable[[], None], on_progress: Callable[[Progress], None] | None) -> bool:
    """Does the work until it ends, the time is up or the user interrupts. Returns whether they did."""
    failures: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    interrupted = False
    with _pausing_for_compilation(run.clock):
        try:
            threading.Thread(target=guarded, name="hfs-opt method").start()
            while not done.wait(_POLL_SECONDS) and not _is_overdue(run):
                if on_progress:
                    on_progress(run.progress())
        except KeyboardInterrupt:
            interrupted = True
        finally:
            run.cancelled.set()
        if interrupted:
            done.wait(_GRACE_SECONDS)
    if failures:
        raise failures[0]
    return interrupted


def _is_overdue(run: Run) -> bool:
    grace = _FIRST_SCHEDULE_GRACE_SECONDS if run.found.best is None else _GRACE_SECONDS
    return run.clock.elapsed() > run.deadline + grace


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Stops the clock while a kernel compiles. Loading one from the cache sends no event, and so counts."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._depth = clock, 0
        self._announced = False

    def on_start(self, _: Any) -> None:
        if not self._announced:
            _log.info("Compiling for this machine. That happens once, and does not count against the time limit.")
            self._announced = True
        self._depth += 1
        self._clock.pause()

    def on_end(self, _: Any) -> None:
        self._depth = max(0, self._depth - 1)
        if not self._depth:
            self._clock.resume()


@contextmanager
def _pausing_for_compilation(clock: Clock) -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileListener(clock)):
        yield
