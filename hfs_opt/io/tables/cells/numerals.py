"""Numbers written as text, with either decimal mark and any thousands separator."""

import re
from functools import lru_cache
from typing import NamedTuple

from hfs_opt.io.tables.cells.units import unit_named

MARK_NAMES = {".": "point", ",": "comma"}

_NUMERAL = re.compile(r"([-+−]?[\d.,][\d.,'’ ]*?(?:[eE][-+]?\d{1,3})?) ?([^\W\d]+\.?)?")  # noqa: RUF001


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    # The second form is the Indian grouping: 1,23,456.
    grouped = rf"[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class Numeral(NamedTuple):
    """`readings` holds the value under each decimal mark that the text allows."""

    readings: dict[str, float]
    unit: str | None
    ambiguous: bool


@lru_cache(maxsize=2**16)
def numeral(text: str) -> Numeral | None:
    """What `12`, `1.234,5` or `1,5 h` can mean, or None if the text is no number."""
    match = _NUMERAL.fullmatch(text)
    if not match or (match[2] and not unit_named(match[2])):
        return None
    digits = match[1].strip().replace("−", "-").replace("’", "'")  # noqa: RUF001
    readings = {
        mark: float(re.sub(rf"[^\deE+{mark}-]", "", digits).replace(mark, "."))
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(digits)
    }
    return Numeral(readings, unit_named(match[2] or ""), len(set(readings.values())) > 1) if readings else None
