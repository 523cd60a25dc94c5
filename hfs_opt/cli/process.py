"""What only a process of our own may do: rearrange its streams, and end without waiting for a solver."""

import atexit
import gc
import io
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import NoReturn


def prepare_streams() -> None:
    """Keeps what native solvers print out of redirected output, and lets any name through any code page."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        if not sys.stdout.isatty():
            with suppress(OSError):
                ours = os.dup(1)
                os.dup2(2, 1)
                sys.stdout = os.fdopen(ours, "w", encoding=sys.stdout.encoding)
        sys.stdout.reconfigure(errors="backslashreplace")


def leave(status: int) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if any(thread.name.startswith("hfs-opt") for thread in threading.enumerate()):
        leave_at_once(status)
    gc.freeze()  # Spares the last collection its walk through everything that the solvers imported.
    sys.exit(status)


def leave_at_once(status: int) -> NoReturn:
    """Skips the interpreter's shutdown, which can wait for a thread that is in native code, or crash under it."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
    atexit._run_exitfuncs()
    os._exit(status)
