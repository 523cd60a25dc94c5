"""The vector decoder for identical machines: first come, first served, 32 job orders at once, without a branch.

A stage's machines are a sorted array of keys. The next job takes the first entry, the machine that is free earliest,
and its own key sinks into place through a chain of minima and maxima. The entries that drop out at the front leave
in order of completion. That is the next stage's queue, so nothing is ever sorted.
"""

from typing import Any

from hfs_opt.heuristics.compiling import inlined, subroutine
from hfs_opt.heuristics.search.lane_shop import LaneShop
from hfs_opt.heuristics.search.lanes import higher, load, lookup, lower, register_table, store


@inlined
def decode_prefix(shop: LaneShop, keys: Any, cut: int, prefix: Any) -> None:
    """Leaves in `prefix` the machines as the first `cut` jobs of the orders determine them."""
    for machine in range(len(prefix)):
        store(prefix, machine, 0)
    for stage in shop.stages:
        machines = prefix[stage.first_machine : stage.stop_machine]
        _run_stage(shop.lookups, stage.first_machine, shop.job_bits, keys[:cut], 0, machines)
        # The jobs that are still on the machines may yet be overtaken.
        cut = max(0, cut - len(machines))


@inlined
def decode_rest(shop: LaneShop, keys: Any, cut: int, prefix: Any, all_machines: Any) -> None:
    """Goes on from `prefix` with the jobs in `keys[cut:]`. Leaves each machine's last key in `all_machines`."""
    for machine in range(len(prefix)):
        store(all_machines, machine, load(prefix, machine))
    for stage in shop.stages:
        machines = all_machines[stage.first_machine : stage.stop_machine]
        _run_stage(shop.lookups, stage.first_machine, shop.job_bits, keys, cut, machines)
        for rank in range(max(0, len(machines) - len(keys)), len(machines)):
            store(keys, len(keys) - len(machines) + rank, load(machines, rank))
        cut = max(0, cut - len(machines))


@subroutine
def _run_stage(lookups: Any, row: int, bits: int, keys: Any, first: int, machines: Any) -> None:
    # With a constant count the compiler unrolls the chain and keeps the machines in registers.
    count = len(machines)
    if count == 1:
        _run_in_registers(lookups, row, bits, keys, first, machines, 1)
    elif count == 2:
        _run_in_registers(lookups, row, bits, keys, first, machines, 2)
    elif count == 3:
        _run_in_registers(lookups, row, bits, keys, first, machines, 3)
    elif count == 4:
        _run_in_registers(lookups, row, bits, keys, first, machines, 4)
    elif count == 5:
        _run_in_registers(lookups, row, bits, keys, first, machines, 5)
    else:
        _run_queue(lookups, row, bits, keys, first, machines, count)


@inlined
def _run_in_registers(lookups: Any, row: int, bits: int, keys: Any, first: int, machines: Any, count: int) -> None:
    registers = register_table()
    for rank in range(count):
        store(registers, rank, load(machines, rank))
    _run_queue(lookups, row, bits, keys, first, registers, count)
    for rank in range(count):
        store(machines, rank, load(registers, rank))


@inlined
def _run_queue(lookups: Any, row: int, bits: int, keys: Any, first: int, machines: Any, count: int) -> None:
    job_mask = (1 << bits) - 1
    for position in range(first, len(keys)):
        arrival, earliest = load(keys, position), load(machines, 0)
        job = arrival & job_mask
        key = higher(arrival, (earliest & ~job_mask) | job) + (lookup(lookups, row, job) << bits)
        if position >= count:
            store(keys, position - count, earliest)
        for rank in range(1, count):
            other = load(machines, rank)
            store(machines, rank - 1, lower(other, key))
            key = higher(other, key)
        store(machines, count - 1, key)
