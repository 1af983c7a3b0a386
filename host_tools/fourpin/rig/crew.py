"""The people who move the electrodes. They overhear what a computer asks of the meter."""

import shlex

from fourpin.errors import FourpinError
from fourpin.ground.geometry import ARRAYS, FOOT_M, Layout
from fourpin.rig.bench import Bench
from fourpin.rig.grounds import Placement

_LONGEST_LINE = 2048


class Crew:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._heard = b""

    def overhear(self, data: bytes) -> None:
        *lines, rest = (self._heard + data).replace(b"\r", b"\n").split(b"\n")
        self._heard = rest[-_LONGEST_LINE:]
        for line in lines:
            try:
                self._act_on(shlex.split(line.rpartition(b"\x15")[2].decode()))
            except (ValueError, KeyError, FourpinError):
                continue  # nonsense to the crew; the meter gives the reason

    def _act_on(self, words: list[str]) -> None:
        bench = self._bench
        given = dict(word.split("=", 1) for word in words if "=" in word)
        if bench.outputs["analog_on"]:
            return
        if "measure" in words[:2]:
            bench.place(_placement(given))
        elif "check" in words[:2]:
            bench.place(bench.placement, unclipped="a" if given["kind"] == "leak" else "")


def _placement(given: dict[str, str]) -> Placement:
    scale = FOOT_M if given.get("unit") == "ft" else 1.0
    array = given["array"]
    if array == "general":
        points = [[*given[name].split(","), "0", "0"][:3] for name in "abmn"]
        sizes = [float(text) * scale for point in points for text in point]
    else:
        powers = {"n": 0, "area": 2}
        sizes = [float(given.get(n, 0)) * scale ** powers.get(n, 1) for n in ARRAYS[array]]
    x_m, y_m = (float(given.get(name, 0)) * scale for name in "xy")
    return Placement(Layout(array, tuple(sizes)), x_m, y_m, float(given.get("azimuth_deg", 0)))
