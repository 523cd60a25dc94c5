"""What a user can say about a table. The library's keywords and the command line's flags both end here."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime, timedelta
from numbers import Integral
from os import PathLike
from typing import Any, NamedTuple, Self

from hfs_opt.core.errors import InputError, unknown
from hfs_opt.io.tables.cells.dates import ORDERS, Calendar, date_readings
from hfs_opt.io.tables.cells.units import SECONDS, spelled_seconds, unit_named

ROLES: tuple[str, ...] = ("name", "family", "release", "due", "weight", "stage", "machine", "time")
ROLES += ("quantity", "product", "setup", "sequence", "machines", "speed")

# The last five are for a plan that is read or written beside the instance.
_FOR_ANY_FILE = ("machines", "setup", "instance", "origin", "unit", "decimal", "date_order", "encoding")
_PLANT_RULES = ("shifts", "closed", "buffer", "transport")

PerStage = tuple[tuple[str | None, Any], ...]
"""Values, each with its stage. Without stages: one value for all, or one for each in order."""


class Scale(NamedTuple):
    """The jobs' times, which other sheets are held against where no flag gives the unit."""

    unit: str | None
    typical: float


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
    column_units: Mapping[str, str] = field(default_factory=dict)
    groups: Mapping[str, str] = field(default_factory=dict)
    rows: tuple[range, ...] = ()
    per_piece: bool | None = None
    priority: str | None = None
    due_at: timedelta | None = None
    routings: Any = None
    resources: Any = None
    instance: str | None = None
    shifts: Any = None
    closed: Any = None
    buffer: PerStage = ()
    transport: PerStage = ()
    jobs_scale: Scale | None = None
    """No keyword: the reader sets it for the sheets that it reads after the jobs."""

    @classmethod
    def of(cls, **keywords: Any) -> Self:
        """The options that these keywords state, each as a Python value or as its flag's text."""
        known = [*_PARSERS, "origin"]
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
    def table_flags(self) -> list[str]:
        """Those given that speak of rows, columns or sheets."""
        stated = (each.name for each in fields(self) if not _is_unset(getattr(self, each.name)))
        return [flag_of(name) for name in stated if name not in _FOR_ANY_FILE + _PLANT_RULES]

    @property
    def calendar(self) -> Calendar | None:
        return Calendar(self.origin, self.unit) if self.origin and self.unit else None


def _is_unset(value: object) -> bool:
    return value is None or (isinstance(value, tuple | dict) and not value)


def flag_of(keyword: str) -> str:
    singular = keyword.removesuffix("s") if keyword in ("columns", "column_units", "groups") else keyword
    return f"--{singular.replace('_', '-')}"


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


def _switch(keyword: str, value: Any) -> bool:
    if value not in (True, False):
        raise InputError(f"{keyword}: must be True or False, not {value!r}")
    return bool(value)


def _by_name(flag: str, value: Any, example: str) -> dict[str, str]:
    pairs = (
        value.items() if isinstance(value, Mapping) else (str(item).rpartition("=")[::2] for item in _several(value))
    )
    named = {str(name).strip(): str(each).strip() for name, each in pairs}
    if not all(named) or not all(named.values()):
        raise InputError(f"{flag}: write it like {example}")
    return named


def _groups(value: Any) -> dict[str, str]:
    kinds = {"machines": "machines", "steps": "steps"}
    return {name: _choice("--group", kind, kinds) for name, kind in _by_name("--group", value, "Saw=machines").items()}


def _rows(value: Any) -> tuple[range, ...]:
    spans = []
    for part in (part for item in _several(value) for part in str(item).split(",")):
        match = re.fullmatch(r"(\d{1,9})(?: ?- ?(\d{1,9}))?", part.strip())
        if not match or not (span := range(int(match[1]), int(match[2] or match[1]) + 1)):
            raise InputError(f"--rows: {part!r} is no row or span of rows; write 2-9,12")
        spans.append(span)
    return tuple(spans)


def _due_at(value: Any) -> timedelta:
    text = str(value).strip().casefold()
    seconds = spelled_seconds({"start": "0:00", "end": "24:00"}.get(text, text))
    if seconds is None or seconds > SECONDS["days"]:
        raise InputError(f"--due-at: must be 'start', 'end' or a time of day such as 17:00, not {value!r}")
    return timedelta(seconds=seconds)


def _table(keyword: str, value: Any) -> Any:
    if not isinstance(value, str | PathLike) and not hasattr(value, "iloc"):
        raise InputError(f"{keyword}: must be a path, a sheet's name or a DataFrame, not a {type(value).__name__}")
    return value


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
    "transpose": lambda value: _switch("transpose", value),
    "header": _header,
    "unit": lambda value: _choice("--unit", unit_named(str(value)) or value, {unit: unit for unit in SECONDS}),
    "decimal": lambda value: _choice("--decimal", value, {"point": ".", "comma": ",", ".": ".", ",": ","}),
    "date_order": lambda value: _choice("--date-order", value, {order: order for order in ORDERS}),
    "encoding": str,
    "column_units": lambda value: _by_name("--column-unit", value, "Cut=min/pc"),
    "groups": _groups,
    "rows": _rows,
    "per_piece": lambda value: _switch("per_piece", value),
    "priority": lambda value: _choice("--priority", value, {way: way for way in ("low-first", "high-first")}),
    "due_at": _due_at,
    "routings": lambda value: _table("routings", value),
    "resources": lambda value: _table("resources", value),
    "instance": str,
    # These are understood in io/plant, where the shop's stages and clock are known.
    "shifts": lambda value: value,
    "closed": lambda value: value,
    "buffer": lambda value: _per_stage("--buffer", value, str),
    "transport": lambda value: _per_stage("--transport", value, str),
}
