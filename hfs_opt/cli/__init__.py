"""The `hfs-opt` command. A file per command parses, calls the library and prints.

Command files import the library inside their function, so that `--help` loads no solver.
"""

import gc
import signal
import time
from typing import NoReturn

# All that a process has done so far is to start Python, so its processor time is its age.
_LONGEST_START_SECONDS = 0.2
# Imports and large instances make many objects and little garbage.
_OBJECTS_PER_COLLECTION = 100_000


def main() -> NoReturn:
    started = time.perf_counter() - min(time.process_time(), _LONGEST_START_SECONDS)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    try:
        # A cluster's time-out or `docker stop` then unwinds as Ctrl-C does, which removes half-written files.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        from hfs_opt.cli.app import run
        from hfs_opt.cli.shutdown import leave
        from hfs_opt.cli.terminal import prepare_streams

        prepare_streams()
        leave(run(started=started))
    except KeyboardInterrupt:
        raise SystemExit(130) from None
