"""What a user can say about a table. The library's keywords and the command line's flags both end here."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from numbers import Integral
from typing import Any, Self

from hfs_opt.core.errors import InputError, unknown
from hfs_opt.io.tables.cells.dates import ORDERS, Calendar, date_readings
from hfs_opt.io.tables.cells.units import SECONDS, unit_named

ROLES = ("name", "family", "release", "due", "weight", "stage", "machine", "time")

PerStage = tuple[tuple[str | None, Any], ...]
"""Values, each with its stage. Without stages: one value for all, or one for each in order."""


@dataclass(frozen=True)
class TableOptions:
    machines: PerStage = ()
    setup: PerStage = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    stages: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    sheet: str | None = None
    transpose: bool | None = None
    header: int | None = None
    origin: datetime | None = None
    unit: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, **keywords: Any) -> Self:
        """The options that these keywords state, each as a Python value or as its flag's text."""
        known = [each.name for each in fields(cls)]
        for name in keywords.keys() - known:
            raise InputError(unknown("option", name, known))
        given = {name: value for name, value in keywords.items() if value is not None}
        parsed = {name: _PARSERS[name](value) for name, value in given.items() if name != "origin"}
        if "origin" in given:
            parsed["origin"] = _origin(given["origin"], parsed.get("date_order"))
            if "unit" not in given:
                raise InputError("--origin needs --unit, the unit of the times: such as --unit minutes")
        return cls(**parsed)

    @property
    def calendar(self) -> Calendar | None:
        return Calendar(self.origin, self.unit) if self.origin and self.unit else None


def flag_of(keyword: str) -> str:
    return "--column" if keyword == "columns" else f"--{keyword.replace('_', '-')}"


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _per_stage(flag: str, value: Any, convert: Callable[[Any], Any]) -> PerStage:
    pairs: list[tuple[str | None, Any]] = []
    if hasattr(value, "items"):
        pairs = [(str(stage), each) for stage, each in value.items()]
    else:
        for item in _several(value):
            for part in item.split(",") if isinstance(item, str) else [item]:
                stage, equals, each = part.rpartition("=") if isinstance(part, str) else ("", "", part)
                pairs.append((stage.strip() if equals else None, each))
    if len({stage is None for stage, _ in pairs}) > 1:
        raise InputError(
            f"{flag}: name the stage for every value (Cut=2,Weld=3) or for none (2,3); decimals take a point"
        )
    return tuple((stage, convert(each)) for stage, each in pairs)


def _number(value: Any) -> float | None:
    try:
        return None if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _count(value: Any) -> int:
    number = _number(value)
    if number is None or not (number >= 1 and number.is_integer()):
        raise InputError(f"--machines: {value!r} is no whole number from 1 up; write 4,5 or Cut=2")
    return int(number)


def _changeover(value: Any) -> float | str:
    """A time, or the name of a sheet."""
    number = _number(value)
    if number is None and isinstance(value, str) and value.strip():
        return value.strip()
    if number is None or not 0 <= number < math.inf:
        raise InputError(f"--setup: {value!r} is no time from 0 up; write Cut=20")
    return number


def _columns(value: Any) -> dict[str, str]:
    pairs = value.items() if isinstance(value, Mapping) else (str(item).partition("=")[::2] for item in _several(value))
    columns: dict[str, str] = {}
    for given, header in pairs:
        role = str(given).strip().casefold()
        role = "name" if role == "job" else role
        if header == "":
            raise InputError(f"--column: write ROLE=HEADER, such as due=Liefertermin, not {given!r}")
        if role not in ROLES:
            raise InputError(f"--column: {unknown('role', role, ROLES)}")
        if columns.setdefault(role, str(header)) != str(header):
            raise InputError(f"--column: {role} is given twice")
    return columns


def _choice(flag: str, value: Any, choices: Mapping[str, str]) -> str:
    if (word := str(value).strip().casefold()) not in choices:
        raise InputError(f"{flag}: must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices[word]


def _header(value: Any) -> int:
    if not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"--header: must be a row number from 1, or 0 for no header, not {value!r}")
    return int(value)


def _transpose(value: Any) -> bool:
    if value not in (True, False):
        raise InputError(f"transpose: must be True or False, not {value!r}")
    return bool(value)


def _origin(value: Any, order: str | None) -> datetime:
    readings = date_readings(value.isoformat() if isinstance(value, date) else str(value).strip())
    if not readings:
        raise InputError(f"--origin: {value!r} is no date; write 2026-03-02 or '2026-03-02 06:00'")
    if order in readings:
        return readings[order]
    if len(set(readings.values())) > 1:
        raise InputError(f"--origin: {value!r} is ambiguous; put the year first, or give --date-order dmy or mdy")
    return next(iter(readings.values()))


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "machines": lambda value: _per_stage("--machines", value, _count),
    "setup": lambda value: _per_stage("--setup", value, _changeover),
    "columns": _columns,
    "stages": lambda value: tuple(map(str, _several(value))),
    "ignore": lambda value: tuple(map(str, _several(value))),
    "sheet": str,
    "transpose": _transpose,
    "header": _header,
    "unit": lambda value: _choice("--unit", unit_named(str(value)) or value, {unit: unit for unit in SECONDS}),
    "decimal": lambda value: _choice("--decimal", value, {"point": ".", "comma": ",", ".": ".", ",": ","}),
    "date_order": lambda value: _choice("--date-order", value, {order: order for order in ORDERS}),
    "encoding": str,
}
