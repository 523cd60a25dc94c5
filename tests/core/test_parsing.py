import copy
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

from hfs_opt import InputError, Instance, Notice
from hfs_opt.core import limits
from tests.shops import CASE_NAMES, case, random_shop

SHOP = {
    "stages": [{"name": "coat", "machines": 2}, {"name": "cut", "machines": ["slitter", "sheeter"]}],
    "jobs": [{"name": "A", "times": {"coat": 3, "cut": {"slitter": 7}}}, {"name": "B", "times": {"cut": 2}}],
    "windows": [{"from": "coat", "to": "cut", "limit": 45}],
    "objective": [{"term": "makespan"}],
}


def changed(path, value):
    document = node = copy.deepcopy(SHOP)
    *steps, last = [int(step) if step.isdigit() else step for step in path.split("/")]
    for step in steps:
        node = node[step]
    node[last] = value
    return document


def refusal(document):
    with pytest.raises(InputError) as caught:
        Instance.from_dict(document)
    return str(caught.value)


@pytest.mark.parametrize(
    ("path", "value", "place", "cause"),
    [
        ("jobs/0/times/coat", -1, "jobs[0] ('A').times.coat", "must not be negative"),
        ("jobs/0/times/coat", float("nan"), "jobs[0] ('A').times.coat", "finite"),
        ("jobs/0/times/coat", float("inf"), "jobs[0] ('A').times.coat", "finite"),
        ("jobs/0/times/coat", 1e300, "jobs[0] ('A').times.coat", "too large"),
        ("jobs/0/times/coat", 2**63, "jobs[0] ('A').times.coat", "too large"),
        ("jobs/0/times/coat", "3", "jobs[0] ('A').times.coat", "must be a number"),
        ("jobs/0/times/coat", True, "jobs[0] ('A').times.coat", "must be a number"),
        ("jobs/0/times/caot", 1, "jobs[0] ('A').times", "unknown stage 'caot'; the nearest known one is 'coat'"),
        ("jobs/0/times/cut", {"sliter": 1}, "jobs[0] ('A').times.cut", "nearest known one is 'slitter'"),
        ("jobs/0/times/cut", {"slitter": 0}, "jobs[0] ('A').times.cut.slitter", "must be positive"),
        ("jobs/0/times/cut", {}, "jobs[0] ('A').times.cut", "names no machine"),
        ("jobs/1/relase", 1, "jobs[1] ('B')", "unknown key 'relase'; the nearest known one is 'release'"),
        ("jobs/1/release", -2, "jobs[1] ('B').release", "must not be negative"),
        ("jobs/1/name", "A", "jobs[1]", "duplicate name 'A'"),
        ("jobs/1/name", " ", "jobs[1] (' ').name", "must be a name"),
        ("jobs/1/name", "\ud800", "jobs[1] ('\\ud800').name", "not valid Unicode"),
        ("jobs/1", {"name": "B"}, "jobs[1] ('B').times", "required"),
        ("jobs", [], "jobs", "must not be empty"),
        ("jobs", {"A": 1}, "jobs", "must be a list"),
        ("name", "\ud800", "name", "not valid Unicode"),
        ("stages/1/name", "coat", "stages[1]", "duplicate name 'coat'"),
        ("stages/1/machines", ["saw", "saw"], "stages[1] ('cut').machines[1]", "duplicate name 'saw'"),
        ("stages/0/machines", 0, "stages[0] ('coat').machines", "whole number from 1"),
        ("stages/0/machines", 1.5, "stages[0] ('coat').machines", "whole number from 1"),
        ("stages/0/machines", 10**9, "stages", "too many"),
        ("stages/0/keep_order", "yes", "stages[0] ('coat').keep_order", "true or false"),
        ("stages/0/setup", {"between": {"A": {"B": -1}}}, "stages[0] ('coat').setup.between.A.B", "negative"),
        ("windows/0", {"from": "cut", "to": "coat", "limit": 1}, "windows[0]", "runs backwards"),
        ("windows/0/to", "coat", "windows[0]", "runs backwards"),
        ("windows/0/to", "cutt", "windows[0].to", "nearest known one is 'cut'"),
        ("windows/0/until", "middle", "windows[0].until", "'start' or 'end'"),
        ("objective/0/term", "make_span", "objective[0].term", "nearest known one is 'makespan'"),
        ("objective/0/weight", -1, "objective[0].weight", "must not be negative"),
        ("objective/0/jobs", ["AA"], "objective[0].jobs", "unknown job 'AA'"),
        ("objective/0/stage", "Cut", "objective[0].stage", "nearest known one is 'cut'"),
        ("objectives", [], "top level", "nearest known one is 'objective'"),
        ("format", 2, "format", "newer than format 1"),
        ("format", "1", "format", "must be 1"),
    ],
)
def test_a_fault_is_named_with_its_place_and_cause(path, value, place, cause):
    message = refusal(changed(path, value))
    assert message.startswith(f"{place}: ")
    assert cause in message


def test_a_newer_format_is_reported_before_the_keys_it_adds():
    assert "upgrade" in refusal(SHOP | {"format": 2, "calendars": []})


@pytest.mark.parametrize(("jobs", "stages"), [(limits.MAX_JOBS + 1, 1), (1, limits.MAX_STAGES + 1), (2501, 200)])
def test_sizes_beyond_the_limits_are_refused(jobs, stages):
    document = {
        "stages": [{"name": f"S{at}"} for at in range(stages)],
        "jobs": [{"name": f"J{at}", "times": {}} for at in range(jobs)],
    }
    assert "too many: the limit is" in refusal(document)


def test_defaults():
    instance = Instance.from_dict({"stages": [{"name": "cut"}], "jobs": [{"name": 7, "times": {"cut": 0}}]})
    (job,), (stage,), (term,) = instance.jobs, instance.stages, instance.objective
    assert (job.name, job.family, job.release, job.due, job.weight, job.times) == ("7", "7", 0, None, 1, {})
    assert [machine.name for machine in stage.machines] == ["cut-1"]
    assert (term.term, term.weight) == ("makespan", 1)


def test_an_instance_does_not_change():
    document = copy.deepcopy(SHOP)
    instance = Instance.from_dict(document)
    document["jobs"][0]["times"]["cut"]["slitter"] = 99
    assert instance.jobs[0].times["cut"] == {"slitter": 7}
    with pytest.raises(TypeError):
        instance.jobs[0].times["coat"] = 1


@pytest.mark.filterwarnings("ignore::hfs_opt.Notice")
def test_an_instance_survives_its_document_and_a_pickle():
    for instance in [case(name)[0] for name in CASE_NAMES] + [random_shop(seed) for seed in range(50)]:
        assert Instance.from_dict(instance.to_dict()) == instance
        assert pickle.loads(pickle.dumps(instance)) == instance


def test_finer_times_are_rounded_with_a_notice_but_never_to_nothing():
    with pytest.warns(Notice, match="2 number.s. rounded to 6 decimals"):
        instance = Instance.from_matrix([[1.23456789, 1e-9]])
    assert instance.jobs[0].times == {"S1": 1.234568, "S2": 1e-6}


def test_float_noise_is_dropped_without_a_notice():
    with warnings.catch_warnings(action="error"):
        assert Instance.from_matrix([[0.1 + 0.2]]).jobs[0].times == {"S1": 0.3}


def test_a_misspelt_family_in_a_setup_table_gets_a_notice():
    with pytest.warns(Notice, match="'a', which no job has"):
        Instance.from_dict(changed("stages/1/setup", {"between": {"a": {"B": 5}}}))


@pytest.mark.parametrize("kind", [list, np.array, pd.DataFrame])
def test_a_matrix_has_a_row_per_job(kind):
    instance = Instance.from_matrix(kind([[1, 2], [3, 4], [5, 6]]), machines=[2, 3])
    assert [len(stage.machines) for stage in instance.stages] == [2, 3]
    assert (instance.jobs[2].name, instance.jobs[2].times) == ("J3", {"S1": 5, "S2": 6})


def test_a_ragged_matrix_is_refused():
    with pytest.raises(InputError, match=r"times\[1\]: has 1 times, but there are 2 stages"):
        Instance.from_matrix([[1, 2], [3]])


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("0.5*makespan + tardy_jobs", [("makespan", 0.5), ("tardy_jobs", 1)]),
        ("1e+3*lost_jobs+1e-2*makespan", [("lost_jobs", 1000), ("makespan", 0.01)]),
    ],
)
def test_an_objective_can_be_written_as_a_sum(text, terms):
    objective = Instance.from_dict(SHOP).with_objective(text).objective
    assert [(term.term, term.weight) for term in objective] == terms


@pytest.mark.parametrize(
    ("text", "cause"),
    [("tardy", "nearest known one is 'tardy_jobs'"), ("-1*makespan", "not negative"), ("makespan+", "cannot read")],
)
def test_a_bad_sum_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_dict(SHOP).with_objective(text)
