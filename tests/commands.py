"""Runs `hfs-opt`: within the test's process, which is quick, or in one of its own."""

import io
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from hfs_opt.cli.app import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def hfs_opt_command(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run([str(argument) for argument in arguments])
    return Outcome(status, out.getvalue(), err.getvalue())


def hfs_opt_process(*arguments, before="", **popen):
    """`before` is code that the process runs first."""
    code = f"{before}\nfrom hfs_opt.cli import main\nmain()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | popen
    return subprocess.Popen([sys.executable, "-c", code, *map(str, arguments)], **streams)
