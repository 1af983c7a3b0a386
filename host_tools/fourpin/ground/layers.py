"""Apparent resistivity over horizontal layers, for any layout.

The potential of a point source is V(r) = I/2π ∫ T(λ) J₀(λr) dλ. The resistivity transform T is
built up from the bottom by T ← (T + ρ·tanh λh) / (1 + T·tanh(λh)/ρ), and the integral is taken
with a digital filter. Buried electrodes are points, and exact in whichever layer they stand.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from math import dist, isfinite, pi

import libdlf
import numpy as np
from numpy.typing import NDArray

from fourpin.errors import FourpinError
from fourpin.ground.geometry import Layout, Point, pairs

Array = NDArray[np.float64]


def apparent_resistivity(
    rho_ohm_m: Sequence[float], thickness_m: Sequence[float], layouts: Sequence[Layout]
) -> Array:
    """K·R for each layout. A soil box holds a sample of the top layer."""
    check_layers(rho_ohm_m, thickness_m)
    values = []
    for layout in layouts:
        if layout.k_m is None:
            raise FourpinError(f"{layout.array} measures a resistance, not a resistivity.")
        if layout.array == "soil-box" or len(rho_ohm_m) == 1:
            values.append(rho_ohm_m[0])
            continue
        resistance_ohm = sum(
            sign * potential_ohm(rho_ohm_m, thickness_m, source, probe)
            for sign, source, probe in pairs(layout.electrodes)
        )
        values.append(layout.k_m * resistance_ohm)
    return np.array(values, dtype=float)


def check_layers(rho_ohm_m: Sequence[float], thickness_m: Sequence[float]) -> None:
    if len(rho_ohm_m) != len(thickness_m) + 1:
        raise FourpinError(
            f"{len(rho_ohm_m)} resistivities and {len(thickness_m)} thicknesses do not make a "
            "ground. Give a thickness for every layer but the last."
        )
    if not all(isfinite(value) and value > 0 for value in (*rho_ohm_m, *thickness_m)):
        raise FourpinError("Every resistivity and thickness must be a number above zero.")


def potential_ohm(
    rho_ohm_m: Sequence[float], thickness_m: Sequence[float], source: Point, probe: Point
) -> float:
    """Volts at the probe for each ampere at the source."""
    upper_m, lower_m = sorted((source[2], probe[2]))  # reciprocity allows the swap
    # The filter cannot take r = 0; this shift moves the distance by 5 parts in 1e9.
    r_m = max(dist(source[:2], probe[:2]), 1e-4 * (lower_m - upper_m))
    base, weights = j0_filter(long=upper_m != lower_m)
    kernel = _kernel(rho_ohm_m, thickness_m, base / r_m, upper_m, lower_m)
    return float(kernel @ weights) / (2 * pi * r_m)


@cache
def j0_filter(long: bool = False) -> tuple[Array, Array]:
    """Abscissae and weights. Of libdlf's short J₀ filters, only this one bears high contrasts."""
    base, weights = (libdlf.hankel.anderson_801_1982 if long else libdlf.hankel.gupt_120_1997)()[
        :2
    ]
    return base, weights / weights.sum()


def _kernel(
    rho_ohm_m: Sequence[float],
    thickness_m: Sequence[float],
    wavenumber: Array,
    upper_m: float,
    lower_m: float,
) -> Array:
    """T(λ) between two depths. The ground above and below the source are loads in parallel."""
    boundaries_m = list(accumulate(thickness_m))
    slabs = [
        (top_m, bottom_m - top_m, rho_ohm_m[sum(b <= top_m for b in boundaries_m)])
        for top_m, bottom_m in pairwise(sorted({0.0, upper_m, lower_m, *boundaries_m}))
    ]
    below = np.full_like(wavenumber, rho_ohm_m[-1])
    reaching_probe = np.ones_like(wavenumber)
    for top_m, h_m, rho in reversed(slabs):
        if top_m < upper_m:
            break
        t = np.tanh(wavenumber * h_m)
        if top_m < lower_m:
            decay = np.exp(-wavenumber * h_m)
            reaching_probe *= 2 * decay / (1 + decay**2) / (1 + t * rho / below)
        below = (below + rho * t) / (1 + below * t / rho)
    conductance_above = np.zeros_like(wavenumber)  # air
    for top_m, h_m, rho in slabs:
        if top_m < upper_m:
            t = np.tanh(wavenumber * h_m)
            conductance_above = (conductance_above + t / rho) / (1 + conductance_above * t * rho)
    return reaching_probe / (conductance_above + 1 / below)
