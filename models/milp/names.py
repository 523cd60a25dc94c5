"""Labels that every LP and MPS reader accepts, as close to the user's names as that allows."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from hfs_opt.core.description import Description

# A name joins up to three labels, and PuLP writes at most 100 characters.
_LONGEST = 20


class Labels(NamedTuple):
    """Each list is free of duplicates, and no label holds the underscore that joins labels into names."""

    jobs: list[str]
    stages: list[str]
    machines: list[str]

    @staticmethod
    def of(instance: Description) -> "Labels":
        places = [(stage.name, machine.name) for stage in instance.stages for machine in stage.machines]
        uses = Counter(machine for _, machine in places)
        return Labels(
            _distinct("job", (job.name for job in instance.jobs)),
            _distinct("stage", (stage.name for stage in instance.stages)),
            _distinct("machine", (name if uses[name] == 1 else f"{stage} {name}" for stage, name in places)),
        )


def plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return ".".join(re.findall("[A-Za-z0-9]+", letters))[:_LONGEST].rstrip(".")


def _distinct(kind: str, names: Iterable[str]) -> list[str]:
    labels = [plain(name) or f"{kind}{number}" for number, name in enumerate(names, 1)]
    uses = Counter(label.lower() for label in labels)
    # No plain label has two dots in a row.
    return [label if uses[label.lower()] == 1 else f"{label}..{number}" for number, label in enumerate(labels, 1)]
