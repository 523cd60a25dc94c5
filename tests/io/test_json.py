import json
from pathlib import Path

import pytest

import hfs_opt
from hfs_opt import InputError
from hfs_opt.io.examples import example_names
from tests.shops import CASES, random_shop

FROZEN = Path(__file__).parents[1] / "frozen"
SHOP = '{"stages": [{"name": "cut"}], "jobs": [{"name": "A", "times": {"cut": 3}}]}'


def refusal(tmp_path, text, reader=hfs_opt.read):
    (tmp_path / "shop.json").write_text(text)
    with pytest.raises(InputError) as caught:
        reader(tmp_path / "shop.json")
    assert str(caught.value).startswith(f"{tmp_path / 'shop.json'}: ")
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SHOP.replace('"cut": 3', '"cut": 3, "cut": 4'), "duplicate key 'cut' in the object that begins {\"cut\": 3"),
        (SHOP.replace("3", "NaN"), "jobs[0] ('A').times.cut: must be a finite number"),
        (SHOP.replace("3", "1e999"), "jobs[0] ('A').times.cut: must be a finite number"),
        (SHOP.replace("3", "9" * 5000), "jobs[0] ('A').times.cut: "),
        (SHOP.replace("3", "9" * 90), "too large"),
        (SHOP.replace("3", "3,"), "no comma before a closing bracket"),
        (SHOP.replace("3", "3 // minutes\n"), "line 1, column 73: JSON allows no comments"),
        (SHOP.replace('"', "'"), "line 1, column 2: not valid JSON"),
        (SHOP + SHOP, "more text follows"),
        ("[" * 100_000, "nested"),
        ("[1, 2]", "top level: must be an object"),
        ("hello", "this is not JSON"),
        ('{"operations": []}', "holds a schedule"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_json_is_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


def test_a_file_that_is_cut_off_anywhere_says_so(tmp_path):
    text = SHOP.replace("3", '3.5}, "due": null, "family": "\\u00e9", "x": {"y": true')
    for length in range(1, len(text)):
        assert "cut off" in refusal(tmp_path, text[:length])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SHOP, "holds an instance"),
        ("{}", "operations: is required"),
        ('{"format": 2, "operations": []}', "newer"),
        ('{"operations": [{"job": "A", "stage": "a", "machine": "m", "start": NaN, "end": 1}]}', "operations[0].start"),
    ],
)
def test_a_bad_schedule_is_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text, hfs_opt.read_schedule)


@pytest.mark.filterwarnings("ignore::hfs_opt.Notice")
def test_an_instance_is_written_without_loss(tmp_path):
    for seed in range(20):
        hfs_opt.write(random_shop(seed), tmp_path / "shop.JSON")
        assert hfs_opt.read(tmp_path / "shop.JSON") == random_shop(seed)


def test_a_schedule_is_written_without_loss(tmp_path):
    schedule = hfs_opt.read_schedule(CASES / "everything-1.optimal.json")
    hfs_opt.write(schedule, tmp_path / "plan.json")
    assert hfs_opt.read_schedule(tmp_path / "plan.json") == schedule


def test_json_is_known_by_its_content_too(tmp_path):
    (tmp_path / "shop.txt").write_text(SHOP, encoding="utf-16")
    assert hfs_opt.read(tmp_path / "shop.txt").jobs[0].times == {"cut": 3}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", example_names())
def test_every_example_reads_without_a_notice(name):
    assert hfs_opt.read(f"example:{name}").jobs


def test_format_1_files_keep_opening():
    """The files in tests/frozen stand for those that users keep. Never edit them to make this pass."""
    instance = hfs_opt.read(FROZEN / "instance-1.json")
    verdict = hfs_opt.check(instance, hfs_opt.read_schedule(FROZEN / "result-1.json"))
    frozen = json.loads((FROZEN / "result-1.json").read_text(encoding="utf-8"))
    assert (verdict.objective, verdict.to_dict()["terms"]) == (frozen["objective"], frozen["terms"])


def test_a_result_keeps_the_fields_of_format_1():
    frozen = json.loads((FROZEN / "result-1.json").read_text(encoding="utf-8"))
    written = hfs_opt.solve(hfs_opt.read(FROZEN / "instance-1.json"), "cpsat", time_limit=60, workers=1).to_dict()
    assert written["objective"] == frozen["objective"]
    assert written.keys() >= frozen.keys()
    for part in ("terms", "operations"):
        assert written[part][0].keys() >= frozen[part][0].keys()


def test_too_many_jobs_are_counted_without_parsing_them(tmp_path):
    jobs = '{"name": "A", "times": {"a": 1}}, ' * 70_000
    (tmp_path / "shop.json").write_text(f'{{"stages": [{{"name": "a"}}], "jobs": [{jobs} this is no JSON')
    with pytest.raises(InputError, match="70,000 jobs are too many"):
        hfs_opt.read(tmp_path / "shop.json")
