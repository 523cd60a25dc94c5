"""A worker process: pickled tasks come in on standard input, and their records leave on standard output."""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
import warnings
from typing import BinaryIO

from hfs_opt.core.errors import Notice
from hfs_opt.experiments.running.tasks import Task, perform


def serve() -> None:
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a method reads or prints must stay out of the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # The parent gave these when it read the instance.
    warnings.simplefilter("ignore", Notice)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()
    try:
        while True:
            pickle.dump(perform(tasks.get()), answers)
            answers.flush()
    except BrokenPipeError:
        os._exit(0)
    except BaseException:
        traceback.print_exc()
        os._exit(1)


def _listen(requests: BinaryIO, tasks: queue.SimpleQueue[Task]) -> None:
    """When the parent is gone, ends the process and the programs that it has started, even in the middle of a run."""
    try:
        while True:
            tasks.put(pickle.load(requests))
    except (EOFError, pickle.UnpicklingError):
        if sys.platform != "win32":
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(0)
    except BaseException:
        traceback.print_exc()
        os._exit(1)
