"""The vector decoders against the plain one."""

from dataclasses import replace

import numpy as np
import pytest

from hfs_opt.core.shop import NONE, Shop
from hfs_opt.core.timetable import cost_of, ends_in_range, keeps_hard_windows, to_schedule
from hfs_opt.core.verdict import judge
from hfs_opt.heuristics.decoding import decoders
from hfs_opt.heuristics.decoding.encoding import Dispatching
from hfs_opt.heuristics.lanes.numba_type import LANES
from hfs_opt.heuristics.random_numbers import new_rng
from hfs_opt.heuristics.search.annealers import OrderAnnealer
from hfs_opt.heuristics.search.neighbours import COST, make_move
from hfs_opt.heuristics.search.spaces import OrderSpace, has_mirror_image
from tests.shops import ALL_FEATURES, identical_shop, random_shop


def scored_neighbours(space, seed, overriding):
    """The cost in some lanes of a step in the middle of a hot walk, each with its exact timetable."""
    annealer = OrderAnnealer(space, np.random.default_rng(seed).permutation(space.jobs), new_rng(seed), overriding)
    walk = annealer._walk = annealer._walk._replace(mix=annealer._walk.mix._replace(blocks=0.3, family_runs=0.3))
    annealer.state["temperature"] = 1e12
    annealer.walk(60)
    annealer.state["energy"], annealer.state["temperature"] = -1e30, 0  # Nothing is accepted from here on.
    annealer.walk(3)
    for lane in range(0, LANES, 5):
        order, table = annealer._order.copy(), walk.overrides.table.copy()
        make_move(walk.near.moves, walk.overrides.trials, lane, order, table)
        yield walk.near.scores[COST, lane], space.timetable(order, table)


def cost_of_free_jobs(space, timetable):
    """The lanes leave out the jobs whose place frozen work fixes."""
    total = 0
    for term in space.shop.terms:
        free = np.isin(term.jobs, space.jobs)
        if free.any():
            weights = tuple(np.array(term.weights)[free].tolist())
            narrowed = term._replace(jobs=term.jobs[free], due=term.due[free], weights=weights)
            total += cost_of(replace(space.shop, terms=(narrowed,)), timetable)
    return total


def assert_same_as_plain(instance, decoder, seed, overriding=False, mirrored=False):
    """Returns how many lanes could be compared."""
    shop = Shop.of(instance)
    space, compared = (
        OrderSpace(shop, decoder, shop.horizon, mirrored).under(
            Dispatching(seed % 5 // 3 * 4, seed % 4, seed % 3 * 3)
            if decoder.machines == decoders.Machines.NAMED
            else Dispatching()
        ),
        0,
    )
    # The plain decoder counts the places that frozen work has filled more cautiously.
    if len(space.jobs) < 2 or any(waiting.enters != NONE for waiting in shop.waiting):
        return 0
    for cost, timetable in scored_neighbours(space, seed, overriding):
        if ends_in_range(shop, timetable) and timetable.end.max() <= shop.horizon:
            if keeps_hard_windows(shop, timetable):
                expected = cost_of_free_jobs(space, timetable) if shop.frozen.any() else cost_of(shop, timetable)
                assert cost == expected, seed
                assert judge(instance, to_schedule(shop, timetable)), seed
                compared += 1
            else:
                assert cost == np.inf or shop.frozen.any(), seed
    return compared


SIZES = [2, 3, 4, 5, 8, 13, 31, 32, 33, 40, 50, 64, 65, 70, 130, 257, 800]


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("overriding", [False, True])
def test_identical_machines(overriding, mirrored):
    for seed, jobs in enumerate(SIZES):
        assert assert_same_as_plain(identical_shop(seed, jobs), decoders.IDENTICAL, seed, overriding, mirrored)


@pytest.mark.parametrize(
    ("kind", "decoder"), [("line", decoders.LINE), ("blocking", decoders.BLOCKING), ("no-wait", decoders.NO_WAIT)]
)
def test_job_by_job_on_identical_machines(kind, decoder):
    for seed, jobs in enumerate(SIZES):
        for varied in (False, True):
            instance = identical_shop(seed, jobs, kind, varied)
            shop = Shop.of(instance)
            assert decoders.decoder_for(shop) is decoder
            for mirrored in {False, has_mirror_image(shop, decoder)}:
                assert assert_same_as_plain(instance, decoder, seed, mirrored=mirrored)


@pytest.mark.parametrize("overriding", [False, True])
@pytest.mark.parametrize(
    ("decoder", "left_out"),
    [(decoders.STAGE_BY_STAGE, {"soft_windows", "hard_windows", "buffers"}), (decoders.JOB_BY_JOB, set())],
    ids=["stage by stage", "job by job"],
)
def test_any_machines(decoder, left_out, overriding):
    compared = 0
    for seed in range(200):
        instance = random_shop(seed, 2 + seed % 37, 1 + seed % 4, 4, ALL_FEATURES - {"batches"} - left_out)
        if decoder.fits(Shop.of(instance)):
            compared += assert_same_as_plain(instance, decoder, seed, overriding)
    assert compared > 500


@pytest.mark.parametrize(
    ("kind", "objective"),
    [("plain", "makespan"), ("plain", "total_flow_time"), ("blocking", "makespan"), ("no-wait", "makespan")],
)
@pytest.mark.parametrize(("jobs", "scale"), [(20, 10**4), (20, 10**10), (1500, 10**4), (1500, 10**8)])
def test_large_times_are_rounded_up_a_little_and_never_overflow(jobs, scale, kind, objective):
    instance = identical_shop(3, jobs, kind, scale=scale).with_objective(objective)
    shop = Shop.of(instance)
    space = OrderSpace(shop, decoders.decoder_for(shop), shop.horizon)
    assert space.step > 1
    for cost, timetable in scored_neighbours(space, 0, overriding=kind == "plain"):
        assert 0.98 * cost <= cost_of(shop, timetable) <= cost * 1.001
    assert judge(instance, to_schedule(shop, timetable))
