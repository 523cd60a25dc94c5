"""Ctrl-C during `solve`, and SIGTERM, which counts as Ctrl-C.

A KeyboardInterrupt that strikes at a random place can break an import, or lose a finished schedule while it is being
checked or written. So Ctrl-C is only noted here, and takes effect at the solve's next report of progress.
"""

import signal
import threading
import time
from collections.abc import Callable
from typing import Self

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)

# A first schedule is often only moments away, and worth this wait.
_PATIENCE_SECONDS = 1.0
# A second Ctrl-C within this time is ignored. A later one stops the command wherever it is.
_INSISTING_SECONDS = 2.0


class Interruption:
    """`give_up` is called, in another thread, if the solve has not begun soon after Ctrl-C."""

    def __init__(self, give_up: Callable[[], None]) -> None:
        self._pressed_at: float | None = None
        self._timer = threading.Timer(_PATIENCE_SECONDS, give_up)
        self._timer.daemon = True

    def __enter__(self) -> Self:
        self._handlers_before = {number: signal.signal(number, self._on_signal) for number in STOP_SIGNALS}
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        for number, handler in self._handlers_before.items():
            signal.signal(number, handler)

    def hold_on(self) -> None:
        """From now on there is something to hand in."""
        self._timer.cancel()

    def take_effect(self, has_schedule: bool) -> None:
        self.hold_on()
        if self._pressed_at is not None and (has_schedule or time.monotonic() - self._pressed_at > _PATIENCE_SECONDS):
            raise KeyboardInterrupt

    def _on_signal(self, *_: object) -> None:
        if self._pressed_at is None:
            self._pressed_at = time.monotonic()
            self._timer.start()
        elif time.monotonic() - self._pressed_at > _INSISTING_SECONDS:
            raise KeyboardInterrupt
