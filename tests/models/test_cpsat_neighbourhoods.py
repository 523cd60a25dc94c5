import numpy as np
import pytest

from hfs_opt import Instance
from hfs_opt.core.run import Run
from hfs_opt.core.shop import Shop
from hfs_opt.core.timetable import Timetable, cost_of
from hfs_opt.models.cpsat import Scope, solve_scope
from hfs_opt.models.cpsat.formulation import formulate
from hfs_opt.models.cpsat.late_jobs import append_jobs
from hfs_opt.solving.checking import certify
from hfs_opt.solving.neighbourhoods import improve_by_neighbourhoods, job_subset, stage_pair, time_window
from tests.enumeration import enumerate_optimum
from tests.models.cpsat_support import any_timetable, cost_when_fixed_to_hint
from tests.shops import ALL_FEATURES, FEATURES, random_shop

KINDS = [time_window, stage_pair, job_subset]


def plain_shop(jobs, setup=None):
    times = np.random.default_rng(0).integers(1, 50, (jobs, 3)).tolist()
    document = Instance.from_matrix(times, machines=[2, 1, 2]).to_dict()
    document["stages"] = [stage | ({"setup": setup} if setup else {}) for stage in document["stages"]]
    return Shop.of(Instance.from_dict(document))


def in_given_order(shop):
    timetable = Timetable.empty(shop)
    append_jobs(shop, timetable, list(range(shop.job_count)))
    return timetable


@pytest.mark.parametrize("seed", range(45))
def test_a_sub_model_holds_its_reference_and_only_valid_schedules(seed):
    features = FEATURES if seed % 2 else ALL_FEATURES - {"hard_windows"}
    shop = Shop.of(random_shop(seed, jobs=6, stages=3, machines=3, features=features))
    reference = any_timetable(shop, seed)
    if reference is None:
        pytest.skip("the shop has no schedule")
    scope = KINDS[seed % 3](shop, reference, 6, np.random.default_rng(seed))
    assert cost_when_fixed_to_hint(formulate(shop, reference, scope=scope)) == cost_of(shop, reference)
    timetable, _ = solve_scope(Run(shop), scope, work=0.02)
    certify(shop, timetable, "the sub-model")
    assert cost_of(shop, timetable) <= cost_of(shop, reference)


@pytest.mark.parametrize("seed", range(8))
def test_a_scope_of_everything_holds_the_optimum(seed):
    instance = random_shop(seed, jobs=3, stages=2, features={"setups", "batches", "keep_order", "objective"})
    shop = Shop.of(instance)
    reference = any_timetable(shop, seed)
    scope = Scope(reference, shop.visits, np.zeros(2, int), reference.start.max(axis=0))
    timetable, exhausted = solve_scope(Run(shop), scope, work=5)
    assert exhausted
    assert shop.objective(cost_of(shop, timetable)) == enumerate_optimum(instance)


def test_it_improves_repeatably_and_leaves_the_bound_alone():
    shop = plain_shop(12)
    runs = [Run(shop, iterations=4, seed=3) for _ in range(2)]
    for run in runs:
        run.offer(in_given_order(shop))
        improve_by_neighbourhoods(run)
    assert runs[0].found.cost < cost_of(shop, in_given_order(shop))
    assert runs[0].found.bound == 0
    assert np.array_equal(runs[0].found.best, runs[1].found.best)


@pytest.mark.parametrize("kind", KINDS)
def test_choices_do_not_grow_with_the_shop(kind):
    shop = plain_shop(300, setup={"between": 5})
    reference = in_given_order(plain_shop(300))
    reference = Timetable(reference.machine, reference.start * 7, reference.start * 7 + shop.shortest)
    certify(shop, reference, "the test")
    pools = formulate(shop, reference, scope=kind(shop, reference, 20, np.random.default_rng(1))).pools
    assert 0 < sum(len(choices.arcs) for choices in pools) < 2_000
