"""Quicker paths through rp2040py. They save the host's time and leave the chip's as it is."""

import operator
from typing import Any

from rp2040py.sio import RPSIO

_CPUID, _GPIO_IN = 0x00, 0x04
_FIRST_SPINLOCK = 0x100
_TIMER_LOW = 0x28
_TIGHT_CYCLES = 64
_LONGEST_SPIN_US = 2000


def hasten(rp2040: Any) -> None:
    """The compiled core looks up a method at each access to memory; binding them once doubles
    its speed.
    """
    for name in (f"{verb}_uint{bits}" for verb in ("read", "write") for bits in (8, 16, 32)):
        setattr(rp2040, name, getattr(rp2040, name))
    rp2040.core.bl_taken = operator.is_  # a callback that does nothing, and is written in C


class QuickSio(RPSIO):
    """Every allocation, and so every float, takes a spinlock."""

    def __init__(self, rp2040: Any) -> None:
        super().__init__(rp2040)
        self.levels: int | None = None  # of all pins; whoever changes one sets this to None
        self.pins_were_read = False

    def read_uint32(self, offset: int) -> int | float:
        if offset >= _FIRST_SPINLOCK:
            return 1  # the second core is not emulated, so a lock is always free
        if offset == _CPUID:
            return 0
        if offset == _GPIO_IN:
            if self.levels is None:
                self.levels, self.pins_were_read = self.rp2040.gpio_values, True
            return self.levels
        return super().read_uint32(offset)

    def write_uint32(self, offset: int, value: int) -> None:
        if offset < _FIRST_SPINLOCK:
            super().write_uint32(offset, value)

    def update_hardware_divider(self, signed: bool) -> None:
        # The program waits out the divider itself; rp2040py would count those cycles twice.
        cycles = self.rp2040.core.cycles
        super().update_hardware_divider(signed)
        self.rp2040.core.cycles = cycles


class SpinSkipper:
    """Moves the clock to the end of a loop that does nothing but compare it with a register."""

    def __init__(self, rp2040: Any) -> None:
        self._core, self._clock, self._timer = rp2040.core, rp2040.clock, rp2040.timer
        self._read = self._timer.read_uint32
        self._timer.read_uint32 = self._read_and_skip
        self._last_cycles = self._last_gap = 0

    def _read_and_skip(self, offset: int) -> int:
        value = self._read(offset)
        if offset != _TIMER_LOW:
            return value
        cycles = self._core.cycles
        gap, self._last_cycles = cycles - self._last_cycles, cycles
        spinning, self._last_gap = gap == self._last_gap and gap < _TIGHT_CYCLES, gap
        if not spinning:
            return value
        registers = self._core.registers
        ahead_us = [(registers[index] - value) & 0xFFFFFFFF for index in range(8)]
        wait_us = min((us for us in ahead_us if 0 < us <= _LONGEST_SPIN_US), default=0)
        if wait_us:
            clock = self._clock
            # An alarm may raise an interrupt, which has to be served on time.
            clock.tick(
                min(wait_us * 1000 - self._timer._micros() % 1 * 1000, clock.nanos_to_next_alarm)
            )
            value = self._read(offset)
        return value
