"""Units of time, and durations that carry their own: `1:30`, `90 min`, `1h 30m`."""

import re
from functools import lru_cache

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}

_SPELLINGS = {
    "seconds": "s sec secs second seconds sek sekunden seg segundos secondes 秒 сек",
    "minutes": "m mn min mins minute minutes minuten minutos minuti minuty menit dk dakika 分 分钟 分鐘 분 мин",
    "hours": "h hr hrs hour hours std stunde stunden hora horas heure heures ora ore godz jam saat 小时 小時 ч час",
    "days": "d day days tage dias días jours giorni dni hari gün 天 日 дни",
    "weeks": "wk wks week weeks wochen semanas semaines 周",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_CLOCK = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_PART = re.compile(r"(\d+) ?([^\W\d]+)\.? ?")


def unit_named(word: str) -> str | None:
    return _UNITS.get(word.casefold().strip(" ."))


@lru_cache(maxsize=2**16)
def spelled_seconds(text: str, minutes_first: bool = False) -> float | None:
    """The length of `1:30`, `1:30:15`, `1h30` or `1 h 30 min`. `minutes_first` takes `1:30` for m:ss."""
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        if minutes_first and clock[4] is None:
            return hours * 60 + minutes
        return days * 86400 + hours * 3600 + minutes * 60 + seconds
    text = re.sub(r"^(\d+ ?h ?[0-5]\d)$", r"\1min", text)
    parts = [(float(number), unit_named(word)) for number, word in _PART.findall(text)]
    if len(parts) < 2 or _PART.sub("", text) or not all(unit for _, unit in parts):
        return None
    return sum(number * SECONDS[unit] for number, unit in parts if unit)
