"""Stages and jobs from one table, or from orders, their products' routings and a list of machines."""

from collections.abc import Collection, Mapping, Sequence
from statistics import median

from hfs_opt.core.limits import check_size
from hfs_opt.io.files import naming
from hfs_opt.io.tables.columns.column import SAMPLE_ROWS, Column
from hfs_opt.io.tables.columns.measures import Measures
from hfs_opt.io.tables.document import Entry
from hfs_opt.io.tables.explanation import Explanation, some
from hfs_opt.io.tables.instances.book import Book
from hfs_opt.io.tables.instances.fleet import Fleet, job_times
from hfs_opt.io.tables.instances.job_facts import add_facts, add_notes, agreed_by, refuse_hopeless_dues, shortest
from hfs_opt.io.tables.instances.orders import Orders
from hfs_opt.io.tables.instances.oversize import refuse_oversize
from hfs_opt.io.tables.instances.quantities import chosen_quantity, quantity_columns, read_quantities, with_bases
from hfs_opt.io.tables.instances.resources import ResourceTable, read_resources
from hfs_opt.io.tables.instances.shop_tables import shop_tables
from hfs_opt.io.tables.instances.time_table import TimeTable
from hfs_opt.io.tables.instances.work import Routings, Work, WorkReader
from hfs_opt.io.tables.layout.roles import Roles
from hfs_opt.io.tables.options import Scale, TableOptions


def read_shop(
    book: Book, declared: Mapping[str, Collection[str]], options: TableOptions, explanation: Explanation
) -> tuple[Entry, Scale]:
    """`declared` has the stages that a sheet of rules lists, each with its machines."""
    refuse_oversize(book.jobs, options, has_times=book.routings is None)
    orders, times, machines = shop_tables(book, declared, options, explanation)
    roles, rates = orders.roles, machines.rates if machines else None
    runs = times.times if times else [rates] if rates else []
    candidates = quantity_columns(roles, runs)
    if times:
        runs = times.times = with_bases(runs, roles, candidates, orders.are_by_product, options)
    quantity = chosen_quantity(candidates, runs, options, explanation)
    measures = _measures(roles, runs, times, machines, quantity, options, explanation)

    # A quantity beside the times may change from row to row, so it is applied there.
    is_beside = bool(times and quantity and quantity.sheet is times.sheet)
    counts = read_quantities(quantity, measures, is_beside and roles.has_operation_rows) if quantity else None
    if times:
        reader = WorkReader(measures, counts if is_beside else _per_base(times.roles, measures))
        routings = times.read(orders.routing_keys, orders.wanted, machines.stage_of if machines else {}, reader)
    else:
        stages = dict.fromkeys(machines.stages if machines else ())
        routings = Routings(
            [{"name": name} for name in stages], {"": {name: {None: Work(per_piece=1)} for name in stages}}, []
        )
    with naming(book.jobs):
        check_size(len(orders.routing_of), len(routings.stages))
    fleet = (
        Fleet(machines.roles.columns[0].sheet, read_resources(machines, measures), routings.stages, explanation)
        if machines
        else None
    )
    count_of = dict(zip(orders.keys, counts, strict=True)) if counts and not is_beside else {}
    jobs: dict[str, Entry] = {
        name: {"name": name, "times": job_times(routings.routes[key], count_of.get(name, 1), fleet)}
        for name, key in orders.routing_of.items()
    }
    if idle := [repr(name) for name, job in jobs.items() if not job["times"]]:
        explanation.remarks.append(f"job {some(idle)} has no time at any stage")
    if times and times.roles is not roles:
        _add_families(jobs, orders, times.roles, explanation)
    add_facts(jobs, orders.keys, roles, measures, options, explanation)
    refuse_hopeless_dues(jobs.values(), roles.by_role.get("due"), runs, options, measures.unit)
    add_notes(jobs, orders.keys, _noted_columns(orders, quantity, explanation))
    sample = [shortest(time) for job in list(jobs.values())[:SAMPLE_ROWS] for time in job["times"].values()]
    return {"stages": routings.stages, "jobs": list(jobs.values())}, Scale(measures.unit, median(sample or [0]))


def _measures(
    roles: Roles,
    runs: Sequence[Column],
    times: TimeTable | None,
    machines: ResourceTable | None,
    quantity: Column | None,
    options: TableOptions,
    explanation: Explanation,
) -> Measures:
    def having(roles: Roles | None, *names: str) -> list[Column]:
        return [roles.by_role[name] for name in names if roles and name in roles.by_role]

    listed = machines.roles if machines else None
    setups = [*dict.fromkeys(times.setups.values() if times else ()), *having(listed, "setup")]
    numbers = [*having(roles, "weight"), *having(listed, "speed"), *([quantity] if quantity else [])]
    setups = [column.with_header(role="setup") for column in setups]
    return Measures(options, explanation, [*runs, *setups], numbers, having(roles, "release", "due"))


def _per_base(roles: Roles, measures: Measures) -> list[float] | None:
    """A routing may state its times for a base quantity, such as 100 pieces."""
    base = next(iter(roles.headed("base")), None)
    roles.take("base", base)
    return [1 / (measures.number(base, cell) or 1) for cell in base.cells] if base else None


def _add_families(jobs: Mapping[str, Entry], orders: Orders, routings: Roles, explanation: Explanation) -> None:
    """Orders without a family of their own have their routing's, or else their product as one."""
    if "family" in orders.roles.by_role or not (orders.are_by_product or "family" in routings.by_role):
        return
    column = routings.by_role.get("family")
    explanation.understood.append(f"family from {column or routings.by_role['name']}")
    families = agreed_by(orders.routing_keys, column.names, column) if column else {}
    for name, key in orders.routing_of.items():
        jobs[name]["family"] = families.get(key, key)


def _noted_columns(orders: Orders, quantity: Column | None, explanation: Explanation) -> list[Column]:
    roles = orders.roles
    if quantity:
        explanation.use(quantity, "quantity")
    shown = [quantity, roles.by_role.get("product")]
    return [
        column
        for column in roles.columns
        if not column.is_hidden and (column in shown or column.header.role == "note" or explanation.is_left_out(column))
    ]
