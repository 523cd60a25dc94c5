"""Calendars and timing rules against a walk through every tick."""

import random

import pytest

from hfs_opt import InputError, Instance, solve
from hfs_opt.core import timing
from hfs_opt.core.calendars import AVOID, CONTINUE, NEVER, PAUSE, TickBreak, build_calendars
from hfs_opt.core.shop import Shop


def random_calendar(seed, on_break):
    rng = random.Random(seed)
    starts = [rng.randint(0, 40) for _ in range(rng.randint(1, 4))]
    rules = frozenset(TickBreak(start, start + rng.randint(1, 3), rng.choice([0, 10, 12, 15])) for start in starts)
    off = {
        tick + repeat * rule.every for rule in rules for tick in range(rule.start, rule.end) for repeat in range(100)
    }
    return build_calendars([rules], [on_break], ["machine"], NEVER)[0], [t for t in range(900) if t not in off]


@pytest.mark.parametrize("on_break", [PAUSE, AVOID, CONTINUE])
def test_the_rules_agree_with_counting_ticks(on_break):
    for seed in range(25):
        calendars, working = random_calendar(seed, on_break)
        assert [t for a, b in calendars.shifts_between(0, 50, 300) for t in range(max(a, 50), min(b, 300))] == [
            t for t in working if 50 <= t < 300
        ]
        for moment in range(0, 260, 7):
            later, time = [tick for tick in working if tick >= moment], 1 + moment % 11
            assert timing.working_time(calendars, 0, moment) == len(working) - len(later)
            fitting = [
                t for at, t in enumerate(later[:200]) if on_break != AVOID or later[at + time - 1] == t + time - 1
            ]
            start = timing.fitting_start(calendars, 0, moment, time)
            assert start == fitting[0] if fitting else start >= NEVER
            end = timing.end_time(calendars, 0, later[0], time)
            assert end == (later[time - 1] + 1 if on_break == PAUSE else later[0] + time)
            assert timing.start_to_end_at(calendars, 0, end, time) == later[0]
            assert timing.ready_time(calendars, 0, moment, 0, time, True) == later[time]
            assert timing.setup_start(calendars, 0, later[time], time) == later[0]


def shop_with(breaks, **job):
    jobs = [{"name": name, "times": {"cut": 300, "sew": 500}} | job for name in "AB"]
    return Instance.from_dict({"stages": [{"name": "cut"}, {"name": "sew"}], "jobs": jobs, "breaks": breaks})


NIGHTS = {"from": 960, "to": 1440, "every": 1440}


@pytest.mark.parametrize(
    ("breaks", "job", "makespan"),
    [
        ([NIGHTS, {"from": 10**12 - 5, "to": 10**12}], {}, 1780),
        ([NIGHTS], {"release": 1440 * 10**8}, 1440 * 10**8 + 1780),
        ([NIGHTS, {"from": 0, "to": 1440 * 10**8}], {}, 1440 * 10**8 + 1780),
        ([{"from": 100, "to": 101, "every": every} for every in (9973, 9967, 9949, 9941)], {}, 1301),
    ],
    ids=["a far holiday", "a far release", "a long closure", "periods without a common measure"],
)
def test_repeats_outside_the_schedule_are_not_listed(breaks, job, makespan):
    instance = shop_with(breaks, **job)
    assert len(Shop.of(instance).calendars.shifts) < 200
    assert solve(instance, "search", workers=1, iterations=50).objective == makespan


@pytest.mark.parametrize(
    ("breaks", "message"),
    [
        ([{"from": 9, "to": 5}], r"breaks\[0\]: the break must end after it starts, but runs from 9 to 5"),
        ([{"from": 0, "to": 10, "every": 10}], r"breaks\[0\]: .* the machine never works"),
        ([{"from": 0, "to": 6, "every": 10}, {"from": 5, "to": 10, "every": 10}], "machine 'cut-1': never works"),
        (
            [{"from": 0, "to": 0.000001, "every": 0.000002}],
            "interrupt the work of stage 'cut' more than 5,000,000 times",
        ),
    ],
)
def test_impossible_breaks_are_refused(breaks, message):
    with pytest.raises(InputError, match=message):
        shop_with(breaks)


def test_a_due_date_beyond_any_schedule_is_no_burden():
    jobs = [{"name": "a", "times": {"A": 1.0001}, "due": 10**12}]
    instance = Instance.from_dict({"stages": [{"name": "A"}], "jobs": jobs}).with_objective("makespan+total_tardiness")
    assert solve(instance).objective == 1.0001
