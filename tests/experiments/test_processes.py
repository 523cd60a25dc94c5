"""The runner on real processes: local workers, signals, and a Dask cluster on loopback."""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

import hfs_opt
from hfs_opt import InputError, Notice
from hfs_opt.experiments.design.studies import Case, Entry, Study
from hfs_opt.experiments.running import cluster
from hfs_opt.experiments.running.frames import frame_of
from hfs_opt.experiments.running.functions import pack
from hfs_opt.experiments.running.runner import open_runner
from hfs_opt.experiments.running.store import FILE_NAME
from tests.experiments.toys import document, shop, shortest_first

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

# Shortest first, the total flow time of jobs 1 to n.
FLOW_TIMES = [n * (n + 1) * (n + 2) / 6 for n in range(1, 7)]

# Logs each call. While the gate is shut, the fourth call blocks.
SCRIPT = """
import os, pathlib, signal, time
import hfs_opt
from tests.experiments.toys import shop, shortest_first

signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.

def logged(instance):
    with open("calls", "a") as calls:
        print(os.getpid(), file=calls)
    while os.path.exists("gate") and len(pathlib.Path("calls").read_text().split()) > 3:
        time.sleep(0.01)
    return shortest_first(instance)

shops = [shop(*range(1, n + 1)) for n in range(1, 7)]
print(hfs_opt.compare(shops, logged, out=".", workers=1, proof_time=0).runs["objective"].tolist())
"""


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_run_that_kills_its_worker_becomes_a_row_and_harms_no_other():
    def fatal(instance):
        print("What a method prints must not reach the pipe.", flush=True)
        return os._exit(7) if len(instance.jobs) == 2 else shortest_first(instance)

    cases = [Case.of(document(range(1, n + 1)), 0) for n in (1, 2, 3)]
    study = Study(name="saws", cases=cases, entries=[Entry("fine", pack(shortest_first)), Entry("fatal", pack(fatal))])
    with open_runner(None, 2, None, False) as runner, pytest.warns(Notice, match="a worker died"):
        runs = frame_of(study, runner.run("saws", [study]))
    assert runs["objective"].fillna(-1).tolist() == [1, 1, 4, -1, 10, 10]
    assert runs["reason"].dropna().tolist() == ["the worker died (exit status 7)"]


@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_script_leaves_no_worker_and_goes_on_where_it_was(tmp_path, stop):
    def start():
        root = {"PYTHONPATH": str(Path(__file__).parents[2])}
        return subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, env=os.environ | root, **pipes)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    calls, gate = tmp_path / "calls", tmp_path / "gate"
    (tmp_path / "script.py").write_text(SCRIPT)
    gate.touch()
    with start() as first:
        try:
            wait_for(
                lambda: calls.exists() and len(calls.read_text().split()) == 4 and stored(tmp_path / FILE_NAME) == 3
            )
        finally:
            first.send_signal(getattr(signal, stop))
        # The worker shares standard error, so this returns only once it is gone too.
        first.communicate(timeout=60)
    gate.unlink()
    with start() as second:
        out, err = second.communicate(timeout=120)
    assert "3 runs to do, 3 already in the store" in err
    assert json.loads(out) == FLOW_TIMES
    assert len(calls.read_text().split()) == 7


def stored(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("SELECT count(*) FROM runs").fetchone()[0]


@pytest.fixture
def dask_cluster(tmp_path):
    """The address of a scheduler, and its two workers by process id."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
    ) as local:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address, "--host", "127.0.0.1"]
        flags = ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--local-directory", str(tmp_path)]
        workers = [subprocess.Popen(command + flags, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_for(lambda: len(local.scheduler.workers) == 2)
            yield local.scheduler_address, {worker.pid: worker for worker in workers}
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_finishes_although_a_worker_is_killed_midway(dask_cluster, tmp_path):
    address, workers = dask_cluster
    marker = str(tmp_path / "victim")

    def stuck_once(instance):
        if len(instance.jobs) == 3 and not os.path.islink(marker):
            os.symlink(str(os.getpid()), marker)
            time.sleep(600)
        return shortest_first(instance)

    def kill_the_stuck_worker():
        wait_for(lambda: os.path.islink(marker))
        workers[int(os.readlink(marker))].kill()

    with ThreadPoolExecutor(1) as thread:
        killing = thread.submit(kill_the_stuck_worker)
        shops = [shop(*range(1, n + 1)) for n in range(1, 7)]
        runs = hfs_opt.compare(shops, stuck_once, cluster=address, proof_time=0).runs
        killing.result()
    assert runs["objective"].tolist() == FLOW_TIMES
    assert [worker.poll() for worker in workers.values()].count(None) == 1


def test_an_address_without_a_scheduler_is_refused(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent, pytest.raises(InputError, match="no Dask scheduler answers"):
        silent.bind(("127.0.0.1", 0))
        hfs_opt.compare(shop(1), shortest_first, cluster=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
