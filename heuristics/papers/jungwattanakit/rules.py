"""The constructive rules of Section 3.2. Each turns operating times [job, stage] into first-stage sequences.

The paper states no tie rule, so ties go to the job that is listed first. A job without a due date is due last.
"""

from collections.abc import Iterator

import numpy as np

from hfs_opt.core.description import DUE_DATE_TERMS
from hfs_opt.core.shop import NO_DUE, Floats, Ints, Shop
from hfs_opt.heuristics.papers.johnson import johnson_order
from hfs_opt.heuristics.papers.jungwattanakit.sequencer import Sequencer


def shortest_first(shop: Shop, times: Floats) -> Iterator[Ints]:
    yield _rising(times.sum(axis=1))


def longest_first(shop: Shop, times: Floats) -> Iterator[Ints]:
    yield _rising(-times.sum(axis=1))


def earliest_release(shop: Shop, times: Floats) -> Iterator[Ints]:
    yield _rising(shop.release)


def earliest_due(shop: Shop, times: Floats) -> Iterator[Ints]:
    yield _rising(shop.due)


def least_slack(shop: Shop, times: Floats) -> Iterator[Ints]:
    yield _rising(_slack(shop, times))


def least_slack_per_time(shop: Shop, times: Floats) -> Iterator[Ints]:
    yield _rising(_slack(shop, times) / np.maximum(times.sum(axis=1), 1))


def shortest_and_due(shop: Shop, times: Floats) -> Iterator[Ints]:
    """HSE, by λ × time / longest time + (1 − λ) × due date / latest due date. The paper gives this in words only."""
    weight, total = makespan_weight(shop), times.sum(axis=1)
    latest = shop.due[shop.due != NO_DUE].max()
    yield _rising(weight * total / max(total.max(), 1) + (1 - weight) * shop.due / max(latest, 1))


def palmer(shop: Shop, times: Floats) -> Iterator[Ints]:
    """By falling slope: stage t of k weighs 2t − k − 1."""
    weights = 2 * np.arange(1, shop.stage_count + 1) - shop.stage_count - 1
    yield _rising(-(times * weights).sum(axis=1))


def campbell_dudek_smith(shop: Shop, times: Floats) -> Iterator[Ints]:
    """Johnson's rule on the first and the last 1, 2, … k − 1 stages."""
    for count in range(1, shop.stage_count):
        yield johnson_order(times[:, :count].sum(axis=1), times[:, -count:].sum(axis=1))


def gupta(shop: Shop, times: Floats) -> Iterator[Ints]:
    """By falling ±1 / (the shortest two stages in a row); + if the first stage is shorter than the last."""
    sign = np.where(times[:, 0] < times[:, -1], 1, -1)
    with np.errstate(divide="ignore"):
        slope = sign / (times[:, :-1] + times[:, 1:]).min(axis=1)
    yield _rising(-slope)


def dannenbring(shop: Shop, times: Floats) -> Iterator[Ints]:
    """Johnson's rule on two sums of a job's times, one weighted k … 1 and the other 1 … k."""
    weights = np.arange(1, shop.stage_count + 1)
    yield johnson_order((times * weights[::-1]).sum(axis=1), (times * weights).sum(axis=1))


def insert_one_by_one(sequencer: Sequencer, jobs: Ints) -> Ints:
    """NEH: each job goes where the partial schedule has the best objective; of equal places, to the first."""
    sequence = jobs.copy()
    for placed in range(1, len(jobs)):
        if sequencer.run.should_stop():
            break
        places = np.arange(placed + 1, dtype=np.int64)
        sequence[: placed + 1] = sequencer.best_move(sequence[: placed + 1], placed, places, interchange=False).sequence
    return sequence


def makespan_weight(shop: Shop) -> float:
    """The paper's λ: the share of the objective's weights that does not lie on due dates."""
    terms = shop.instance.objective
    total = sum(term.weight for term in terms)
    return sum(term.weight for term in terms if term.term not in DUE_DATE_TERMS) / total if total else 1.0


def _slack(shop: Shop, times: Floats) -> Floats:
    return np.where(shop.due == NO_DUE, np.inf, shop.due - times.sum(axis=1))


def _rising(keys: Floats | Ints) -> Ints:
    return np.argsort(keys, kind="stable").astype(np.int64)
