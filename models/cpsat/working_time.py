"""A machine's working time as a variable. It stands still in breaks, so setups and paused work are sums in it."""

from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfs_opt.core import timing
from hfs_opt.models.cpsat.folding import FoldedShifts, fold_shifts
from hfs_opt.models.cpsat.model import CalendarTime, Model, Time, TimeRange


def worked(model: Model, machine: int, time: Time) -> Time:
    """The machine's working time at a time on the clock."""
    return on_calendar(model, machine, time).worked if model.has_breaks[machine] else time


def on_calendar(model: Model, machine: int, time: Time) -> CalendarTime:
    """For a machine with breaks. Machines with the same breaks share the variables."""
    key = model.calendar_key(machine, time)
    if key not in model.calendar_times:
        model.calendar_times[key] = _add_calendar_time(model, machine, time)
    return model.calendar_times[key]


def _add_calendar_time(model: Model, machine: int, time: Time) -> CalendarTime:
    calendars, clock = model.shop.calendars, model.range_of(time)
    calendar = fold_shifts(calendars, machine, clock.least, clock.most)
    work = TimeRange(*(timing.working_time(calendars, machine, each) for each in clock))
    if not calendar.folds:
        return CalendarTime(_without_breaks(model, time, clock, work, calendar), time, calendar.shifts)

    (folded_hint, hinted), (folded_most, _) = calendar.fold(clock.hint), calendar.fold(clock.most)
    folded_clock = TimeRange(clock.least, folded_most, folded_hint)
    folded, repeats = model.integer(*folded_clock), []
    for fold, hint in zip(calendar.folds, hinted, strict=True):
        repeats.append(model.integer(0, fold.repeats, hint))
        model.cp.add(repeats[-1] == 0).only_enforce_if(~_reaches(model, folded, folded_hint, fold.at))
        has_passed = _reaches(model, folded, folded_hint, fold.at + fold.period)
        model.cp.add(repeats[-1] == fold.repeats).only_enforce_if(has_passed)
    model.cp.add(time == folded + LinearExpr.weighted_sum(repeats, [fold.period for fold in calendar.folds]))

    folded_work = work._replace(
        most=work.most - sum(fold.repeats * fold.work for fold in calendar.folds),
        hint=work.hint - sum(hint * fold.work for fold, hint in zip(calendar.folds, hinted, strict=True)),
    )
    total, in_repeats = model.integer(*work), LinearExpr.weighted_sum(repeats, [fold.work for fold in calendar.folds])
    model.cp.add(total == _without_breaks(model, folded, folded_clock, folded_work, calendar) + in_repeats)
    return CalendarTime(total, folded, calendar.shifts)


def _without_breaks(model: Model, time: Time, clock: TimeRange, work: TimeRange, calendar: FoldedShifts) -> Time:
    """The time less the breaks before it. Each break has a literal for "has begun" and one for "is over"."""
    lost = clock.least - work.least
    if work.least == work.most:
        return work.least
    if lost == clock.most - work.most:
        return time - lost
    cp, working = model.cp, model.integer(*work)
    in_breaks = model.integer(lost, clock.most - work.most, clock.hint - work.hint)
    cp.add(time == working + in_breaks)
    shifts = [[clock.least, clock.least], *calendar.shifts, [clock.most + 1, clock.most + 1]]
    for (_, begins), (ends, _) in pairwise(shifts):
        if begins < ends:
            has_begun, is_over = _reaches(model, time, clock.hint, begins), _reaches(model, time, clock.hint, ends)
            _reify(model, has_begun, working, begins - lost)
            cp.add(in_breaks <= lost).only_enforce_if(~has_begun)
            cp.add(working <= begins - lost).only_enforce_if(~is_over)
            lost += ends - begins
            _reify(model, is_over, in_breaks, lost)
    return working


def _reaches(model: Model, time: Time, hint: int, moment: int) -> IntVar:
    literal = model.boolean(hint >= moment)
    _reify(model, literal, time, moment)
    return literal


def _reify(model: Model, literal: IntVar, time: Time, least: int) -> None:
    model.cp.add(time >= least).only_enforce_if(literal)
    model.cp.add(time < least).only_enforce_if(~literal)
