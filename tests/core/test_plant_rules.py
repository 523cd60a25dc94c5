"""The rules of a plant in the instance and the checker."""

import pytest

from hfs_opt import InputError, Instance, Schedule, check, solve
from tests.shops import ALL_FEATURES, PLANT_CASE_NAMES, case, random_shop


@pytest.mark.parametrize("name", PLANT_CASE_NAMES)
def test_the_proven_schedules_pass(name):
    instance, optimum = case(name)
    assert check(instance, optimum).objective == optimum["objective"]


def _with_stages(document, **changes):
    return document | {"stages": [stage | changes for stage in document["stages"]]}


DAMAGE = {
    "break": lambda shop, last: (
        shop | {"breaks": [*shop.get("breaks", []), {"from": last.start, "to": last.start + 1}]}
    ),
    "duration": lambda shop, last: (
        _with_stages(shop, on_break="pause")
        | {"breaks": [*shop.get("breaks", []), {"from": last.start + 0.25, "to": last.start + 0.5}]}
    ),
    "transport": lambda shop, last: _with_stages(shop, transport=last.end),
    "now": lambda shop, last: shop | {"now": last.start + 1},
    "frozen": lambda shop, last: shop | {"frozen": [{**_first_of(shop), "start": last.end, "end": last.end + 1}]},
}


def _first_of(shop):
    stage = shop["stages"][0]
    machine = f"{stage['name']}-1" if isinstance(stage["machines"], int) else stage["machines"][0]
    job = next(job for job in shop["jobs"] if stage["name"] in job["times"])
    return {
        "job": job["name"],
        "stage": stage["name"],
        "machine": machine["name"] if isinstance(machine, dict) else machine,
    }


@pytest.mark.parametrize("rule", DAMAGE)
@pytest.mark.parametrize("name", PLANT_CASE_NAMES)
def test_a_stricter_plant_rejects_them(name, rule):
    instance, optimum = case(name)
    schedule = Schedule.from_dict(optimum)
    stricter = Instance.from_dict(
        DAMAGE[rule](instance.to_dict(), max(schedule, key=lambda operation: operation.start))
    )
    assert rule in {violation.rule for violation in check(stricter, schedule).violations}


@pytest.mark.parametrize("name", PLANT_CASE_NAMES)
def test_no_move_of_one_operation_beats_a_proven_optimum(name):
    instance, optimum = case(name)
    operations, rejected = Schedule.from_dict(optimum).operations, 0
    for at, operation in enumerate(operations):
        for earlier, shorter in ((1, 0), (3, 0), (0, 1), (-2, 0)):
            moved = operation._replace(start=operation.start - earlier, end=operation.end - earlier - shorter)
            verdict = check(instance, Schedule((*operations[:at], moved, *operations[at + 1 :])))
            assert not verdict or (not shorter and verdict.objective >= optimum["objective"])
            rejected += not verdict
    assert rejected > 2 * len(operations)


def line(cut=(), sew=(), **shop):
    jobs = [{"name": name, "times": {"cut": 2, "sew": 5}} for name in "ABC"]
    return Instance.from_dict(
        {"stages": [{"name": "cut", **dict(cut)}, {"name": "sew", **dict(sew)}], "jobs": jobs} | shop
    )


def schedule(cuts, sews=(2, 7, 12)):
    times = [(job, "cut", start, 2) for job, start in zip("ABC", cuts, strict=True)]
    times += [(job, "sew", start, 5) for job, start in zip("ABC", sews, strict=True)]
    return Schedule([(job, stage, f"{stage}-1", start, start + time) for job, stage, start, time in times])


def faults(instance, plan):
    return [(violation.rule, violation.job) for violation in check(instance, plan).violations]


def frozen(*operations):
    return [dict(zip(("job", "stage", "machine", "start", "end"), operation, strict=True)) for operation in operations]


def test_a_blocked_machine_takes_no_job_and_a_place_frees_it():
    assert faults(line({"buffer": 0}), schedule((0, 2, 7))) == []
    assert faults(line({"buffer": 0}), schedule((0, 2, 6))) == [("buffer", "B")]
    assert faults(line({"buffer": 1}), schedule((0, 2, 4))) == []
    assert faults(line({"buffer": 1}), schedule((0, 2, 4), (5, 10, 15))) == [("buffer", "B")]


def test_a_place_is_handed_over_at_one_instant():
    assert faults(line({"buffer": 1}), schedule((0, 2, 4), (4, 9, 14))) == []


def test_a_blocked_machine_does_not_set_up_and_transport_frees_it_early():
    cut = {"buffer": 0, "setup": {"between": 1}}
    assert faults(line(cut), schedule((0, 3, 7))) == [("buffer", "B")]
    assert faults(line(cut | {"transport": 1}), schedule((0, 3, 8), (3, 8, 13))) == []


def test_a_setup_pauses_even_where_work_may_not():
    cut = {"setup": {"between": 2}, "on_break": "avoid", "breaks": [{"from": 3, "to": 6}]}
    assert faults(line(cut), schedule((0, 7, 11), (2, 9, 14))) == []
    assert faults(line(cut), schedule((0, 6, 11), (2, 9, 14))) == [("setup", "B")]


@pytest.mark.parametrize(("on_break", "found"), [("pause", "duration"), ("avoid", "break"), ("continue", None)])
def test_work_that_runs_through_a_break(on_break, found):
    instance = line(sew={"on_break": on_break, "breaks": [{"from": 14, "to": 15}]})
    assert faults(instance, schedule((0, 2, 4))) == ([(found, "C")] if found else [])


def test_frozen_operations_may_contradict_each_other_but_bind_the_rest():
    facts = frozen(("A", "cut", "cut-1", 0, 2), ("B", "cut", "cut-1", 1, 3))
    instance = line({"buffer": 1, "setup": {"between": 1}}, frozen=facts, now=2)
    assert faults(instance, schedule((0, 1, 4))) == []
    assert faults(instance, schedule((0, 1, 3))) == [("setup", "C")]


def test_an_open_operation_cannot_go_before_a_frozen_one():
    assert faults(line(frozen=frozen(("C", "cut", "cut-1", 4, 6))), schedule((0, 2, 4))) == [
        ("overlap", "A"),
        ("overlap", "B"),
    ]


def test_a_hard_window_that_the_facts_broke_loses_no_job():
    facts = frozen(("A", "cut", "cut-1", 0, 2), ("A", "sew", "sew-1", 9, 14))
    windows = [{"from": "cut", "to": "sew", "limit": 0, "until": "start", "hard": True}]
    result = solve(line(frozen=facts, windows=windows, objective=[{"term": "lost_jobs"}]), workers=1)
    assert (result.status, result.objective) == ("optimal", 0)


def test_messages_show_dates():
    instance = line(clock={"origin": "2026-03-02 06:00", "unit": "hours"}, now=1)
    (violation,) = check(instance, schedule((0, 2, 4))).violations
    assert violation.message == "starts at 2026-03-02 06:00, but it is not frozen, and now is 2026-03-02 07:00"


@pytest.mark.parametrize(
    ("shop", "message"),
    [
        ({"frozen": frozen(("A", "cut", "cut-2", 0, 2))}, r"frozen\[0\].machine: unknown machine 'cut-2'"),
        ({"frozen": frozen(("D", "cut", "cut-1", 0, 2))}, r"frozen\[0\].job: unknown job 'D'"),
        ({"frozen": frozen(("A", "cut", "cut-1", 3, 2))}, "ends at 2, before it starts at 3"),
        ({"frozen": frozen(("A", "sew", "sew-1", 0, 2))}, "frozen at stage 'sew', but still open at 'cut'"),
        ({"frozen": frozen(*[("A", "cut", "cut-1", 0, 2)] * 2)}, r"frozen\[1\]: job 'A' is already frozen"),
        ({"cut": {"buffer": 0.5}}, r"stages\[0\] \('cut'\).buffer: must be a whole number"),
        ({"cut": {"on_break": "stop"}}, "on_break: must be 'pause', 'avoid' or 'continue'"),
        ({"clock": {"origin": "Monday", "unit": "hours"}}, "clock.origin: must be a date"),
        ({"clock": {"origin": "2026-03-02T06:00+01:00", "unit": "hours"}}, "without a time zone"),
    ],
)
def test_bad_input_is_named(shop, message):
    with pytest.raises(InputError, match=message):
        line(**shop)


def test_a_document_keeps_every_rule():
    for seed in range(40):
        document = random_shop(seed, 4, 3, features=ALL_FEATURES).to_dict()
        document["clock"], document["jobs"][0]["notes"] = (
            {"unit": "days", "origin": "2026-03-02 06:00"},
            {"Client": "X"},
        )
        assert Instance.from_dict(document).to_dict() == document


def test_a_setup_of_zeros_lets_families_share_a_batch():
    stages = [{"name": "oven", "machines": [{"name": "big", "batch": 2}], "setup": {"between": {"a": {"b": 0}}}}]
    instance = Instance.from_dict({"stages": stages, "jobs": [{"name": name, "times": {"oven": 5}} for name in "ab"]})
    for method in ("search", "cpsat", "milp", "chamnanlor:mhfs"):
        options = {"warm_start": False} if method in ("cpsat", "milp") else None
        assert solve(instance, method, workers=1, options=options).objective == 5
