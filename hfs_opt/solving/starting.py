"""Hands a user's schedule to a run: as it is if it keeps the rules, and repaired if not."""

from collections.abc import Sequence

from hfs_opt.core.checker import Violation
from hfs_opt.core.errors import notify
from hfs_opt.core.run import Run
from hfs_opt.core.schedule import Schedule
from hfs_opt.core.timetable import Timetable, to_schedule, to_timetable
from hfs_opt.core.verdict import judge
from hfs_opt.core.wording import counted, first_few


def offer_start(run: Run, start: Schedule) -> Timetable | None:
    """Returns what is left to repair, if anything. That needs kernels, so it belongs in the method's thread."""
    shop, instance = run.shop, run.shop.instance
    if faults := judge(instance, start).violations:
        notify(f"The start is repaired: {_in_words(faults, start, {job.name for job in instance.jobs})}.")
    timetable = to_timetable(shop, start)
    # Rounding to ticks may break a rule, and leaving out a cancelled job may mend the schedule.
    in_ticks = to_schedule(shop, timetable)
    keeps_rules = not faults if sorted(in_ticks) == sorted(start) else judge(instance, in_ticks).feasible
    is_taken = keeps_rules and run.offer(timetable)
    return None if is_taken and not faults else timetable


def _in_words(faults: Sequence[Violation], start: Schedule, jobs: set[str]) -> str:
    planned = {operation.job for operation in start}
    added = dict.fromkeys(repr(fault.job) for fault in faults if fault.job not in planned)
    cancelled = dict.fromkeys(repr(fault.job) for fault in faults if fault.job not in jobs)
    others = [fault for fault in faults if fault.job in planned and fault.job in jobs]
    causes = [
        added and f"it lacks {first_few(list(added))}",
        cancelled and f"the shop no longer has {first_few(list(cancelled))}",
        others and f"it breaks {counted(len(others), 'rule')}, such as {others[0]}",
    ]
    return "; ".join(str(cause) for cause in causes if cause)
