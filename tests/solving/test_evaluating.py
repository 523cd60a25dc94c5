import pytest

from hfs_opt import InputError, Instance, check, evaluate
from tests.shops import CASE_NAMES, case

SHOP = Instance.from_matrix([[5, 2], [1, 3], [2, 4]], machines=[2, 1])


def test_later_stages_take_the_jobs_as_they_arrive():
    schedule = evaluate(SHOP, ["J1", "J2", "J3"])
    assert [(o.job, o.machine, o.start, o.end) for o in schedule] == [
        ("J1", "S1-1", 0, 5),
        ("J1", "S2-1", 8, 10),
        ("J2", "S1-2", 0, 1),
        ("J2", "S2-1", 1, 4),
        ("J3", "S1-2", 1, 3),
        ("J3", "S2-1", 4, 8),
    ]
    assert schedule.objective == 10


@pytest.mark.parametrize("name", CASE_NAMES)
def test_any_shop_has_a_schedule_for_an_order(name):
    instance, optimum = case(name)
    schedule = evaluate(instance, [job.name for job in reversed(instance.jobs)])
    assert check(instance, schedule).objective == schedule.objective >= optimum["objective"]


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (["J1", "J2", "j3"], r"order\[2\]: unknown job 'j3'; the nearest known one is 'J3'"),
        (["J1", "J2", "J1"], r"order\[2\]: job 'J1' is listed twice"),
        (["J1", "J3"], "lacks 1 job.*'J2'"),
    ],
)
def test_a_bad_order_is_named(order, message):
    with pytest.raises(InputError, match=message):
        evaluate(SHOP, order)
