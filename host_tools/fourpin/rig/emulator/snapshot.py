"""Saves a booting chip, so that the next run with the same flash need not import it all again."""

import hashlib
import marshal
import os
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fourpin.rig.emulator.cable import Cable
from fourpin.rig.emulator.chip import Chip

Snapshot = dict[str, Any]

_KEPT = 4
_TRANSFER_NS = 15e6
_ALARM_REGISTERS = (0x10, 0x14, 0x18, 0x1C)
_PLAIN = (int, float, bytes, type(None))
# The compiled classes cannot list their own state.
_COMPILED = {
    "CortexM0Core": (
        "registers banked_sp cycles event_registered waiting n c z v pm sp_sel n_priv "
        "current_mode ipsr interrupt_nmi_mask pending_interrupts enabled_interrupts "
        "interrupt_priorities pending_nmi pending_pend_sv pending_svcall pending_systick "
        "interrupts_updated vtor shpr2 shpr3"
    ),
    "GPIOPin": "ctrl pad_value irq_enable_mask irq_force_mask",
    "ClockAlarm": "",
    "RPPIO": "",
    "SimulationClock": "",
}


def take(chip: Chip, cable: Cable, unique_id: bytes) -> Snapshot | None:
    """None while a transfer is under way: rp2040py does not let its alarms be read."""
    if chip.clock.has_scheduled_alarm and chip.clock.nanos_to_next_alarm < _TRANSFER_NS:
        return None
    state = {path: _plain(getattr(owner, name)) for path, owner, name in _fields(chip, cable)}
    return {
        "nanos": chip.clock.nanos,
        "ram": bytes(chip.rp2040.sram),
        "usb_ram": bytes(chip.rp2040.usb_dpram),
        "unique_id": unique_id,
        "state": state,
    }


def restore(snapshot: Snapshot, chip: Chip, cable: Cable, unique_id: bytes) -> None:
    """Onto a chip that has not run yet. The start-up code has copied the flash's id into RAM."""
    mcu = chip.rp2040
    chip.clock.tick(snapshot["nanos"])
    mcu.sram[:] = snapshot["ram"].replace(snapshot["unique_id"], unique_id)
    mcu.usb_dpram[:] = snapshot["usb_ram"]
    for path, owner, name in list(_fields(chip, cable)):
        present, saved = getattr(owner, name), snapshot["state"].get(path)
        if isinstance(saved, list) and not isinstance(present, list):
            for index, item in enumerate(saved):
                present[index] = item
        elif saved != _plain(present):
            setattr(owner, name, saved)
    for pin in mcu.gpio:
        pin.check_for_updates()
    for register, alarm in zip(_ALARM_REGISTERS, mcu.timer.alarms, strict=True):
        if alarm.armed:
            mcu.timer.write_uint32(register, alarm.target_micros)


def path_for(*inputs: bytes) -> Path:
    """The name changes with the inputs, and with the emulator's own code."""
    key = hashlib.sha256(f"{version('rp2040py')} {marshal.version}".encode())
    for data in (*inputs, *map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))):
        key.update(data)
    folder = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(folder, "fourpin", f"boot-{key.hexdigest()[:24]}")


def load(path: Path) -> Snapshot | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    whole = hashlib.sha256(stored[32:]).digest() == stored[:32]
    return marshal.loads(stored[32:]) if whole else None


def save(path: Path, snapshot: Snapshot) -> None:
    """A cache that cannot be written costs only time."""
    data = marshal.dumps(snapshot)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        for old in sorted(path.parent.glob("boot-*"), key=os.path.getmtime)[: 1 - _KEPT]:
            old.unlink()
        path.write_bytes(hashlib.sha256(data).digest() + data)


def _is_sequence(value: Any) -> bool:
    return type(value).__name__ in ("list", "array", "_memoryviewslice")


def _plain(value: Any) -> Any:
    if _is_sequence(value):
        return [_plain(value[index]) for index in range(len(value))]
    return int(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _fields(chip: Chip, cable: Cable) -> Iterator[tuple[str, Any, str]]:
    """A path, an object and a name for each number and list of numbers in the chip."""
    mcu = chip.rp2040
    yield from (("chip.stalled", chip, "stalled_s"), ("cable.room", cable, "room"))
    waiting = [("core", mcu.core), ("cdc", cable.cdc), ("sio", mcu.sio), ("ppb", mcu.ppb)]
    waiting += [(f"{address:x}", block) for address, block in mcu.peripherals.items()]
    waiting += [(f"pin{index}", pin) for index, pin in enumerate(mcu.gpio + mcu.qspi)]
    seen = {id(mcu)}
    while waiting:
        path, owner = waiting.pop()
        if id(owner) in seen:
            continue
        seen.add(id(owner))
        listed = _COMPILED.get(type(owner).__name__)
        for name in list(vars(owner)) if listed is None else listed.split():
            value = getattr(owner, name)
            items = [value[i] for i in range(len(value))] if _is_sequence(value) else [value]
            if all(isinstance(item, _PLAIN) for item in items):
                yield f"{path}.{name}", owner, name
                continue
            for index, item in enumerate(items):
                if type(item).__module__.startswith("rp2040py") and not isinstance(item, tuple):
                    waiting.append((f"{path}.{name}{index}", item))
