"""Each job's way through the shop: its starts and ends, their order, and its windows."""

from hfs_opt.core.shop import Measure
from hfs_opt.models.milp.model import Model, Time


def add_times(model: Model, stage: int) -> None:
    shop, ranges, hint = model.shop, model.ranges, model.hint
    for job in model.jobs_at(stage):
        at, name = (job, stage), model.at_stage(stage, job)
        start = model.span(f"start_{name}", ranges.earliest_start[at], ranges.latest_start[at], hint.start[at])
        model.start[at] = model.setup_start[at] = start
        # A name that begins with "e" reads as an exponent in the LP format.
        model.end[at] = model.span(f"finish_{name}", ranges.earliest_end[at], ranges.latest_end[at], hint.end[at])
        if shop.has_setup[model.machines_for(job, stage)].any():
            model.setup_start[at] = model.span(
                f"prepare_{name}", ranges.earliest_setup[at], start.most, hint.setup_start[at]
            )
        model.require_order(f"route_{name}", model.arrival(job, stage), start)


def add_windows(model: Model) -> None:
    shop = model.shop
    for job in sorted({job for term in shop.terms if term.measure == Measure.LOST for job in term.jobs.tolist()}):
        model.lost[job] = model.binary(f"lost_{model.labels.jobs[job]}", model.hint.lost[job])
    for number, window in enumerate(shop.windows):
        for job in window.jobs.tolist():
            closes = (model.end if window.until_end else model.start)[job, window.to_stage]
            _keep_window(model, number, job, closes, model.moved(model.end[job, window.from_stage], window.limit))
    for deadline in shop.deadlines:
        closes = (model.end if deadline.until_end else model.start)[deadline.job, deadline.stage]
        _keep_window(model, deadline.window, deadline.job, closes, model.constant(deadline.time))


def _keep_window(model: Model, number: int, job: int, closes: Time, limit: Time) -> None:
    is_hard = model.shop.windows[number].hard
    if is_hard or job in model.lost:
        model.require_order(
            f"window{number + 1}_{model.labels.jobs[job]}", closes, limit, None if is_hard else model.lost[job]
        )
