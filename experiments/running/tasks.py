"""A worker's unit of work: one instance, and the methods still to run on it."""

import inspect
import json
import pickle
import random
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import hfs_opt
from hfs_opt.core.description import Job
from hfs_opt.core.errors import InputError, UnsupportedError
from hfs_opt.core.instance import Instance
from hfs_opt.core.result import Progress, Result
from hfs_opt.core.run import Run
from hfs_opt.core.schedule import Operation, Schedule
from hfs_opt.core.shop import Shop
from hfs_opt.experiments.design.studies import Entry, OrderDecoder, PackedFunction, Places
from hfs_opt.experiments.running.crashes import describe_crash
from hfs_opt.experiments.running.machine import hardware
from hfs_opt.experiments.running.records import FAILED, UNSUPPORTED, Key, Record
from hfs_opt.solving.checking import as_schedule
from hfs_opt.solving.methods import find_method

_WARM_UP_SECONDS = 1
_warm_methods: set[str] = set()


@dataclass(frozen=True)
class Task:
    document: str
    entries: Mapping[Key, Entry]
    proof: Key | None
    facts: Mapping[str, Callable[[Instance], float]]
    measures: Mapping[str, Callable[[Instance, Result], float]]
    is_retry: bool = False

    def apart(self, is_retry: bool = False) -> list["Task"]:
        return [replace(self, entries={key: entry}, is_retry=is_retry) for key, entry in self.entries.items()]


def perform(task: Task) -> dict[Key, Record]:
    """A record for each entry, but none for a proof that turns out to be needless."""
    for key in task.entries:
        if key.version != hfs_opt.__version__:
            raise InputError(f"cluster: a worker has hfs-opt {hfs_opt.__version__}; install {key.version} there")
    try:
        instance = Instance.from_dict(json.loads(task.document))
        facts = {name: float(fact(instance)) for name, fact in task.facts.items()}
    except Exception as failure:
        return dict.fromkeys(task.entries, _failed(failure, {}))
    records: dict[Key, Record] = {}
    best: Result | None = None
    for key, entry in task.entries.items():
        if key == task.proof and any(record.status == "optimal" for record in records.values()):
            continue
        try:
            result = _run(instance, entry, key.seed, best if key == task.proof else None)
            measures = {name: float(of(instance, result)) for name, of in task.measures.items() if result.schedule}
        except (Exception, SystemExit) as failure:
            places = entry.method.places if isinstance(entry.method, PackedFunction) else {}
            records[key] = replace(_failed(failure, places), measures=facts)
            continue
        records[key] = _finished(result, facts | measures)
        if result.objective is not None and (best is None or result.objective < (best.objective or 0)):
            best = result
    return records


def _finished(result: Result, measures: Mapping[str, float]) -> Record:
    seconds = round(result.seconds, 6)
    return Record(result.status, result.objective, result.lower_bound, seconds, result.reason, measures, hardware())


def _failed(failure: BaseException, places: Places) -> Record:
    status = UNSUPPORTED if isinstance(failure, UnsupportedError) else FAILED
    return Record(status, reason=describe_crash(failure, places), machine=hardware())


def _run(instance: Instance, entry: Entry, seed: int, start: Result | None) -> Result:
    if isinstance(entry.method, PackedFunction):
        return _run_function(instance, entry, entry.method, seed)
    if entry.time_limit or entry.processor_seconds:
        _warm_up(entry.method, instance)
    return hfs_opt.solve(
        instance,
        entry.method,
        time_limit=entry.time_limit,
        workers=1,
        seed=seed,
        iterations=entry.iterations,
        start=start,
        options=entry.options,
        on_progress=_interrupting_after(entry.processor_seconds) if entry.processor_seconds else None,
    )


def _interrupting_after(processor_seconds: float) -> Callable[[Progress], None]:
    """An interrupted solve returns its best schedule and bound."""
    deadline = time.process_time() + processor_seconds

    def check_time(_: Progress) -> None:
        if time.process_time() > deadline:
            raise KeyboardInterrupt

    return check_time


def _warm_up(name: str, instance: Instance) -> None:
    """Once per process, a short run that loads the method's code, which would else eat the first run's time limit."""
    if name not in _warm_methods:
        method = find_method(name)
        # Whatever goes wrong here is for the real run to report.
        with suppress(Exception):
            method.apply(Run(Shop.of(instance), deadline=_WARM_UP_SECONDS, iterations=1))
            _warm_methods.add(name)


def _run_function(instance: Instance, entry: Entry, packed: PackedFunction, seed: int) -> Result:
    """Only the schedule is taken from the function: objective and bound are the checker's."""
    # A fresh copy for each run, so that no run sees what another left behind.
    function = pickle.loads(packed.pickled)
    random.seed(seed)
    np.random.seed(seed % 2**32)
    keywords = {"seed": seed} if "seed" in inspect.signature(function).parameters else {}
    started = time.perf_counter()
    answer = function(instance, **keywords)
    seconds = time.perf_counter() - started
    schedule = _schedule_of(instance, answer, entry.decode_order or hfs_opt.evaluate)
    verdict = hfs_opt.check(instance, schedule)
    if not verdict:
        raise InputError(f"the checker rejects its schedule: {verdict.violations[0]}")
    return Result(
        status="optimal" if verdict.objective == verdict.lower_bound else "feasible",
        objective=verdict.objective,
        lower_bound=verdict.lower_bound,
        terms=verdict.terms,
        method=entry.label,
        seed=seed,
        seconds=seconds,
        schedule=schedule,
        jobs=verdict.jobs,
    )


def _schedule_of(instance: Instance, answer: Any, decode_order: OrderDecoder) -> Schedule:
    if isinstance(answer, Schedule | Result | Mapping):
        return as_schedule(answer)
    if isinstance(answer, str) or not isinstance(answer, Iterable):
        raise InputError(f"it returned {answer!r}, which is neither a schedule nor a job order")
    items = list(answer)
    if items and isinstance(items[0], Operation):
        return Schedule(tuple(items))
    return decode_order(instance, [item.name if isinstance(item, Job) else item for item in items])
