"""The main loop. However it ends, the outputs are off."""

from meter.drivers.ssd1306 import SSD1306
from meter.link.session import Session
from meter.station import Station

TYPE_CHECKING = False
if TYPE_CHECKING:
    from meter.boards import Board

_IDLE_MS = 20


def run(board_class: "type[Board]") -> None:
    board = board_class()
    try:
        station = Station(board)
        session = Session(station)
        display = SSD1306(station.panel_bus)
        for x in range(16, 128, 32):
            display.pixels[384 + x] = 0xFF
        display.pixels[512:640] = b"\x01" * 128
        display.show()
        while True:
            board.feed()
            if not session.poll():
                board.usb.wait(_IDLE_MS)
    except KeyboardInterrupt:
        pass  # mpremote, or a person at a terminal, wants the prompt
    finally:
        board.outputs_off()
        # Nothing feeds it at the prompt, and it would reboot the board in mid-copy.
        board.release_watchdog()
