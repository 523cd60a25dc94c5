"""What one column header says: its title, a unit, a machine, a count of machines."""

import re
from typing import NamedTuple

from hfs_opt.io.tables.cells.names import QUOTED, unquote
from hfs_opt.io.tables.cells.units import unit_named
from hfs_opt.io.tables.columns.vocabulary import is_caption, role_of

_BRACKETS = re.compile(r"(.*?) ?[(\[（【]([^()\[\]（）]*)[)\]）】]")  # noqa: RUF001
_LAST_WORD = re.compile(r"(.+?)(, ?| in | ?/ ?|_| )([^\W\d_]+\.?)")
_COUNT = re.compile(r"[x×] ?(\d+)|(\d+) ?(?:[x×]|machines?|maschinen|máquinas|台)", re.IGNORECASE)
_NO_TIME = re.compile(r"kg|g|t|tons?|lbs?|pcs?|pieces|stk|mm|cm|km|m2|m²|m3|m³|l|%|°c|[$€£¥]|eur|usd", re.IGNORECASE)
_STAGE_AND_MACHINE = re.compile(rf"({QUOTED}|[^:：\"]+?) ?[:：] ?(.+)")  # noqa: RUF001
_NUMBERED_PAIR = re.compile(r"((?:s|st|stage)[ _]?\d+)[ _./-]*((?:m|mc|machine)[ _]?\d+)", re.IGNORECASE)
_CLOCKS = {"h:mm": False, "hh:mm": False, "h:mm:ss": False, "hh:mm:ss": False, "m:ss": True, "mm:ss": True}


class Header(NamedTuple):
    title: str
    """Without the unit and the count."""
    role: str | None = None
    unit: str | None = None
    minutes_first: bool = False
    machines: int | None = None

    @property
    def stage_and_machine(self) -> tuple[str, str | None]:
        match = _STAGE_AND_MACHINE.fullmatch(self.title) or _NUMBERED_PAIR.fullmatch(self.title)
        if not match:
            return unquote(self.title), None
        if role_of(match[1]) in ("time", "stage", "stage?", "machine", "machines") and not match[1].startswith('"'):
            return unquote(match[2]), None
        return unquote(match[1]), None if role_of(match[2]) == "time" and match[2][0] != '"' else unquote(match[2])


def unit_in(text: str) -> str | None:
    """The unit that a cell such as `min`, `[h]` or `in minutes` names."""
    return unit_named(re.sub(r"^(?:in|en|em) ", "", text.strip("()[] ").casefold()))


def header_of(text: str) -> Header:
    if '"' in text and text.endswith('"'):
        return Header(text)
    if match := _BRACKETS.fullmatch(text):
        return _with_brackets(text, match[1], match[2].strip())
    match = _LAST_WORD.fullmatch(text)
    if match and (unit := unit_named(match[3])) and _reads_as_unit(match[2], match[3]):
        return Header(match[1], role_of(match[1]), unit)
    role = role_of(text)
    return Header(text, role, unit_named(text) if role == "time" else None)


def _with_brackets(text: str, before: str, inside: str) -> Header:
    inner = header_of(before) if before else Header("")
    if (unit := unit_in(inside)) and inside not in ("D", "M", "S"):
        return inner._replace(unit=unit)
    if inside.casefold() in _CLOCKS:
        return inner._replace(minutes_first=_CLOCKS[inside.casefold()])
    if count := _COUNT.fullmatch(inside):
        return inner._replace(machines=int(count[1] or count[2]))
    if _NO_TIME.fullmatch(inside) and (len(inside) > 1 or not inside.isupper()):
        return Header(text, "other")
    return Header(text, inner.role if not is_caption(before) else None, inner.unit)


def _reads_as_unit(joint: str, word: str) -> bool:
    """`Cut_h` and `Cut min` state a unit. `Line D`, `t_s` and `Due day` do not."""
    if word.casefold() in ("day", "week", "second", "日"):
        return False
    return len(word) > 1 or word == "h" or joint.strip() in ("in", "/", ",")
