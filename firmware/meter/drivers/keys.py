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
_HOLD_MS = const(500)
_REPEAT_MS = const(120)
_STUCK_MS = const(15_000)  # a key held down in a bag must not keep the display awake


class Keys:
    """BACK doubles as the stop key: any movement of it sets `stop`."""

    def __init__(self, pins: "Sequence[Pin]") -> None:
        self._pins = pins
        self._down = [not pin() for pin in pins]
        self._unsure = [False] * len(pins)  # it moved while it was still bouncing
        self._taken_ms = ticks_ms()
        self._changed_ms = [ticks_add(self._taken_ms, -_STUCK_MS)] * len(pins)
        self._waiting = -1
        self.stop = False
        for pin in pins:
            pin.irq(self._edge, pin.IRQ_FALLING | pin.IRQ_RISING)

    def take(self) -> "str | None":
        """The latest press that has not been taken. UP and DOWN repeat while held."""
        now_ms = ticks_ms()
        for index, unsure in enumerate(self._unsure):
            if unsure:
                self._look(index)
        index, self._waiting = self._waiting, -1
        if index < 0 and not 0 <= ticks_diff(now_ms, self._taken_ms) < _REPEAT_MS:
            for key in (0, 1):
                held_ms = ticks_diff(now_ms, self._changed_ms[key])
                if self._down[key] and _HOLD_MS < held_ms < _STUCK_MS:
                    index = key
        if index < 0:
            return None
        self._taken_ms = now_ms
        return NAMES[index]

    def held(self, name: str) -> bool:
        return not self._pins[NAMES.index(name)]()

    def arm_stop(self) -> None:
        self.stop = self.held("back")

    def _edge(self, pin: "Pin") -> None:
        """Allocates nothing, as it may run inside the sampling loop."""
        index = self._pins.index(pin)
        if index == _BACK:
            self.stop = True
        self._look(index)

    def _look(self, index: int) -> None:
        """Goes by the level, because an interrupt can wait a whole frame of the display, and a
        bounce would then pass for a second change.
        """
        now_ms = ticks_ms()
        # The difference turns negative when the last change is days old.
        self._unsure[index] = 0 <= ticks_diff(now_ms, self._changed_ms[index]) < _BOUNCE_MS
        if not self._unsure[index]:
            down = not self._pins[index]()
            if down != self._down[index]:
                self._down[index], self._changed_ms[index] = down, now_ms
                if down:
                    self._waiting = index
