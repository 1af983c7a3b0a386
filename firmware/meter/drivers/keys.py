"""Four keys to ground. Interrupts catch the presses, so none is lost while the meter computes."""

from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from machine import Pin

NAMES = ("up", "down", "ok", "back")
_BACK = const(3)
_BOUNCE_MS = const(20)


class Keys:
    """BACK doubles as the stop key: any movement of it sets `stop`."""

    def __init__(self, pins: "Sequence[Pin]") -> None:
        self._pins = pins
        self._down = [not pin() for pin in pins]
        self._edge_ms = [ticks_add(ticks_ms(), -_BOUNCE_MS)] * len(pins)
        self._waiting = -1
        self.stop = False
        for pin in pins:
            pin.irq(self._edge, pin.IRQ_FALLING | pin.IRQ_RISING)

    def take(self) -> "str | None":
        """The latest press that has not been taken."""
        now_ms = ticks_ms()
        for index, pin in enumerate(self._pins):
            if self._down[index] and self._settled(index, now_ms):
                self._down[index] = not pin()
        index, self._waiting = self._waiting, -1
        return NAMES[index] if index >= 0 else None

    def held(self, name: str) -> bool:
        return not self._pins[NAMES.index(name)]()

    def arm_stop(self) -> None:
        self.stop = self.held("back")

    def _settled(self, index: int, now_ms: int) -> bool:
        # The difference turns negative when the last edge is days old.
        return not 0 <= ticks_diff(now_ms, self._edge_ms[index]) < _BOUNCE_MS

    def _edge(self, pin: "Pin") -> None:
        """Allocates nothing, as it may run inside the sampling loop."""
        index = self._pins.index(pin)
        now_ms = ticks_ms()
        if self._settled(index, now_ms):
            # The first edge after a rest is a change of state, whatever the bouncing pin reads.
            self._down[index] = not self._down[index]
            if self._down[index]:
                self._waiting = index
        self._edge_ms[index] = now_ms
        if index == _BACK:
            self.stop = True
