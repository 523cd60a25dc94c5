"""Breaks: no operation starts in one, and work pauses over them, avoids them or continues through them."""

from collections.abc import Iterable

from ortools.sat.python.cp_model import Constraint, Domain

from hfs_opt.core.calendars import AVOID, CONTINUE, PAUSE
from hfs_opt.core.features import Feature
from hfs_opt.core.shop import Shop
from hfs_opt.core.timing import has_breaks
from hfs_opt.models.cpsat.model import Model, Time
from hfs_opt.models.cpsat.working_time import on_calendar


def can_pause(shop: Shop, stage: int) -> bool:
    on_break = shop.calendars.machines["on_break"][shop.first_machine[stage]]
    return bool(on_break == PAUSE and Feature.BREAKS in shop.features_at(stage))


def works_through_breaks(shop: Shop, machine: int) -> bool:
    """If so, an operation may take less of the machine's working time than it lasts."""
    return has_breaks(shop.calendars, machine) and shop.calendars.machines["on_break"][machine] == CONTINUE


def keep_breaks(model: Model, machine: int, at: tuple[int, int], time: int) -> list[Constraint]:
    """The operation (job, stage) runs on the machine and takes so much time."""
    if not model.has_breaks[machine]:
        # Where another machine of the stage pauses, nothing else sets the end.
        is_open_ended = any(model.has_breaks) and can_pause(model.shop, at[1])
        return [model.cp.add(model.end[at] == model.start[at] + time)] if is_open_ended else []
    on_break, start = model.shop.calendars.machines["on_break"][machine], on_calendar(model, machine, model.start[at])
    unbroken = time if on_break == AVOID else 1
    constraints = [_within(model, start.folded, ((opens, closes - unbroken) for opens, closes in start.shifts))]
    if on_break != PAUSE:
        constraints.append(model.cp.add(model.end[at] == model.start[at] + time))
    if on_break != CONTINUE:
        end = on_calendar(model, machine, model.end[at])
        constraints.append(_within(model, end.folded, ((opens + unbroken, closes) for opens, closes in end.shifts)))
        constraints.append(model.cp.add(end.worked == start.worked + time))
    return constraints


def add_arrivals_in_working_time(model: Model) -> None:
    """Redundant: a job's operations follow one another in the working time of a calendar that their stages share."""
    shop = model.shop
    previous: dict[int, Time] = {}
    for (job, stage), start in model.start.items() if model.calendar_times else ():
        for machine in shop.machines(stage) if job in previous else ():
            keys = (model.calendar_key(machine, time) for time in (previous[job], start))
            before, after = map(model.calendar_times.get, keys)
            if before and after:
                model.cp.add(before.worked <= after.worked)
        previous[job] = model.end[job, stage]


def _within(model: Model, time: Time, spans: Iterable[tuple[int, int]]) -> Constraint:
    allowed = Domain.from_intervals([[first, last] for first, last in spans if first <= last])
    return model.cp.add_linear_expression_in_domain(time, allowed)
