"""Each job's way through the shop: its starts and ends, their order, and its windows."""

from hfs_opt.core.shop import Measure
from hfs_opt.models.milp.model import Model


def add_times(model: Model, stage: int) -> None:
    ranges, hint = model.ranges, model.hint
    for job in model.jobs_at(stage):
        at, name = (job, stage), model.at_stage(stage, job)
        model.start[at] = model.span(
            f"start_{name}", ranges.earliest_start[at], ranges.latest_start[at], hint.start[at]
        )
        # A name that begins with "e" reads as an exponent in the LP format.
        model.end[at] = model.span(f"finish_{name}", ranges.earliest_end[at], ranges.latest_end[at], hint.end[at])
        model.require(f"route_{name}", model.start[at] >= model.arrival(job, stage))


def add_windows(model: Model) -> None:
    shop, ranges = model.shop, model.ranges
    priced = {job for term in shop.terms if term.measure == Measure.LOST for job in term.jobs.tolist()}
    for job in sorted(priced):
        model.lost[job] = model.binary(f"lost_{model.labels.jobs[job]}", model.hint.lost[job])
    for number, window in enumerate(shop.windows, 1):
        closes, latest = (model.end, ranges.latest_end) if window.until_end else (model.start, ranges.latest_start)
        for job in window.jobs.tolist():
            opening, closing = (job, window.from_stage), (job, window.to_stage)
            most_excess = latest[closing] - ranges.earliest_end[opening] - window.limit
            if most_excess > 0 and (window.hard or job in priced):
                allowed = model.time(window.limit) + (0 if window.hard else model.time(most_excess) * model.lost[job])
                model.require(
                    f"window{number}_{model.labels.jobs[job]}", closes[closing] - model.end[opening] <= allowed
                )
