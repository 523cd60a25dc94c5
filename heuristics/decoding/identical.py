"""The vector decoder for identical machines: first come, first served, 32 job orders at once, without a branch.

A stage's machines are a sorted array of keys. The next job takes the first entry, the machine that is free earliest,
and its own key sinks into place through a chain of minima and maxima. The entries that drop out at the front leave
in order of completion. That is the next stage's queue, so nothing is ever sorted.
"""

from typing import Any, NamedTuple

from hfs_opt.heuristics.compiling import inlined
from hfs_opt.heuristics.decoding.lane_shop import LaneShop
from hfs_opt.heuristics.decoding.lane_state import LaneState, LaneWork, Span
from hfs_opt.heuristics.decoding.overrides import LOW_BITS, Overrides, override_of
from hfs_opt.heuristics.lanes.arithmetic import (
    Lanes,
    higher,
    load,
    lower,
    register_table,
    spread,
    store,
    to_floats,
    where,
)


class _Queue(NamedTuple):
    """The positions of `keys` that a stage is to take. A job is placed once the next one has had its chance to jump."""

    keys: Any
    stage: int
    first: int
    is_whole: bool


@inlined
def decode_identical(
    shop: LaneShop, overrides: Overrides, work: LaneWork, state: LaneState, span: Span
) -> tuple[Lanes, Lanes]:
    _run_stages(shop, overrides, work.keys[: span.stop], span.first, state.times, span.is_whole)
    return _makespan_and_energy(shop, state.times, 0.5 if overrides.enabled else 1.0)


@inlined
def _makespan_and_energy(shop: LaneShop, state: Any, smoothing: float) -> tuple[Lanes, Lanes]:
    """The energy leans from the makespan towards the mean end of the last stage's machines, which has fewer ties."""
    first, stop = shop.stages[-1].first_machine, len(shop.machines)
    makespan, total = to_floats(load(state, stop - 1) >> shop.job_bits), spread(0.0)
    for machine in range(first, stop):
        total = total + to_floats(load(state, machine) >> shop.job_bits)
    energy = makespan * (1 - smoothing) + total * (smoothing / (stop - first))
    # On a coarse shop, the weight turns its steps back into ticks.
    return makespan * shop.terms[0].weight, energy * shop.terms[0].weight


@inlined
def _run_stages(shop: LaneShop, overrides: Overrides, keys: Any, cut: int, state: Any, is_whole: bool) -> None:
    """Takes `state` from where the first `cut` jobs left it through the rest of `keys`.

    The state has a row per machine, and then one per stage for the job that is next in line. If `keys` are not the
    whole orders, the jobs that later ones could still overtake stay where they are.
    """
    for stage in range(len(shop.stages)):
        machines = state[shop.stages[stage].first_machine : shop.stages[stage].stop_machine]
        jobs, count, next_row = len(keys), len(machines), len(shop.machines) + stage
        if not jobs:
            return
        waiting = load(state, next_row) if cut else load(keys, 0)
        store(
            state, next_row, _run_stage(shop, overrides, _Queue(keys, stage, max(cut, 1), is_whole), waiting, machines)
        )
        cut = max(0, cut - count - 1)
        if is_whole:
            for rank in range(max(0, count - jobs), count):
                store(keys, jobs - count + rank, load(machines, rank))
        else:
            keys = keys[: max(0, jobs - count - 1)]


@inlined
def _run_stage(shop: LaneShop, overrides: Overrides, queue: _Queue, waiting: Lanes, machines: Any) -> Lanes:
    # With a constant count the compiler unrolls the chain and keeps the machines in registers.
    count, bits = len(machines), shop.job_bits
    if count == 1:
        return _run_in_registers(overrides, queue, bits, waiting, machines, 1)
    if count == 2:
        return _run_in_registers(overrides, queue, bits, waiting, machines, 2)
    if count == 3:
        return _run_in_registers(overrides, queue, bits, waiting, machines, 3)
    if count == 4:
        return _run_in_registers(overrides, queue, bits, waiting, machines, 4)
    if count == 5:
        return _run_in_registers(overrides, queue, bits, waiting, machines, 5)
    return _run_queue(overrides, queue, bits, waiting, machines, count)


@inlined
def _run_in_registers(
    overrides: Overrides, queue: _Queue, bits: int, waiting: Lanes, machines: Any, count: int
) -> Lanes:
    registers = register_table()
    for rank in range(count):
        store(registers, rank, load(machines, rank))
    waiting = _run_queue(overrides, queue, bits, waiting, registers, count)
    for rank in range(count):
        store(machines, rank, load(registers, rank))
    return waiting


@inlined
def _run_queue(overrides: Overrides, queue: _Queue, bits: int, waiting: Lanes, machines: Any, count: int) -> Lanes:
    keys, job_mask = queue.keys, (1 << bits) - 1
    waiting_entry = override_of(overrides, queue.stage, waiting & job_mask)
    for position in range(queue.first, len(keys) + queue.is_whole):
        arrival = load(keys, min(position, len(keys) - 1))
        entry = override_of(overrides, queue.stage, arrival & job_mask)
        if overrides.enabled and position < len(keys):
            jumps = entry > LOW_BITS
            waiting, arrival = where(jumps, arrival, waiting), where(jumps, waiting, arrival)
            waiting_entry, entry = where(jumps, entry, waiting_entry), where(jumps, waiting_entry, entry)
        earliest = load(machines, 0)
        start = higher(waiting, (earliest & ~job_mask) | (waiting & job_mask))
        _replace_earliest(machines, count, start + ((waiting_entry & LOW_BITS) << bits))
        if position > count:
            store(keys, position - 1 - count, earliest)
        waiting, waiting_entry = arrival, entry
    return waiting


@inlined
def _replace_earliest(machines: Any, count: int, key: Lanes) -> None:
    for rank in range(1, count):
        other = load(machines, rank)
        store(machines, rank - 1, lower(other, key))
        key = higher(other, key)
    store(machines, count - 1, key)
