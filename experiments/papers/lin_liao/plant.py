"""The label sticker plant of Section 2: its setups, and the times of an order. Minutes, yards and inches."""

import math
from typing import NamedTuple


class Adhesive(NamedTuple):
    group: str
    """Adhesives of one group are compatible."""
    temperature: int
    share: float
    """Of all orders (Section 4.1)."""


CLASSES = {
    "C1": Adhesive("G1", 120, 0.20),
    "C2": Adhesive("G1", 130, 0.12),
    "C3": Adhesive("G2", 110, 0.17),
    "C4": Adhesive("G2", 130, 0.26),
    "C5": Adhesive("G3", 120, 0.14),
    "C6": Adhesive("G3", 130, 0.11),
}
_CLEANING_MINUTES = {"G1": 6, "G2": 8, "G3": 10}
_HEATING_MINUTES_PER_DEGREE = 1
_COOLING_MINUTES_PER_DEGREE = 2

_USABLE_WIDTH = 46
_WITH_DEFECTS = 1.03
_INCHES_PER_YARD = 36
_CUTTER_SETUP_MINUTES = 2
_WINDING_SPEED = 60
_ROLL_LENGTH = 200
_UNLOADING_MINUTES = 1
_CUT_MINUTES = 0.05

# From 8 a.m.
TRUCK_LEAVES = 600
SHIFTS_END = 960

WAITING_WEIGHT = 0.446
CALENDER_OVERTIME_WEIGHT = 0.258
CUTTER_OVERTIME_WEIGHT = 0.296


class Times(NamedTuple):
    calender: float
    cutter: float


def setup_minutes(before: str, after: str) -> int:
    """Section 2.2: clean out an incompatible adhesive, and change the temperature."""
    old, new = CLASSES[before], CLASSES[after]
    cleaning = 0 if old.group == new.group else _CLEANING_MINUTES[old.group]
    rise = new.temperature - old.temperature
    return cleaning + (rise * _HEATING_MINUTES_PER_DEGREE if rise > 0 else -rise * _COOLING_MINUTES_PER_DEGREE)


def roll_times(length: float, width: int, speed: float) -> Times:
    """Section 2.3, for the slitters (CM1)."""
    produced = _WITH_DEFECTS * length / _strips(width)
    unloading = _UNLOADING_MINUTES * math.ceil(produced / _ROLL_LENGTH)
    return Times(produced / speed, _CUTTER_SETUP_MINUTES + produced / _WINDING_SPEED + unloading)


def sheet_times(count: int, unit_length: int, width: int, speed: float) -> Times:
    """Section 2.3, for the sheeters (CM2)."""
    produced = _WITH_DEFECTS * count * unit_length / _INCHES_PER_YARD / _strips(width)
    return Times(produced / speed, _CUTTER_SETUP_MINUTES + _CUT_MINUTES * math.ceil(count / _strips(width)))


def _strips(width: int) -> int:
    return _USABLE_WIDTH // width
