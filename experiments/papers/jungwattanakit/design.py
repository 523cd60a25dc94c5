"""Section 4's experiment: the cases, and the sixty methods that run on each."""

from hfs_opt.experiments.design.studies import Entry, Study, proof_entry, search_entry
from hfs_opt.experiments.papers.jungwattanakit.generator import GENERATOR

STUDY = "optima"
MAKESPAN_WEIGHTS = (0.0, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1.0)
JOB_COUNTS = (3, 4, 5, 6, 7)

DISPATCHING_RULES = ("SPT", "LPT", "ERD", "EDD", "MST", "S/P", "HSE")
FLOW_SHOP_RULES = ("PAL", "CDS", "GUP", "DAN", "NEH")
RULES = (*DISPATCHING_RULES, *FLOW_SHOP_RULES)
UNIMPROVED = "CA"
IMPROVEMENTS = ("2-SM", "A-SM", "2-PI", "A-PI")


def label(rule: str, improvement: str) -> str:
    """The paper's name for a method, where it has one."""
    return {UNIMPROVED: rule, "A-PI": f"I{rule}"}.get(improvement, f"{rule}+{improvement}")


def _entry(rule: str, improvement: str) -> Entry:
    name = rule if improvement == UNIMPROVED else f"{rule}+{improvement}"
    return Entry(label(rule, improvement), f"jungwattanakit:{name.replace('/', '').replace('-', '').lower()}")


def studies(seed: int, quick: bool) -> list[Study]:
    cases = GENERATOR.grid(
        seed,
        1 if quick else 10,
        alike=["makespan_weight"],
        makespan_weight=MAKESPAN_WEIGHTS,
        jobs=JOB_COUNTS,
        stages=[2, 3],
    )
    entries = [_entry(rule, improvement) for improvement in (UNIMPROVED, *IMPROVEMENTS) for rule in RULES]
    return [Study(name=STUDY, cases=cases, entries=entries, search=search_entry(500), proof=proof_entry(30))]
