"""The bench on an RP2040 that rp2040py emulates, running the stock MicroPython image."""

from fourpin.rig.emulator.image import why_unavailable
from fourpin.rig.emulator.meter import EmulatedMeter

__all__ = ["EmulatedMeter", "why_unavailable"]
