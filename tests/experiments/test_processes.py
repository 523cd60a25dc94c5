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

import pytest

import hfs_opt
from hfs_opt import InputError, Notice
from hfs_opt.experiments.design.studies import Case, Entry, Study
from hfs_opt.experiments.running import cluster
from hfs_opt.experiments.running.frames import frame_of
from hfs_opt.experiments.running.packing import pack
from hfs_opt.experiments.running.runner import open_runner
from hfs_opt.experiments.running.store import FILE_NAME
from tests.experiments.toys import document, shop, shortest_first

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

# Has no __main__ guard. Logs each call, and blocks in the one whose number the file `block` holds.
SCRIPT = """
import pathlib, signal, time
from hfs_opt.experiments.design.studies import Case, Entry, Study
from hfs_opt.experiments.running.packing import pack
from hfs_opt.experiments.running.runner import open_runner

signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.

def logged(instance):
    calls = pathlib.Path("calls")
    calls.write_text(calls.read_text() + "x")
    if len(calls.read_text()) == int(pathlib.Path("block").read_text()):
        time.sleep(600)
    end = instance.jobs[0].times["saw"]
    return {"operations": [{"job": "J", "stage": "saw", "machine": "saw-1", "start": 0, "end": end}]}

shops = [{"stages": [{"name": "saw"}], "jobs": [{"name": "J", "times": {"saw": n}}]} for n in range(1, 7)]
study = Study(name="saws", cases=[Case.of(shop, 0) for shop in shops], entries=[Entry("logged", pack(logged))])
with open_runner(pathlib.Path(), 1, None, True) as runner:
    print(sorted(record.objective for record in runner.run("saws", [study]).values()))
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


def test_a_stopped_script_leaves_no_worker_and_goes_on_where_it_was(tmp_path):
    def start(blocking_call):
        (tmp_path / "block").write_text(str(blocking_call))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, **pipes)

    def stop_with(signal_number, blocking_call, finished):
        with start(blocking_call) as script:
            try:
                wait_for(lambda: len(calls.read_text()) == blocking_call and stored(tmp_path / FILE_NAME) == finished)
            finally:
                script.send_signal(signal_number)
            # The worker shares standard error, so this returns only once it is gone too.
            script.communicate(timeout=60)

    calls = tmp_path / "calls"
    calls.touch()
    (tmp_path / "script.py").write_text(SCRIPT)
    stop_with(signal.SIGINT, blocking_call=3, finished=2)
    stop_with(signal.SIGKILL, blocking_call=6, finished=4)
    with start(blocking_call=0) as script:
        out, err = script.communicate(timeout=120)
    assert "2 runs to do, 4 already in the store" in err
    assert json.loads(out) == [1, 2, 3, 4, 5, 6]
    assert len(calls.read_text()) == 8


def test_sigterm_ends_the_command_as_ctrl_c_does_and_leaves_no_child(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import pathlib, subprocess, sys\n"
        "def stuck(instance):\n"
        "    child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(90)'])\n"
        "    pathlib.Path('started').touch()\n"
        "    child.wait()\n"
    )
    command = [sys.executable, "-m", "hfs_opt", "compare", "example:choi", "--methods", "mine.py:stuck"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_for(lambda: (tmp_path / "started").exists() or process.poll() is not None)
        finally:
            process.terminate()
        # The worker and its child share standard error, so this returns only once they are gone too.
        _, err = process.communicate(timeout=60)
    assert process.returncode == 130 and "The finished runs are kept" in err
    assert [path.name for path in (tmp_path / "results").glob("runs.*")] == [FILE_NAME]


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
    assert runs["objective"].tolist() == [1, 4, 10, 20, 35, 56]
    assert [worker.poll() for worker in workers.values()].count(None) == 1


def test_an_address_without_a_scheduler_is_refused(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent, pytest.raises(InputError, match="no Dask scheduler answers"):
        silent.bind(("127.0.0.1", 0))
        hfs_opt.compare(shop(1), shortest_first, cluster=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
