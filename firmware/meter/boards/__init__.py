"""Pins and limits of each board: the only code that imports `machine`."""

import sys

if sys.platform == "rp2":
    from meter.boards.pico import Board
elif sys.platform == "esp32":
    from meter.boards.esp32 import Board
else:
    raise OSError("Fourpin runs on a Raspberry Pi Pico or an ESP32, not on " + sys.platform)

__all__ = ["Board"]
