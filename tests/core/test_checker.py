from dataclasses import replace

import pytest

from hfs_opt import Instance, Operation, Schedule, check
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import cost_of, to_schedule, to_timetable
from tests.shops import CASE_NAMES, case


def rules(instance, operations):
    return {violation.rule for violation in check(instance, Schedule(operations)).violations}


@pytest.mark.parametrize("name", CASE_NAMES)
def test_accepts_proven_optima_with_their_objective(name):
    instance, optimum = case(name)
    verdict = check(instance, optimum)
    assert verdict.violations == ()
    assert verdict.objective == optimum["objective"]
    assert verdict.lower_bound <= verdict.objective


@pytest.mark.parametrize("name", CASE_NAMES)
def test_ticks_lose_nothing(name):
    instance, optimum = case(name)
    shop, schedule = Shop.of(instance), Schedule.from_dict(optimum)
    timetable = to_timetable(shop, schedule)
    assert shop.objective(cost_of(shop, timetable)) == optimum["objective"]
    assert check(instance, to_schedule(shop, timetable)).objective == optimum["objective"]


@pytest.mark.parametrize("name", CASE_NAMES)
def test_rejects_damage_to_any_operation(name):
    instance, optimum = case(name)
    operations = Schedule.from_dict(optimum).operations
    for at, hit in enumerate(operations):
        others = operations[:at] + operations[at + 1 :]
        assert "missing" in rules(instance, others)
        assert "duplicate" in rules(instance, (*operations, hit))
        assert "duration" in rules(instance, (*others, hit._replace(end=hit.end + 0.000001)))
        assert "duration" in rules(instance, (*others, hit._replace(end=float("nan"))))
        early = hit._replace(start=-1, end=hit.end - hit.start - 1)
        assert rules(instance, (*others, early)) & {"release", "precedence"}
        for field in ("job", "stage", "machine"):
            assert "unknown" in rules(instance, (*others, hit._replace(**{field: "nobody"})))


def two_jobs(first=None, second=None, windows=(), a=None, b=None):
    """Jobs A and B take 2 at each of the stages X and Y, which have the machines m and n."""
    stages = [
        {"name": "X", "machines": ["m", "n"]} | (first or {}),
        {"name": "Y", "machines": ["m", "n"]} | (second or {}),
    ]
    jobs = [{"name": name, "times": {"X": 2, "Y": 2}} | (extra or {}) for name, extra in (("A", a), ("B", b))]
    return Instance.from_dict({"stages": stages, "jobs": jobs, "windows": list(windows)})


def plan(ax, bx, ay, by, machines="mmmm"):
    slots = zip("ABAB", "XXYY", machines, (ax, bx, ay, by), strict=True)
    return tuple(Operation(job, stage, machine, start, start + 2) for job, stage, machine, start in slots)


OVEN = {"machines": [{"name": "m", "batch": 2}]}
WINDOW = {"from": "X", "to": "Y", "hard": True}


@pytest.mark.parametrize(
    ("rule", "instance", "good", "bad"),
    [
        ("overlap", two_jobs(), plan(0, 2, 4, 6), plan(0, 1.5, 4, 6)),
        ("overlap", two_jobs(), plan(0, 0, 4, 6, "mnmm"), plan(0, 0, 4, 6)),
        ("overlap", two_jobs(OVEN), plan(0, 0, 4, 6), plan(0, 1, 4, 6)),
        ("precedence", two_jobs(), plan(0, 2, 2, 4), plan(0, 2, 1.5, 4)),
        ("release", two_jobs(b={"release": 3}), plan(0, 3, 4, 6), plan(0, 2, 4, 6)),
        ("eligibility", two_jobs(a={"times": {"X": {"n": 2}, "Y": 2}}), plan(0, 2, 4, 6, "nmmm"), plan(0, 2, 4, 6)),
        ("skipped", two_jobs(b={"times": {"X": 2}}), plan(0, 2, 4, 6)[:3], plan(0, 2, 4, 6)),
        ("setup", two_jobs({"setup": {"first": {"A": 1}}}), plan(1, 3, 4, 6), plan(0, 3, 4, 6)),
        ("setup", two_jobs({"setup": {"between": {"A": {"B": 1}}}}), plan(2, 0, 4, 6), plan(0, 2, 4, 6)),
        ("setup", two_jobs(None, {"setup": {"between": 1}}), plan(0, 3, 2, 5), plan(0, 2, 2, 4)),
        ("setup", two_jobs(None, {"setup": {"between": 1, "anticipatory": False}}), plan(0, 3, 2, 6), plan(0, 3, 2, 5)),
        ("family", two_jobs(OVEN | {"batch_by_family": True}), plan(0, 2, 4, 6), plan(0, 0, 4, 6)),
        ("family", two_jobs(OVEN | {"setup": {"first": 1}}), plan(1, 3, 4, 6), plan(1, 1, 4, 6)),
        ("keep_order", two_jobs(None, {"keep_order": True}), plan(0, 0, 6, 4, "mnmm"), plan(0, 1, 6, 4, "mnmm")),
        ("keep_order", two_jobs(None, {"keep_order": True}), plan(0, 2, 4, 4, "mmmn"), plan(0, 2, 5, 4, "mmmn")),
        ("window", two_jobs(windows=[WINDOW | {"limit": 3}]), plan(0, 2, 3, 5), plan(0, 2, 3, 6)),
        ("window", two_jobs(windows=[WINDOW | {"limit": 0, "until": "start"}]), plan(0, 2, 2, 4), plan(0, 2, 2, 5)),
    ],
)
def test_each_rule_draws_its_line_in_the_right_place(rule, instance, good, bad):
    assert rules(instance, good) == set()
    assert rules(instance, bad) == {rule}


def test_a_batch_has_a_capacity_and_lasts_as_long_as_its_longest_job():
    jobs = [{"name": name, "times": {"X": time}} for name, time in (("A", 1), ("B", 3), ("C", 2))]
    instance = Instance.from_dict({"stages": [{"name": "X"} | OVEN], "jobs": jobs})
    a, b, c = (Operation(name, "X", "m", 0, 3) for name in "ABC")
    last = c._replace(start=3, end=5)
    assert rules(instance, (a, b, last)) == set()
    assert rules(instance, (a, b, c)) == {"capacity"}
    assert rules(instance, (a._replace(end=1), b, last)) == {"duration"}


def test_reports_every_fault_with_its_place():
    violations = check(two_jobs(), Schedule(plan(0, 1, 1, 6))).violations
    assert [violation[:4] for violation in violations] == [("precedence", "A", "Y", "m"), ("overlap", "B", "X", "m")]


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ({"term": "makespan"}, 9),
        ({"term": "makespan", "stage": "X"}, 5),
        ({"term": "makespan", "jobs": ["A"]}, 4),
        ({"term": "max_tardiness"}, 2.5),
        ({"term": "total_tardiness"}, 7.5),
        ({"term": "total_tardiness", "due": 3}, 1 + 3 * 6),
        ({"term": "tardy_jobs"}, 3),
        ({"term": "tardy_jobs", "due": 9}, 0),
        ({"term": "total_flow_time"}, 4 + 3 * 8),
        ({"term": "lost_jobs"}, 3),
    ],
)
def test_terms(term, value):
    instance = two_jobs(windows=[{"from": "X", "to": "Y", "limit": 3}], b={"release": 1, "due": 6.5, "weight": 3})
    verdict = check(instance.with_objective([term | {"weight": 0.5}]), Schedule(plan(0, 3, 2, 7)))
    assert (verdict.terms[0].value, verdict.objective) == (value, value / 2)


def test_a_job_that_skips_every_stage_ends_at_its_release():
    instance = two_jobs(b={"times": {}, "release": 50})
    assert check(instance, Schedule(plan(0, 0, 2, 0)[::2])).objective == 50


def test_a_stated_objective_is_not_believed():
    schedule = replace(Schedule(plan(0, 2, 2, 4)), objective=1.0)
    assert check(two_jobs(), schedule).objective == 6
