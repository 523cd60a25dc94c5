"""What a report says of the paired tests of a user's methods."""

from collections.abc import Iterator

import pandas as pd

from hfs_opt.core.wording import counted, first_few
from hfs_opt.experiments.reports.blocks import Block, Figures, Grid, Heading, Paragraph, fixed

_METHOD = (
    "Wilcoxon's signed-rank test on the instances where both have a schedule, at the 5% level, with Holm's correction "
    "for the {}. A difference is in % of the larger objective, and is negative where your method is better."
)
_COUNTS = ("better", "equal", "worse")


def paired_blocks(tests: pd.DataFrame) -> Iterator[Block]:
    if tests.empty:
        return
    names = [column for column in ("study", "method", "against") if column in tests]
    rows: list[list[str | Figures]] = [
        [
            *(test[name] for name in names),
            *(Figures(f"{test[name]:,}") for name in _COUNTS),
            Figures(fixed(test["mean_difference"], 2)),
            Figures("<0.001" if test["p_corrected"] < 0.001 else fixed(test["p_corrected"], 3)),
            test["finding"],
        ]
        for test in tests.to_dict("records")
    ]
    yield Heading("Your methods against the others")
    yield Grid([*names, *_COUNTS, "mean % difference", "corrected p", "finding"], rows)
    yield Paragraph(_METHOD.format(counted(int(tests["p"].count()), "test")))


def paired_sentences(tests: pd.DataFrame) -> Iterator[str]:
    """One for each method, and for each study if there are studies."""
    phrases = {"better": "better than", "worse": "worse than", "no clear difference": "not clearly different from"}
    for (method, *study), own in tests.groupby([name for name in ("method", "study") if name in tests], sort=False):
        parts = [
            f"{phrase} {first_few(others)}"
            for finding, phrase in phrases.items()
            if (others := list(own.loc[own["finding"] == finding, "against"]))
        ]
        if parts:
            yield f"{f'In the study {study[0]}, ' if study else ''}{method} is {'; '.join(parts)}."
