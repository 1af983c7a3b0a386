"""Finds records in raw flash, where the file system is damaged or was formatted."""

from base64 import b64decode
from collections.abc import Callable
from pathlib import Path

from fourpin.device import ports, records
from fourpin.device.folder import Folder
from fourpin.device.link import Meter, NotAFourpinError
from fourpin.device.pull import Progress, Pulled
from fourpin.errors import FourpinError

_BLOCK = 4096

# A formatted board has lost the firmware too. This runs at its prompt and writes nothing.
_OPEN_FLASH = """
import binascii, machine, sys
if sys.platform == 'rp2':
    import rp2
    flash = rp2.Flash()
else:
    from esp32 import Partition
    flash = Partition.find(Partition.TYPE_DATA, label='vfs')[0]
block = bytearray(4096)
def show(number):
    flash.readblocks(number, block)
    print(binascii.b2a_base64(bytes(block).rstrip(b'\\xff')).decode())
print(flash.ioctl(4, 0), binascii.hexlify(machine.unique_id()).decode())
"""


def salvage_port(port: str | None, out: Path, progress: Progress, note: ports.Note) -> Pulled:
    with ports.endpoint(port, note) as end:
        try:
            with ports.open_line(end.device) as line:
                meter = Meter(line, port or end.device, end.slowness)
                meter.greet()
                blocks = meter.ask("raw", {"block": 0})["blocks"]
                image = _image(lambda n: meter.ask("raw", {"block": n})["data"], blocks, progress)
                meter_id = meter.info["meter"]
        except NotAFourpinError:
            image, meter_id = _read_at_prompt(end, progress)
    return salvage_image(image, meter_id, out)


def salvage_image(image: bytes, meter_id: str, out: Path) -> Pulled:
    found = list(set(records.scan(image)[0]))
    if not found:
        raise FourpinError(
            "The flash holds no Fourpin record. Check that this is the right meter."
        )
    stored = Folder(out).store(found, meter_id)
    stored.notes.append("Raw flash can also hold surveys that were erased on purpose.")
    readings = sum(record.kind == records.READING for record in found)
    return Pulled(stored.files, readings, stored.new_readings, 0, stored.notes)


def _image(read_block: Callable[[int], str], blocks: int, progress: Progress) -> bytes:
    image = bytearray()
    for number in range(blocks):
        image += b64decode(read_block(number)).ljust(_BLOCK, b"\xff")
        progress(len(image), blocks * _BLOCK)
    return bytes(image)


def _read_at_prompt(end: ports.Endpoint, progress: Progress) -> tuple[bytes, str]:
    from mpremote.transport import TransportError
    from mpremote.transport_serial import SerialTransport

    try:
        prompt = SerialTransport(end.device)
        try:
            prompt.enter_raw_repl(soft_reset=False)
            blocks, meter_id = prompt.exec(_OPEN_FLASH).decode().split()
            image = _image(lambda n: prompt.exec(f"show({n})").decode(), int(blocks), progress)
            prompt.exit_raw_repl()
        finally:
            prompt.close()
    except (TransportError, OSError):
        raise FourpinError(
            f"{end.device} shows neither Fourpin nor a MicroPython prompt. Save its flash with "
            "picotool or esptool, and give that file to --image."
        ) from None
    return image, meter_id
