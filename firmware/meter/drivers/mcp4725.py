"""Microchip MCP4725 12-bit DAC, after datasheet DS22039D."""

from time import sleep_ms

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_PULLED_DOWN = const(1)  # the output is grounded through 1 kΩ
_WRITE_EEPROM = const(0x60)
_READY = const(0x80)
_EEPROM_TRIES = const(12)  # of 5 ms; a write takes 50 ms at most

CODES = const(4096)


class MCP4725:
    def __init__(self, i2c: "I2C", address: int) -> None:
        self._i2c = i2c
        self._address = address

    def write(self, code: int) -> None:
        """Zero also powers the output down, because code 0 alone leaves up to 25 mV."""
        power = 0 if code else _PULLED_DOWN
        self._i2c.writeto(self._address, bytes((power << 4 | code >> 8, code & 0xFF)))
        state = self._state()
        if (state[1] << 4 | state[2] >> 4, state[0] >> 1 & 3) != (code, power):
            raise OSError("the DAC did not take its setting")

    def ensure_zero_at_power_up(self) -> None:
        """A new chip wakes at half scale. This writes its EEPROM once in its life."""
        state = self._state()
        if (state[3] & 0x6F, state[4]) == (_PULLED_DOWN << 5, 0):
            return
        self._i2c.writeto(self._address, bytes((_WRITE_EEPROM | _PULLED_DOWN << 1, 0, 0)))
        for _ in range(_EEPROM_TRIES):
            sleep_ms(5)
            if self._state()[0] & _READY:
                return
        raise OSError("the DAC's EEPROM stayed busy")

    def _state(self) -> bytes:
        return self._i2c.readfrom(self._address, 5)
