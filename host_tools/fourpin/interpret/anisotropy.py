"""Anisotropy from one layout read in several directions.

Steep fractures or bedding give the potential V = ρₘI / (2π√(s² + N²t²)), with s along the strike
and t across it. So a line array reads highest along the strike, and a square reads lowest when A
and B lie along it. A reading's azimuth is the bearing of the line from A to B.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import pi

import numpy as np

from fourpin.ground.geometry import Layout, pairs
from fourpin.ground.layers import Array
from fourpin.interpret import spacing
from fourpin.sounding import Reading, Sounding

_LARGEST = 5.0
_LEAST_WORTH_NAMING = 1.02


@dataclass(frozen=True)
class Anisotropy:
    layout: Layout
    x_m: float | None
    y_m: float | None
    azimuth_deg: list[float]
    rho_a_ohm_m: list[float]
    mean_ohm_m: float  # ρₘ, the geometric mean of the resistivities along and across the strike
    coefficient: float  # N, the square root of their ratio
    strike_deg: float
    rms_percent: float
    significant: bool

    @property
    def directions(self) -> int:
        """With only two, the strike is taken to be one of them, and N is the least it can be."""
        return _directions(self.azimuth_deg)

    def predict(self, azimuth_deg: Array) -> Array:
        turn_deg = self.strike_deg - azimuth_deg
        return self.mean_ohm_m * _response(self.layout, np.array(self.coefficient), turn_deg)


def anisotropy(sounding: Sounding) -> list[Anisotropy]:
    """A result for each place and layout that was read in two directions or more."""
    groups: dict[tuple, list[Reading]] = defaultdict(list)
    for reading in (sounding.readings[i] for i in spacing.usable(sounding)):
        if reading.azimuth_deg is not None:
            groups[reading.layout, reading.x_m, reading.y_m].append(reading)
    return [
        _fit(readings)
        for readings in groups.values()
        if _directions([reading.azimuth_deg or 0.0 for reading in readings]) > 1
    ]


def _fit(readings: list[Reading]) -> Anisotropy:
    first = readings[0]
    azimuths = np.array([reading.azimuth_deg for reading in readings], dtype=float)
    observed = np.array([reading.rho_a_ohm_m for reading in readings], dtype=float)
    free_strike = _directions(azimuths.tolist()) > 2
    log_n = np.linspace(0, np.log(_LARGEST), 41)
    strikes = np.arange(0, 180, 4.0) if free_strike else np.unique(azimuths % 180)
    for _ in range(5):  # each grid is ten times finer than the last
        turn_deg = strikes[:, None] - azimuths
        response = _response(first.layout, np.exp(log_n)[:, None, None], turn_deg)
        levels = np.log(observed / np.maximum(response, 1e-12))
        row, column = np.unravel_index(np.argmin(levels.var(axis=2)), levels.shape[:2])
        best_log_n, strike, level = log_n[row], strikes[column], levels[row, column]
        zoom = np.linspace(-1, 1, 21)
        log_n = np.abs(best_log_n + zoom * np.ptp(log_n) / (len(log_n) - 1))
        strikes = strike + zoom * (strikes[1] - strikes[0]) if free_strike else np.array([strike])

    spare = len(readings) - (3 if free_strike else 2)
    explained = np.log(observed).var() - level.var()
    significant = best_log_n > np.log(_LEAST_WORTH_NAMING) and explained * spare >= 8 * level.var()
    return Anisotropy(
        first.layout,
        first.x_m,
        first.y_m,
        azimuths.tolist(),
        observed.tolist(),
        mean_ohm_m=float(np.exp(level.mean())),
        coefficient=float(np.exp(best_log_n)),
        strike_deg=float(round(strike, 2) % 180),
        rms_percent=float(100 * level.std()),
        significant=bool(significant or (spare == 0 and best_log_n > np.log(_LEAST_WORTH_NAMING))),
    )


def _response(layout: Layout, coefficient: Array, turn_deg: Array) -> Array:
    """ρₐ/ρₘ, with the strike turned by this angle from the layout's x axis."""
    cos, sin = np.cos(turn_deg * pi / 180), np.sin(turn_deg * pi / 180)
    total, uniform = np.zeros(()), 0.0
    for sign, source, probe in pairs(layout.electrodes):
        dx, dy, dz = np.subtract(probe, source)
        along, across = dx * cos + dy * sin, dy * cos - dx * sin
        total = total + sign / np.sqrt(along**2 + (coefficient * across) ** 2 + dz**2)
        uniform += sign / np.sqrt(dx**2 + dy**2 + dz**2)
    return total / uniform


def _directions(azimuths_deg: list[float]) -> int:
    return len({round(azimuth) % 180 for azimuth in azimuths_deg})
