import itertools
import random

import numpy as np
import pytest

from hfs_opt import InputError, Instance, UnsupportedError, generate, solve
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of
from hfs_opt.experiments.papers.lin_liao.plant import CLASSES, setup_minutes
from hfs_opt.heuristics.papers import lin_liao
from hfs_opt.heuristics.papers.lin_liao import alteration, dispatching, initial_sequences
from hfs_opt.heuristics.papers.lin_liao.adjustment import adjust
from hfs_opt.heuristics.papers.lin_liao.dispatching import timetable_for, workspace

EARLY, LATE = 100, 200


def line(*jobs, cutters=1):
    """Jobs as (class, first time, second time, due date), with the plant's setups."""
    setups = {old: {new: setup_minutes(old, new) for new in CLASSES} for old in CLASSES}
    return Instance.from_dict(
        {
            "stages": [{"name": "coat", "setup": {"between": setups}}, {"name": "cut", "machines": cutters}],
            "jobs": [
                {"name": f"J{at}", "family": family, "due": due, "times": {"coat": first, "cut": second}}
                for at, (family, first, second, due) in enumerate(jobs)
            ],
            "objective": [{"term": "max_tardiness"}],
        }
    )


def tight_day(seed, jobs=9):
    return generate("lin-liao", jobs, seed, tightness=0.4, due_range=0.4)


def never():
    return False


@pytest.mark.parametrize(("seed", "printed"), [(0, True), (1, False), (2, False)])
def test_the_printed_class_orders_are_those_of_least_setup_for_all_six_classes(seed, printed):
    jobs = [(family, 1, 1, due) for family in CLASSES for due in (EARLY, LATE)]
    random.Random(seed).shuffle(jobs)
    classes = [jobs[job][0] for job in initial_sequences.total_setup_time(Shop.of(line(*jobs)), printed)]
    assert "-".join(classes) == "C3-C1-C5-C6-C2-C4-C4-C2-C6-C5-C1-C3"


@pytest.mark.parametrize("seed", range(5))
def test_tst_has_the_least_setup_for_the_classes_present(seed):
    rng = random.Random(seed)
    early, late = rng.sample(list(CLASSES), 4), rng.sample(list(CLASSES), 3)
    jobs = [(family, 1, 1, EARLY) for family in early] + [(family, 1, 1, LATE) for family in late]

    def setup(classes):
        return sum(itertools.starmap(setup_minutes, itertools.pairwise(classes)))

    least = min(setup(a + b) for a in itertools.permutations(early) for b in itertools.permutations(late))
    assert setup([jobs[job][0] for job in initial_sequences.total_setup_time(Shop.of(line(*jobs)), False)]) == least


def test_tst_keeps_a_class_in_arrival_order():
    shop = Shop.of(line(("C1", 9, 1, LATE), ("C3", 1, 1, LATE), ("C1", 1, 9, LATE)))
    assert initial_sequences.total_setup_time(shop) == [0, 2, 1]


def test_only_the_plant_gets_the_printed_class_orders():
    # With d2, print has C4 before C3 at a setup of 40, and with d1 after it at 20.
    def sequence(document):
        return initial_sequences.total_setup_time(Shop.of(Instance.from_dict(document)))

    plant = line(("C3", 1, 1, LATE), ("C4", 1, 1, LATE)).to_dict()
    assert sequence(plant) == [1, 0]
    assert sequence(plant | {"objective": [*plant["objective"], {"term": "max_tardiness", "due": EARLY}]}) == [0, 1]
    plant["stages"][0]["setup"] = {"between": {"C3": {"C4": 20}, "C4": {"C3": 41}}}
    assert sequence(plant) == [0, 1]


def test_tst_refuses_more_classes_than_it_can_enumerate():
    document = Instance.from_matrix([[1, 1]] * 13).to_dict()
    assert solve(Instance.from_dict(document), "lin-liao:tst-fifo").objective == 14
    document["stages"][0]["setup"] = {"between": 1}
    with pytest.raises(UnsupportedError, match="at most 12 families"):
        solve(Instance.from_dict(document), "lin-liao:tst-fifo")


def test_current_method_takes_the_least_setup_plus_time_within_each_due_date():
    # J1 is the shortest early job. After C1, J3 costs 0 + 9 and J2 6 + 4. After C5, J4 costs 10 + 2 and J0 30 + 1.
    jobs = ("C3", 1, 1, LATE), ("C1", 3, 1, EARLY), ("C5", 4, 1, EARLY), ("C1", 9, 1, EARLY), ("C6", 2, 1, LATE)
    assert initial_sequences.gupta_type(Shop.of(line(*jobs))) == [1, 3, 2, 4, 0]


def test_modified_gd_step_by_step():
    # A = 2 < B = 3: J0 to the front. A = 5 > 3: J1 to the back. A = 5 > 4: J2 before it. Then J3, and the late J4.
    jobs = ("C1", 2, 9, EARLY), ("C1", 8, 3, EARLY), ("C5", 3, 4, EARLY), ("C1", 5, 7, EARLY), ("C1", 1, 1, LATE)
    assert initial_sequences.modified_gd(Shop.of(line(*jobs))) == [0, 3, 2, 1, 4]


def test_modified_gd_sends_a_tie_to_the_front():
    assert initial_sequences.modified_gd(Shop.of(line(("C1", 5, 6, LATE), ("C1", 3, 3, LATE)))) == [1, 0]


def test_lpt_within_each_due_date():
    jobs = ("C1", 1, 9, LATE), ("C1", 9, 2, EARLY), ("C1", 1, 5, EARLY), ("C1", 2, 5, EARLY)
    assert initial_sequences.longest_second_stage(Shop.of(line(*jobs))) == [2, 3, 1, 0]


def test_due_dates_are_read_from_the_terms_of_the_objective():
    document = tight_day(0).to_dict()
    for job in document["jobs"]:
        del job["due"]
    early, late = initial_sequences.due_groups(Shop.of(Instance.from_dict(document)))
    assert [f"J{job + 1}" for job in early] == list(document["objective"][0]["jobs"])
    assert len(early) + len(late) == 9


@pytest.mark.parametrize(
    ("rule", "order"), [("fifo", [0, 1, 2, 3, 4]), ("lpt", [0, 3, 1, 2, 4]), ("spt", [0, 2, 1, 3, 4])]
)
def test_dispatching_chooses_among_the_jobs_that_wait(rule, order):
    # J1 to J3 wait when J0 is cut. J4, the longest, comes only after them.
    times = (1, 10), (1, 3), (1, 2), (1, 4), (50, 20)
    shop = Shop.of(line(*(("C1", first, second, LATE) for first, second in times)))
    assert timetable_for(workspace(shop, rule), np.arange(5)).start[:, 1].argsort().tolist() == order


def printed_alteration(cost, sequence):
    """Section 3.3 word for word, without a shortcut."""
    tabu = []
    for _ in range(7):
        for p in range(1, len(sequence)):
            best = sequence
            for q in range(p):
                altered = [*sequence[:q], sequence[p], *sequence[q:p], *sequence[p + 1 :]]
                if altered not in tabu:
                    tabu = [*tabu, altered][-7:]
                    best = min(best, altered, key=cost)
            sequence = best
    return sequence


@pytest.mark.parametrize("seed", range(4))
def test_alteration_follows_the_printed_steps(seed, monkeypatch):
    monkeypatch.setattr(dispatching, "_JOBS_PER_CALL", 200)
    shop = Shop.of(tight_day(seed))
    space, start = workspace(shop, "lpt"), initial_sequences.longest_second_stage(shop)

    def cost(sequence):
        return cost_of(shop, timetable_for(space, np.array(sequence)))

    altered = alteration.descent(space, np.array(start), never).tolist()
    assert altered == printed_alteration(cost, start)
    assert cost(altered) < cost(start)


def tabu_search_of_the_prose(cost, sequence):
    accepted, best = [], sequence
    for _ in range(7):
        moved = [
            [*sequence[:q], sequence[p], *sequence[q:p], *sequence[p + 1 :]]
            for p in range(len(sequence))
            for q in range(p)
        ]
        sequence = min((each for each in moved if each not in accepted), key=cost)
        accepted.append(sequence)
        best = min(best, sequence, key=cost)
    return best


def test_the_tabu_search_follows_the_prose_and_can_leave_a_local_optimum(monkeypatch):
    monkeypatch.setattr(dispatching, "_JOBS_PER_CALL", 200)
    escapes = 0
    for seed in range(8):
        shop = Shop.of(tight_day(seed, jobs=7))
        space = workspace(shop, "fifo")

        def cost(sequence, shop=shop, space=space):
            return cost_of(shop, timetable_for(space, np.array(sequence)))

        stuck = alteration.descent(space, np.arange(7), never)
        found = alteration.tabu_search(space, stuck, never).tolist()
        assert found == tabu_search_of_the_prose(cost, stuck.tolist())
        escapes += cost(found) < cost(stuck)
    assert escapes


def test_the_tabu_list_holds_the_last_seven_sequences():
    tabu, sequences = alteration.TabuList.empty(4), np.array(list(itertools.permutations(range(4))))[:9]
    for sequence in sequences:
        alteration.make_tabu(tabu, sequence)
    assert [alteration.is_tabu(tabu, sequence) for sequence in sequences] == [False] * 2 + [True] * 7


def test_an_adjusted_sequence_has_a_shorter_makespan_and_keeps_the_due_dates_apart():
    shop = Shop.of(tight_day(1, jobs=20))
    space, due, start = (
        workspace(shop, "fifo"),
        initial_sequences.due_dates(shop),
        np.array(initial_sequences.gupta_type(shop)),
    )
    adjusted = adjust(space, start, due, False, never)
    assert timetable_for(space, adjusted).end.max() < timetable_for(space, start).end.max()
    assert due[adjusted].tolist() == sorted(due)
    assert (adjust(space, start, due, True, never) != start).sum() == 2 < (adjusted != start).sum()


def test_more_adjusted_sequences_never_hurt_and_sometimes_help():
    by_r = np.array(
        [
            [solve(tight_day(seed), "lin-liao:lpt-fifo", options={"r": r}).objective for r in (0, 3)]
            for seed in range(12)
        ]
    )
    assert (by_r[:, 1] <= by_r[:, 0]).all()
    assert (by_r[:, 1] < by_r[:, 0]).any()


def test_the_number_of_adjusted_sequences():
    assert [lin_liao.adjusted_sequence_count(jobs) for jobs in (7, 10, 11, 40)] == [3, 3, 4, 12]
    assert lin_liao.adjusted_sequence_count(25, r_share=0.28) == 7


@pytest.mark.parametrize("options", [{"r": -1}, {"r_share": "nan"}, {"r": 1, "r_share": 0.5}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=r"options? r"):
        solve(tight_day(0), "lin-liao:tst-fifo", options=options)


def test_a_day_too_large_for_the_time_limit_still_gets_a_schedule():
    assert solve(generate("lin-liao", 400), "lin-liao:tst-fifo", time_limit=1).status == "feasible"
