# The pins and the watchdog carry on through a soft reset, and main.py does not always follow.
from meter.boards import Board

Board.outputs_off()
Board.stop_watchdog()
