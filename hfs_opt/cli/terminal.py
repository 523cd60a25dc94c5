"""What the commands print. Text goes out as text: never as markup, and never with a control character."""

import io
import os
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hfs_opt.core.wording import plain

__all__ = ["note", "plain", "prepare_streams", "say", "say_json", "show_status"]

_status_width = 0


def prepare_streams() -> None:
    """Keeps what native solvers print out of redirected output, and lets any name through any code page."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        if not sys.stdout.isatty():
            with suppress(OSError):
                ours = os.dup(1)
                os.dup2(2, 1)
                sys.stdout = os.fdopen(ours, "w", encoding=sys.stdout.encoding)
        sys.stdout.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """To standard output."""
    show_status("")
    print(_safe(text), flush=True)


def say_json(document: Mapping[str, Any]) -> None:
    from hfs_opt.io.json_text import format_json

    show_status("")
    # Pure ASCII survives every console's code page.
    print(format_json(document, ascii_only=True), end="", flush=True)


def note(text: str) -> None:
    """To standard error."""
    show_status("")
    print(_safe(text), file=sys.stderr, flush=True)


def show_status(text: str) -> None:
    """In a terminal, a line that the next output overwrites."""
    global _status_width
    if (text or _status_width) and sys.stderr.isatty():
        line = plain(text)[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:<{_status_width}}\r", end="", file=sys.stderr, flush=True)
        _status_width = len(line)


def _safe(text: str) -> str:
    return "\n".join(map(plain, text.split("\n")))
