"""Heap and the answer to a key through a sounding at the keys, on the emulated RP2040.

The emulator is slow, so the bench takes all but the last reading and hands its flash over.
"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from fourpin import rig
from fourpin.rig.emulator import EmulatedMeter, why_unavailable
from fourpin.rig.emulator.heap import Heap
from fourpin.rig.operator import Operator
from fourpin.rig.setup import Setup
from fourpin.rig.virtual import VirtualMeter

_HOLD_S = 0.06
_LONGEST_S = 60.0


class _Watched:
    """Presses keys, and notes the heap every 20 ms and the time to each key's first frame."""

    def __init__(self, meter: EmulatedMeter) -> None:
        self.meter = meter
        self.heaps: dict[str, list[Heap]] = defaultdict(list)
        self.answers_s: dict[str, list[float]] = defaultdict(list)
        self.frames_s: list[float] = []
        crew_looks = meter.bench.display.on_frame

        def on_frame() -> None:
            self.frames_s.append(meter.now_s)
            crew_looks()

        meter.bench.display.on_frame = on_frame

    def press(self, stage: str, *keys: str) -> None:
        meter = self.meter

        def answered() -> bool:
            if not meter.idle:
                self.heaps[stage].append(meter.heap())
            return bool(self.frames_s) and meter.idle and meter.now_s > pressed_s + 2 * _HOLD_S

        for key in keys:
            self.frames_s.clear()
            pressed_s = meter.now_s
            meter.bench.press(key, _HOLD_S)
            meter.run(answered, _LONGEST_S)
            self.answers_s[stage].append(self.frames_s[0] - pressed_s)


def measure() -> tuple[_Watched, float, list[str]]:
    """What was seen, the time from power-on to the step that was left, and any faults."""
    with TemporaryDirectory() as folder:
        ground = Setup.load(Path(rig.__file__).with_name("kota-bharu-54.toml"))
        setup = replace(ground, flash=Path(folder, "meter.img"))
        with VirtualMeter(setup) as quick:
            quick.settle()
            operator = Operator(quick)
            operator.start_survey("Schlumberger")
            while operator.step != 24:
                operator.read_step()
        with EmulatedMeter(setup) as meter:
            operator, watched = Operator(meter), _Watched(meter)
            meter.run(lambda: operator.step == 24 and meter.idle, 20)
            boot_s = meter.now_s
            # Names stay in memory for good, so the screens that start a survey come first.
            watched.press("Menus and forms", "back", "down", "ok", "ok", "down", "ok", "up")
            watched.press("Menus and forms", "back", "back", "back", "up", "ok")
            watched.press("Reading 24, with the checks", "ok")
            while "▼ keep" in operator.text:
                watched.press("Reading 24, with the checks", "down")
            watched.press("The curve", "up")
            watched.press("The layer fit", "ok")
            faults = meter.bench.abuses + meter.crashes + meter.resets
            if not operator.title.startswith("RMS"):
                faults.append(f"It ended at: {operator.text}")
    return watched, boot_s, faults


def main() -> None:
    if reason := why_unavailable():
        print(f"Skipped. {reason}")
        return
    watched, boot_s, faults = measure()
    print("| Emulated RP2040, at the keys | Peak heap | Least free | Slowest answer to a key |")
    print("|---|---|---|---|")
    for stage, heaps in watched.heaps.items():
        peak_kb = max(heap.live_bytes for heap in heaps) / 1000
        free_kb = min(heap.free_bytes for heap in heaps) / 1000
        slowest_ms = 1000 * max(watched.answers_s[stage])
        print(f"| {stage} | {peak_kb:.1f} kB | {free_kb:.1f} kB | {slowest_ms:.0f} ms |")
    print(f"\nFrom power-on to the step that was left: {boot_s:.1f} s.")
    for fault in faults:
        print(f"Fault: {fault}")


if __name__ == "__main__":
    main()
