"""A shop as PyJobShop's users would model it, and PyJobShop's answer as our timetable."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, permutations
from typing import Any

import numpy as np

from hfs_opt.core.bounds.alone import alone_of
from hfs_opt.core.errors import UnsupportedError
from hfs_opt.core.features import Feature
from hfs_opt.core.shop import NONE, Measure, Shop
from hfs_opt.core.timetable import Timetable
from hfs_opt.models.milp.retiming import Decisions, earliest_timetable

_MACHINE_RULES = {Feature.UNRELATED_MACHINES, Feature.SETUPS, Feature.BATCHES}


class PeerModel:
    """Raises UnsupportedError for a shop that PyJobShop cannot express."""

    def __init__(self, shop: Shop) -> None:
        from pyjobshop import Model  # type: ignore[import-untyped, import-not-found, unused-ignore]

        if obstacle := _obstacle(shop):
            raise UnsupportedError(obstacle)
        self.shop = shop
        self.model: Any = Model()
        self._tasks: dict[tuple[int, int], Any] = {}
        self._machines: dict[int, Any] = {}
        self._mode_machines: list[int] = []
        """For each of PyJobShop's modes, our machine; NONE for a pool of identical ones."""
        self._add_routes(self._add_objective())
        for stage in range(shop.stage_count):
            self._add_stage(stage)
        self._add_windows()

    @property
    def is_relaxed(self) -> bool:
        """PyJobShop's setups are all anticipatory. Where ours wait for the job, its model allows too much."""
        shop = self.shop
        waiting = np.flatnonzero(~shop.anticipatory)
        return bool(len(waiting) and (waiting.max() >= shop.first_machine[1] or shop.release.any()))

    def timetable(self, solution: Any) -> Timetable:
        """The solution with its own times, which break our rules where the model is relaxed."""
        timetable = Timetable.empty(self.shop)
        for at, task in zip(self._tasks, solution.tasks, strict=False):
            timetable.machine[at] = self._mode_machines[task.mode]
            timetable.start[at], timetable.end[at] = task.start, task.end
        for stage in range(self.shop.stage_count):
            free = dict.fromkeys(self.shop.machines(stage), 0)
            for job in self._by_start(timetable, stage):
                if timetable.machine[job, stage] == NONE:
                    machine = timetable.machine[job, stage] = min(free, key=free.__getitem__)
                    free[machine] = timetable.end[job, stage]
        return timetable

    def repaired(self, timetable: Timetable) -> Timetable | None:
        """The same machines and sequences, at the earliest times that our rules allow."""
        sequences = defaultdict(list)
        for stage in range(self.shop.stage_count):
            for job in self._by_start(timetable, stage):
                sequences[stage, int(timetable.machine[job, stage])].append([job])
        return earliest_timetable(self.shop, Decisions(sequences))

    def _by_start(self, timetable: Timetable, stage: int) -> list[int]:
        return sorted(_jobs_at(self.shop, stage), key=lambda job: timetable.start[job, stage])

    def _add_objective(self) -> list[int]:
        """Returns the jobs' weights. PyJobShop takes whole numbers only, so all weights are scaled up."""
        instance = self.shop.instance
        weights = [Fraction(repr(job.weight)) if _weighs_jobs(self.shop) else Fraction(1) for job in instance.jobs]
        job_scale = math.lcm(*(weight.denominator for weight in weights))
        prices: dict[str, Fraction] = defaultdict(Fraction)
        counted = {term.name for term in self.shop.terms}
        for term in instance.objective:
            if term.term in counted:
                per_tick = Fraction(repr(term.weight)) * (self.shop.scale if term.term == "tardy_jobs" else 1)
                prices[f"weight_{term.term}"] += per_tick * (job_scale if term.term == "makespan" else 1)
        scale = math.lcm(*(price.denominator for price in prices.values()))
        self.model.set_objective(**{name: int(price * scale) for name, price in prices.items()})
        return [int(weight * job_scale) for weight in weights]

    def _add_routes(self, weights: list[int]) -> None:
        # The least wait for a setup holds in every schedule, and brings a relaxed model closer to the shop.
        shop, waits = self.shop, alone_of(self.shop).wait.tolist()
        for job, weight in enumerate(weights):
            release, route = int(shop.release[job]), np.flatnonzero(shop.visits[job]).tolist()
            theirs = self.model.add_job(weight, release, due_date=min(int(shop.due[job]), shop.horizon))
            for stage in route:
                self._tasks[job, stage] = self.model.add_task(theirs, earliest_start=release + waits[job][stage])
            for before, stage in pairwise(route):
                self.model.add_end_before_start(self._tasks[job, before], self._tasks[job, stage], waits[job][stage])

    def _add_stage(self, stage: int) -> None:
        shop, machines = self.shop, self.shop.machines(stage)
        if not shop.features_at(stage) & _MACHINE_RULES and len(machines) > 1:
            # One cumulative resource is PyJobShop's stronger model of identical machines.
            pool = self.model.add_renewable(len(machines))
            for job in _jobs_at(shop, stage):
                self._add_mode(self._tasks[job, stage], pool, NONE, shop.shortest[job, stage], demands=1)
            return
        for machine in machines:
            self._add_machine(stage, machine)
        if shop.keep_order[stage] and _jobs_at(shop, stage):
            self.model.add_same_sequence(self._machines[machines[0] - 1], self._machines[machines[0]])

    def _add_machine(self, stage: int, machine: int) -> None:
        shop = self.shop
        theirs = self._machines[machine] = self.model.add_machine()
        tasks = {job: self._tasks[job, stage] for job in np.flatnonzero(shop.times[:, machine]).tolist()}
        for job, task in tasks.items():
            self._add_mode(task, theirs, machine, shop.times[job, machine])
        if shop.first_setup[machine].any():
            # A machine's first setup is the one after an empty task at time 0.
            tasks[NONE] = self.model.add_task(latest_end=0)
            self._add_mode(tasks[NONE], theirs, machine, 0)
        for before, job in permutations(tasks, 2) if shop.has_setup[machine] else ():
            if job != NONE and (setup := shop.setup_time(machine, before, job)):
                self.model.add_setup_time(theirs, tasks[before], tasks[job], setup)

    def _add_mode(self, task: Any, resource: Any, machine: int, ticks: int, demands: int | None = None) -> None:
        self.model.add_mode(task, resource, int(ticks), demands)
        self._mode_machines.append(machine)

    def _add_windows(self) -> None:
        for window in self.shop.windows:
            add = self.model.add_end_before_end if window.until_end else self.model.add_start_before_end
            for job in window.jobs.tolist() if window.hard else ():
                add(self._tasks[job, window.to_stage], self._tasks[job, window.from_stage], -window.limit)


def _jobs_at(shop: Shop, stage: int) -> list[int]:
    return [int(job) for job in np.flatnonzero(shop.visits[:, stage])]


def _weighs_jobs(shop: Shop) -> bool:
    return any(term.measure != Measure.LARGEST for term in shop.terms)


def _obstacle(shop: Shop) -> str | None:
    instance, names = shop.instance, {term.name for term in shop.terms}
    unequal_weights = any(job.weight != 1 for job in instance.jobs)
    obstacles = {
        "batches": (shop.capacity > 1).any(),
        "lost jobs": "lost_jobs" in names,
        "narrowed terms": any((t.jobs, t.stage, t.due) != (None, None, None) for t in instance.objective),
        "an unweighted maximum beside weighted sums": "max_tardiness" in names
        and _weighs_jobs(shop)
        and unequal_weights,
        "a job without operations": not shop.visits.any(axis=1).all(),
        "keep_order beyond a permutation": not all(
            _is_permutation(shop, int(s)) for s in np.flatnonzero(shop.keep_order)
        ),
    }
    return next((name for name, present in obstacles.items() if present), None)


def _is_permutation(shop: Shop, stage: int) -> bool:
    """Whether this stage and the one before are single machines with the same jobs, and no task for a first setup."""
    machines = range(shop.first_machine[stage - 1], shop.first_machine[stage + 1])
    same_jobs = _jobs_at(shop, stage - 1) == _jobs_at(shop, stage)
    return len(machines) == 2 and same_jobs and not shop.first_setup[machines].any()
