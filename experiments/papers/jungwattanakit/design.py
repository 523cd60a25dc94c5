"""Section 4's experiment: the cases, and the sixty methods that run on each."""

from collections.abc import Sequence

from hfs_opt.experiments.design.studies import Case, Entry, Label, Study, proof_entry, search_entry
from hfs_opt.experiments.papers.jungwattanakit.generator import GENERATOR

STUDY, TARDY_READINGS, MAKESPAN_READINGS = "optima", "readings at λ=0", "readings at λ=1"
MAKESPAN_WEIGHTS = (0.0, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1.0)
JOB_COUNTS = (3, 4, 5, 6, 7)

DISPATCHING_RULES = ("SPT", "LPT", "ERD", "EDD", "MST", "S/P", "HSE")
FLOW_SHOP_RULES = ("PAL", "CDS", "GUP", "DAN", "NEH")
RULES = (*DISPATCHING_RULES, *FLOW_SHOP_RULES)
UNIMPROVED = "CA"
IMPROVEMENTS = ("2-SM", "A-SM", "2-PI", "A-PI")

READINGS = {
    "default": (0, "per-machine"),
    "two machines at every stage": (2, "per-machine"),
    "due dates from the time per stage": (0, "per-stage"),
    "both": (2, "per-stage"),
}
"""The generator's factors `machines` and `due_dates`."""


def label(rule: str, improvement: str) -> str:
    """The paper's name for a method, where it has one."""
    return {UNIMPROVED: rule, "A-PI": f"I{rule}"}.get(improvement, f"{rule}+{improvement}")


def _entry(rule: str, improvement: str) -> Entry:
    name = rule if improvement == UNIMPROVED else f"{rule}+{improvement}"
    return Entry(label(rule, improvement), f"jungwattanakit:{name.replace('/', '').replace('-', '').lower()}")


def studies(seed: int, quick: bool) -> list[Study]:
    def cases(weights: Sequence[float], **reading: Label) -> list[Case]:
        levels = {"makespan_weight": weights, **{name: [level] for name, level in reading.items()}}
        return GENERATOR.grid(seed, 1 if quick else 50, salt="", alike=levels, **levels, jobs=JOB_COUNTS, stages=[2, 3])

    entries = [_entry(rule, improvement) for improvement in (UNIMPROVED, *IMPROVEMENTS) for rule in RULES]
    _, *others = READINGS.values()
    proof = proof_entry(30)
    return [
        Study(name=STUDY, cases=cases(MAKESPAN_WEIGHTS), entries=entries, search=search_entry(500), proof=proof),
        # The order of the rules is the same with and without the optima.
        Study(
            name=TARDY_READINGS,
            cases=[case for machines, due in others for case in cases([0.0], machines=machines, due_dates=due)],
            entries=[_entry(rule, UNIMPROVED) for rule in RULES],
        ),
        # The makespan does not depend on the due dates.
        Study(name=MAKESPAN_READINGS, cases=cases([1.0], machines=2), entries=[_entry("NEH", UNIMPROVED)], proof=proof),
    ]
