"""Breaks. Each start, each beginning of a setup and each end of paused work picks the shift in which it lies.

Between two such moments lie the breaks before the later one's shift, less those before the earlier one's. That is a
linear sum of the picks, so breaks need no big-M.
"""

from collections import defaultdict
from typing import NamedTuple

from pulp import lpSum

from hfs_opt.core.calendars import AVOID, PAUSE
from hfs_opt.core.timing import has_breaks, working_time
from hfs_opt.models.milp.model import Linear, Model, Time


class Pauses(NamedTuple):
    """How long an operation's setup and its work stand still."""

    setup: Linear
    work: Linear


class _Pick(NamedTuple):
    """A shift, and whether a moment lies in it."""

    chosen: Linear
    opens: int
    closes: int
    idle: int
    """The machine's breaks before the shift, from some moment that is the same for all picks of an operation."""


def add_breaks(model: Model, stage: int, job: int) -> Pauses:
    at, calendars = (job, stage), model.shop.calendars
    on_break = calendars.machines["on_break"][model.shop.machines(stage)[0]]
    start, end = model.start[at], model.end[at]
    starts = _pick_shift(model, stage, job, "start", start)
    if not starts:
        return Pauses(0, 0)
    setups = (
        _pick_shift(model, stage, job, "prepare", model.setup_start[at])
        if model.setup_start[at] is not start
        else starts
    )
    # Work that is done as a break begins ends then, so it is the last tick of the work that lies in a shift.
    ends = _pick_shift(model, stage, job, "finish", model.moved(end, -1)) if on_break == PAUSE else starts
    if on_break == AVOID:
        cuts = lpSum(model.time(end.most - pick.closes) * pick.chosen for pick in starts if pick.closes < end.most)
        model.require(f"unbroken_{model.at_stage(stage, job)}", end.value <= model.time(end.most) - cuts)
    return Pauses(_idle_between(model, setups, starts), _idle_between(model, starts, ends))


def _pick_shift(model: Model, stage: int, job: int, kind: str, moment: Time) -> list[_Pick]:
    """The picks of all the job's machines that have breaks. Machines with the same breaks share theirs."""
    calendars, picks = model.shop.calendars, []
    for machines in _by_calendar(model, stage, job):
        machine, name = machines[0], f"{kind}_{model.on_machine(machines[0], job)}"
        is_used, first = model.hint.machine[job, stage] in machines, model.setup_start[job, stage].least
        idle_at_first, own = first - working_time(calendars, machine, first), []
        for number, (opens, closes) in enumerate(
            calendars.shifts_between(machine, moment.least, moment.most + 1).tolist(), 1
        ):
            chosen = model.binary(f"shift{number}.{name}", is_used and opens <= moment.hint < closes)
            own.append(_Pick(chosen, opens, closes, opens - working_time(calendars, machine, opens) - idle_at_first))
        model.require(f"picks.{name}", lpSum(pick.chosen for pick in own) == lpSum(model.on[job, m] for m in machines))
        picks += own
    name = f"{kind}_{model.at_stage(stage, job)}"
    if later := [model.time(p.opens - moment.least) * p.chosen for p in picks if p.opens > moment.least]:
        model.require(f"opened.{name}", moment.value >= model.time(moment.least) + lpSum(later))
    if sooner := [model.time(moment.most + 1 - p.closes) * p.chosen for p in picks if p.closes <= moment.most]:
        model.require(f"unclosed.{name}", moment.value <= model.time(moment.most) - lpSum(sooner))
    return picks


def _by_calendar(model: Model, stage: int, job: int) -> list[list[int]]:
    calendars, groups = model.shop.calendars, defaultdict(list)
    for machine in model.machines_for(job, stage):
        if has_breaks(calendars, machine):
            groups[calendars.machines[machine].tobytes()].append(machine)
    return list(groups.values())


def _idle_between(model: Model, earlier: list[_Pick], later: list[_Pick]) -> Linear:
    if earlier is later:
        return 0
    return lpSum(model.time(sign * p.idle) * p.chosen for sign, picks in ((1, later), (-1, earlier)) for p in picks)
