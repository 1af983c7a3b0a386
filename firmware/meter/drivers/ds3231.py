"""Maxim DS3231 clock. It keeps UTC.

Times are whole seconds since 1970, worked out here: the ports disagree about the epoch.
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_ADDRESS = const(0x68)
_SECONDS = const(0x00)
_STATUS = const(0x0F)
_OSCILLATOR_STOPPED = const(0x80)
_TWELVE_HOUR = const(0x40)
_PM = const(0x20)
_DAYS_TO_2000 = const(10957)
_DAY_S = const(86400)

EARLIEST_S = 1_767_225_600  # 2026: a clock that says less was never set
LATEST_S = 4_102_444_799  # the end of 2099, and of the chip's calendar


def _month_days(year: int) -> "tuple[int, ...]":
    return (31, 28 if year % 4 else 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def to_seconds(year: int, month: int, day: int, hour: int, minute: int, second: int) -> int:
    years = year - 2000
    days = _DAYS_TO_2000 + 365 * years + (years + 3) // 4 + sum(_month_days(year)[: month - 1])
    return (days + day - 1) * _DAY_S + hour * 3600 + minute * 60 + second


def to_calendar(seconds: int) -> "tuple[int, int, int, int, int, int]":
    days, rest = divmod(seconds, _DAY_S)
    days -= _DAYS_TO_2000
    year = 2000 + days * 4 // 1461
    days -= 365 * (year - 2000) + (year - 1997) // 4
    month = 0
    while days >= _month_days(year)[month]:
        days -= _month_days(year)[month]
        month += 1
    return year, month + 1, days + 1, rest // 3600, rest // 60 % 60, rest % 60


def _from_bcd(value: int) -> int:
    return (value >> 4) * 10 + (value & 15)


class DS3231:
    def __init__(self, i2c: "I2C") -> None:
        self._i2c = i2c

    def seconds(self) -> "int | None":
        """None if the clock was never set, or has stopped since."""
        if self._status() & _OSCILLATOR_STOPPED:
            return None
        second, minute, hours, _, day, month, year = self._i2c.readfrom_mem(_ADDRESS, _SECONDS, 7)
        hour = _from_bcd(hours & 0x3F)
        if hours & _TWELVE_HOUR:
            hour = _from_bcd(hours & 0x1F) % 12 + (12 if hours & _PM else 0)
        date = (2000 + _from_bcd(year), _from_bcd(month & 0x1F), _from_bcd(day))
        now = to_seconds(date[0], date[1], date[2], hour, _from_bcd(minute), _from_bcd(second))
        return now if EARLIEST_S <= now <= LATEST_S else None

    def set(self, seconds: int) -> None:
        year, month, day, hour, minute, second = to_calendar(seconds)
        weekday = (seconds // _DAY_S + 3) % 7 + 1
        fields = (second, minute, hour, weekday, day, month, year - 2000)
        self._i2c.writeto_mem(_ADDRESS, _SECONDS, bytes(v // 10 << 4 | v % 10 for v in fields))
        self._i2c.writeto_mem(_ADDRESS, _STATUS, bytes((self._status() & ~_OSCILLATOR_STOPPED,)))

    def _status(self) -> int:
        return self._i2c.readfrom_mem(_ADDRESS, _STATUS, 1)[0]
