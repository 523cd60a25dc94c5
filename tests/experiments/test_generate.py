import json

import pytest

import hfs_opt
from hfs_opt.cli.app import run
from hfs_opt.experiments.design.draws import Draws, derive_seed
from hfs_opt.experiments.design.generator import Factor, Generator
from hfs_opt.solving.methods import PAPERS


def test_draws_never_change():
    # Python's Mersenne Twister starts 0.844, 0.758, 0.421, 0.259, 0.511, 0.405 for seed 0.
    draws = Draws(0)
    assert (draws.integer(1, 100), draws.real(0, 10), draws.choice("abcde")) == (85, 7.58, "c")
    assert draws.shuffled("xyz") == ["x", "z", "y"]
    # The first six bytes of the SHA-256 of "[]".
    assert derive_seed() == 0x4F53CDA18C2B


def test_a_smaller_grid_is_a_subset_and_alike_cases_share_their_draws():
    generator = Generator(
        lambda draws, jobs, weight: {"x": draws.real(0, 1, 6)}, [Factor("jobs", 1, ""), Factor("weight", 1, "")]
    )
    full = generator.grid(0, 3, alike=["weight"], jobs=[1, 2], weight=[1, 2])
    assert len(full) == 12 and len({case.document for case in full}) == 6
    assert all(case in full for case in generator.grid(0, 1, alike=["weight"], jobs=[2], weight=[2]))


@pytest.mark.parametrize("paper", PAPERS)
def test_the_seed_decides_the_instance(paper):
    first, again, other = (hfs_opt.generate(paper, jobs=8, seed=seed) for seed in (1, 1, 2))
    assert len(first.jobs) == 8
    assert first == again and first.jobs != other.jobs


@pytest.mark.parametrize(
    ("default", "given", "value"),
    [(1, "3", 3), (1, 3.0, 3), (0.5, "0.25", 0.25), (False, "yes", True), ("a", "b", "b")],
)
def test_factors_take_text_from_a_command_line(default, given, value):
    read = Factor("factor", default, "").read(given)
    assert read == value and type(read) is type(value)


@pytest.mark.parametrize("given", ["x", 2.5, -1, "nan", 10**400, None])
def test_factors_refuse_what_does_not_fit(given):
    with pytest.raises(hfs_opt.InputError, match="size: must be a whole number from 0 to 9, not"):
        Factor("size", 1, "", most=9).read(given)


def test_the_command_takes_a_papers_factors_as_flags(tmp_path, capsys):
    path = tmp_path / "shop.json"
    assert run(["generate", "choi", "--stages", "3", "--jobs", "6", "--seed", "4", "--out", str(path)]) == 0
    assert hfs_opt.read(path) == hfs_opt.generate("choi", jobs=6, seed=4, stages=3)
    assert run(["generate", "choi", "--stages=2"]) == 0
    assert len(json.loads(capsys.readouterr().out)["stages"]) == 2
    assert run(["generate", "choi", "--factors"]) == 0
    assert "--stages" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["choy"], "the nearest known one is 'choi'"),
        (["choi", "--stagse", "3"], "the nearest known one is 'stages'"),
        (["choi", "--jobs", "0"], "jobs: must be a whole number"),
        (["choi", "--stages"], "stages: must be a whole number"),
        (["choi", "7"], "unexpected '7'"),
    ],
)
def test_the_command_explains_mistakes(words, complaint, capsys):
    assert run(["generate", *words]) == 2
    assert complaint in capsys.readouterr().err
