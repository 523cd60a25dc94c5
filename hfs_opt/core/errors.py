"""What the library raises and warns with."""

import difflib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A user's mistake. The message names the place and the cause."""


class UnsupportedError(InputError):
    """The chosen method cannot take this instance. The message says what is missing or too large."""


class Notice(UserWarning):
    """Something the user should know about how their input was understood."""


def notify(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Words for a name that is not among the known ones, with the nearest that is."""
    by_folded = {choice.casefold(): choice for choice in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0)
    hint = f"; the nearest known one is {by_folded[nearest[0]]!r}" if nearest else ""
    return f"unknown {kind} {name!r}{hint}"
