import tomllib
from pathlib import Path

import hfs_opt

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def test_every_package_is_listed_for_the_wheel():
    setuptools = PROJECT["tool"]["setuptools"]
    found = {
        ".".join([package, *source.parent.relative_to(ROOT / folder).parts])
        for package, folder in setuptools["package-dir"].items()
        for source in (ROOT / folder).rglob("*.py")
    }
    assert found == set(setuptools["packages"])


def test_the_version_is_stated_alike():
    assert hfs_opt.__version__ == PROJECT["project"]["version"]


def test_every_public_name_loads():
    assert [getattr(hfs_opt, name).__name__ for name in hfs_opt.__all__] == hfs_opt.__all__
