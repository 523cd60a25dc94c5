"""Section V's 99 problems on our own two shops, and small lots against their optima."""

from statistics import fmean

from hfs_opt.core.instance import Instance
from hfs_opt.core.result import Result
from hfs_opt.experiments.design.paper import Paper
from hfs_opt.experiments.design.studies import Case, Entry, Study, proof_entry, search_entry
from hfs_opt.experiments.papers.chamnanlor.analysis import HEURISTICS, analyse
from hfs_opt.experiments.papers.chamnanlor.generator import GENERATOR

_SHARES_OF_A = (0.7, 0.5, 0.3)
_TIME_RANGES = ((1, 10), (8, 20), (16, 30))
_STAND_IN_FOR_REAL_TIMES = (8, 20)
_SMALL_LOT_COUNTS = (4, 6, 8)


def makespan(instance: Instance, result: Result) -> float:
    return max(job.end for job in result.jobs)


def mean_flow_time(instance: Instance, result: Result) -> float:
    """From a lot's first start, not from its release, to its last end."""
    starts: dict[str, float] = {}
    for operation in result.schedule or ():
        starts[operation.job] = min(operation.start, starts.get(operation.job, operation.start))
    return fmean(job.end - starts.get(job.job, job.end) for job in result.jobs)


def lost_lots(instance: Instance, result: Result) -> float:
    return sum(job.lost for job in result.jobs)


def _cases(
    seed: int, replications: int, machines: int, times: tuple[int, int], jobs: tuple[int, ...], loss: float = 1
) -> list[Case]:
    fixed = {"machines": [machines], "min_time": times[:1], "max_time": times[1:], "loss": [loss]}
    return GENERATOR.grid(seed, replications, salt="", alike=(), **fixed, jobs=jobs, share_a=_SHARES_OF_A)


def studies(seed: int, quick: bool) -> list[Study]:
    entries = [Entry(name, f"chamnanlor:{name.lower()}") for name in HEURISTICS]
    replications = 1 if quick else 3
    problems = [case for times in _TIME_RANGES for case in _cases(seed, replications, 13, times, (20, 50, 120))]
    problems += _cases(seed, replications, 35, _STAND_IN_FOR_REAL_TIMES, (120, 500))
    small = [case for times in _TIME_RANGES for case in _cases(seed, replications, 13, times, _SMALL_LOT_COUNTS, 0)]
    measures = {"makespan": makespan, "flow time": mean_flow_time, "lost lots": lost_lots}
    return [
        Study(name="problems", cases=problems, entries=entries, search=search_entry(200), measures=measures),
        Study(name="small", cases=small, entries=entries, search=search_entry(200), proof=proof_entry(30)),
    ]


PAPER = Paper(
    title="Chamnanlor and Sethanan",
    summary=(
        "Hard-disk production with unrelated, restricted and batch machines and a permutation stage. A lot is lost if "
        "it takes longer than a time window from the end of one stage to the end of a later one. MHFS feeds the first "
        "stage in the order that the bottleneck wants, PLJF moves the lots that MHFS loses to the front, and MOJO "
        "orders lots by their total time. The paper compares makespan, mean flow time and lost lots on 99 problems. "
        "It describes neither of its shops, so its levels cannot be compared, and the verdicts on its claims hold "
        "for our own shops only."
    ),
    assumptions=[
        "Both shops are our own. The 13-machine one (EX) has five stages, given as machines × batch size: 4 × 2 that "
        "make one recipe each, 2 × 6 that keep the order, 1 × 12, 2 × 6, and 4 × 2 of which two make one recipe only. "
        "The 35-machine one (RW) has six: 10 × 2, 5 × 6, 1 × 30, 4 × 8, 5 × 6 and 10 × 2, of the same kinds.",
        "Each recipe has three products. A product's time on each machine is a uniform whole number. The real times of "
        "the RW rows are not published: ours run from 8 to 20.",
        "The window runs from the first stage to the last, and allows 1.5 times the mean processing time within it. "
        "The middle stages' batch sizes were settled on pilot seeds, so that work does not pile up before them.",
        "Flow time counts from a lot's start at the first stage, since the printed values stay far below half the "
        "makespan as the lots grow in number.",
        "The bottleneck is the stage with the least capacity for its lots; a machine's capacity is its batch size over "
        "its mean time. In Phase 1 the machine that is free first, and of equals the least flexible, takes the "
        "shortest lots that it may. The lots' order of starting there is the string for the first stage.",
        "Balancing Machines gives a lot, at the first stage, to the machine with the least work so far. At later "
        "stages the machine that can take a lot soonest goes next, and of equals the one that has worked least.",
        "LPT and SPT choose among the lots that wait. Stages with restricted machines, for which the paper names no "
        "rule, take lots as they arrive. The first stage fills its batches; later ones do not wait to fill theirs.",
        "PLJF makes one pass. It deals the lost lots, in the order in which MHFS started them, to the fronts of the "
        "queues by Balancing Machines, and keeps the result even if that is worse.",
        "In MOJO a lot's total time is taken on each stage's fastest machine, and Balancing Machines shares a recipe's "
        "lots among its machines. On other instances, a recipe is the lots that may use the same first-stage machines.",
        "Our search minimises the makespan plus 1 for each lost lot, and may delay a lot to save it. On the small lots "
        "the objective is the makespan alone.",
    ],
    studies=studies,
    analyse=analyse,
)
