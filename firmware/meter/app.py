"""The main loop. However it ends, the outputs are off."""

import gc

from meter.station import Station
from meter.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from meter.boards import Board
    from meter.link.session import Session

_IDLE_MS = 20


def _connect(station: Station) -> "Session":
    """A meter in the field never hears from USB, and has better uses for the memory."""
    gc.collect()
    from meter.link.session import Session

    return Session(station)


def run(board_class: "type[Board]") -> None:
    board = board_class()
    shell = None
    try:
        station = Station(board)
        session = None
        shell = Shell(station)
        while True:
            board.feed()
            working = shell.poll()
            if not session and board.usb.wait(0):
                session = _connect(station)
            if not ((session and session.poll()) or working):
                board.usb.wait(_IDLE_MS)
    except KeyboardInterrupt:
        pass  # mpremote, or a person at a terminal, wants the prompt
    finally:
        board.outputs_off()
        # Nothing feeds it at the prompt, and it would reboot the board in mid-copy.
        board.release_watchdog()
    if shell:
        shell.close()
