"""Runs the manual as a reader would: each page from top to bottom, in an empty folder."""

import re
import shlex
from pathlib import Path

import pytest
import typer

import hfs_opt
from hfs_opt.cli.app import app
from tests.commands import hfs_opt_command

ROOT = Path(__file__).parents[1]
RUN_PAGES = [
    "README.md",
    "docs/tutorial.md",
    "docs/formats.md",
    "docs/commands.md",
    "docs/library.md",
    "docs/experiments.md",
    "docs/charts.md",
]
BLOCK = re.compile(r'^```(?P<language>\w+)(?: title="(?P<file>[^"]+)")?\n(?P<body>.*?)^```', re.MULTILINE | re.DOTALL)


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::hfs_opt.Notice")
@pytest.mark.parametrize("page", RUN_PAGES)
def test_the_commands_and_code_of_a_page_work(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, steps = {}, 0
    for block in BLOCK.finditer(read(page)):
        if block["file"]:
            Path(block["file"]).write_text(block["body"], encoding="utf-8")
        elif block["language"] == "python":
            exec(compile(block["body"], page, "exec"), names)
            steps += 1
        elif block["language"] in ("sh", "bash"):
            for line in re.findall(r"^hfs-opt (.*)", block["body"].replace("\\\n", " "), re.MULTILINE):
                status, _, err = hfs_opt_command(*shlex.split(line, comments=True))
                assert status == 0, f"hfs-opt {line}\n{err}"
                steps += 1
    assert steps


def test_every_link_leads_somewhere():
    broken = [
        f"{page.name}: {target}"
        for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
        for target in re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", read(page))
        if not (page.parent / target).exists()
    ]
    assert not broken


def test_every_flag_is_in_the_manual():
    manual = "".join(map(read, (ROOT / "docs").glob("*.md")))
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for each in command.params for flag in each.opts if flag.startswith("--")}
    assert len(flags) > 20
    assert {flag for flag in flags if flag not in manual} == set()


def test_every_public_name_is_in_the_manual():
    assert [name for name in hfs_opt.__all__ if f"`{name}" not in read("docs/library.md")] == []
