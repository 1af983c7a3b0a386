"""The host's layer fit: how often it fits, how honest its ranges are, and how fast it is."""

import gc
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.seeded import NOISE, SERIES, Case, case, over
from fourpin.interpret import invert
from fourpin.sounding import Sounding

KOTA_BHARU = Path(__file__).resolve().parents[1] / "examples" / "kota-bharu.csv"
Runner = Callable[[Sounding, int], float]  # fits that many layers, and returns the RMS percent


def clear_grounds(count: int, seed: int) -> list[Case]:
    """Three and four layers that thicken downward, with contrasts of 2.5 or more."""
    rng = np.random.default_rng(seed)
    cases: list[Case] = []
    while len(cases) < count:
        layers = 3 + len(cases) % 2
        rho = np.exp(rng.uniform(np.log(10), np.log(1000), layers))
        if np.abs(np.diff(np.log(rho))).min() > np.log(2.5):
            thickness = rng.uniform((1, 4, 15), (4, 15, 50))[: layers - 1]
            cases.append(over(rho.tolist(), thickness.tolist(), SERIES["Flathe"], rng))
    return cases


def any_grounds(count: int, seed: int) -> list[Case]:
    """Three and four layers drawn freely, so that some are too thin or too faint to be seen."""
    rng = np.random.default_rng(seed)
    return [case(rng, SERIES["Flathe"], 3 + index % 2) for index in range(count)]


@dataclass
class Score:
    fitted: int  # to χ²/N ≤ 1.5
    rho_held_percent: float
    depth_held_percent: float


def score(cases: list[Case], raw: bool) -> Score:
    fitted = 0
    rho_held: list[bool] = []
    depth_held: list[bool] = []
    for made in cases:
        model = invert(made.sounding, len(made.rho_ohm_m), raw)
        fitted += _fits(model.raw_rms_percent)
        for held, truths, ranges in (
            (rho_held, made.rho_ohm_m, model.rho_range_ohm_m),
            (depth_held, np.cumsum(made.thickness_m).tolist(), model.depth_range_m),
        ):
            held += [low <= v <= high for v, (low, high) in zip(truths, ranges, strict=True)]
    return Score(fitted, 100 * float(np.mean(rho_held)), 100 * float(np.mean(depth_held)))


def _fits(rms_percent: float) -> bool:
    return (rms_percent / 100 / NOISE) ** 2 <= 1.5


def _race(cases: list[Case]) -> None:
    def peer(fit: Callable) -> Runner:
        return lambda sounding, layers: peers.rms_percent(fit(sounding, layers), sounding)

    jobs = [(made.sounding, len(made.rho_ohm_m)) for made in cases]
    runners: dict[str, Runner] = {
        "Fourpin, raw": lambda sounding, layers: invert(sounding, layers, True).rms_percent,
        "Fourpin": lambda sounding, layers: invert(sounding, layers).raw_rms_percent,
    }
    for name, fit in (("pyGIMLi", peers.pygimli_fit), ("SimPEG", peers.simpeg_fit)):
        if find_spec(name.lower()):
            runners[name] = peer(fit)
        else:
            print(f"{name} is not installed, so it is left out.\n")
    for run in runners.values():
        run(*jobs[0])  # imports and caches are not part of a fit
    gc.freeze()  # SimPEG collects garbage at every iteration
    seconds, fitted = dict.fromkeys(runners, 0.0), dict.fromkeys(runners, 0)
    for name, run in runners.items():
        for job in jobs:
            start = time.process_time()
            with suppress(ValueError):  # SimPEG overflows on some grounds, which is no fit
                fitted[name] += _fits(run(*job))
            seconds[name] += time.process_time() - start
    print(
        f"| Program | Fits, of {len(cases)} | CPU ms a fit | Times Fourpin's |\n|---|---|---|---|"
    )
    for name, total in seconds.items():
        ratio = total / seconds["Fourpin"]
        print(f"| {name} | {fitted[name]} | {1000 * total / len(cases):.1f} | {ratio:.1f} |")


def _command_s(*arguments: object) -> float:
    """The best of three, from starting Python to its exit."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        command = [sys.executable, "-m", "fourpin", *map(str, arguments)]
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def main(count: int = 100) -> None:
    print(f"| Grounds | Fits, of {count} | ρ in range | Depth in range |\n|---|---|---|---|")
    for name, cases in (("Clear", clear_grounds(count, 61)), ("Any", any_grounds(count, 62))):
        for raw in (False, True):
            found = score(cases, raw)
            held = f"{found.rho_held_percent:.1f} % | {found.depth_held_percent:.1f} %"
            print(f"| {name}{', raw' * raw} | {found.fitted} | {held} |")
    print()
    _race(clear_grounds(max(1, count // 5), 63) + any_grounds(count // 5, 64))
    with tempfile.TemporaryDirectory() as folder:
        report_s = _command_s("report", KOTA_BHARU, "--out", Path(folder) / "report.html")
    print("\n| Command | Seconds |\n|---|---|")
    print(f"| `fourpin report`, Kota Bharu | {report_s:.2f} |")
    print(f"| `fourpin --help` | {_command_s('--help'):.2f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
