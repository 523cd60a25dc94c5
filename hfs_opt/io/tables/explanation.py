"""The two lines that tell the user how a table was understood, and what was left out."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from hfs_opt.core.errors import notify


def some(words: Iterable[str], most: int = 6) -> str:
    """A list short enough for a message."""
    listed = list(words)
    if len(listed) <= most:
        return ", ".join(listed)
    return f"{', '.join(listed[: most - 1])} … {listed[-1]} ({len(listed)} in all)"


@dataclass
class Explanation:
    understood: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def tell(self, subject: str) -> None:
        notify(f"{subject}: {'; '.join(dict.fromkeys(self.understood))}.")
        remarks = f" Note: {'; '.join(dict.fromkeys(self.remarks))}." if self.remarks else ""
        notify(f"Left out: {some(dict.fromkeys(self.left_out), 30) or 'nothing'}.{remarks}")
