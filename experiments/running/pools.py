"""Where tasks run: what the runner asks of a pool, and the pool of local processes."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol

import cloudpickle

from hfs_opt.experiments.running.records import Key, Record
from hfs_opt.experiments.running.tasks import Task

# Each worker gets one core, so the numerical libraries must not start threads of their own.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
_START = "import sys; sys.path[:] = sys.argv[1:]; from hfs_opt.experiments.running.worker import serve; serve()"

Outcome = Callable[[], dict[Key, Record]]
"""Returns a finished task's records, or raises what ended it."""


class WorkerDied(Exception):
    """The message says how."""


class Pool(Protocol):
    @property
    def slots(self) -> int:
        """How many tasks it can work on at once."""

    def submit(self, task: Task, when_done: Callable[[Outcome], None]) -> None:
        """`when_done` may be called from any thread."""

    def close(self) -> None:
        """Abandons the tasks that are under way."""


class ProcessPool:
    """A thread in front of each process, so that a death costs one task and says which.

    The standard library's pool gives up all tasks when one worker dies, and runs the user's script again in each.
    The workers of loky go on with their task when the parent is killed.
    """

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._threads = ThreadPoolExecutor(slots, thread_name_prefix="hfs-opt worker")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, task: Task, when_done: Callable[[Outcome], None]) -> None:
        self._threads.submit(self._perform, task).add_done_callback(lambda future: when_done(future.result))

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                _kill(process)
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            _reap(process)

    def _perform(self, task: Task) -> dict[Key, Record]:
        process = self._own_process()
        assert process.stdin and process.stdout
        try:
            process.stdin.write(cloudpickle.dumps(task))
            process.stdin.flush()
            answer: Any = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            _kill(process)
            code = _reap(process)
            raise WorkerDied(f"signal {-code}" if code < 0 else f"exit status {code}") from None
        return dict(answer)

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise WorkerDied("the pool is closed")
            process = self._processes.get(threading.get_ident())
            if process is None or process.returncode is not None:
                process = self._processes[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-c", _START, *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    # Ctrl-C is for the parent alone. A worker would hand in a run cut short as if it were whole.
                    process_group=0,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            return process


def _kill(process: subprocess.Popen[bytes]) -> None:
    """A worker leads a process group, which also holds the programs that its method has started."""
    if sys.platform != "win32" and process.returncode is None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()


def _reap(process: subprocess.Popen[bytes]) -> int:
    # Closing a pipe whose reader is dead complains about what was left in it.
    with suppress(OSError), process:
        process.wait()
    return process.wait()
