"""The resistance to earth of a vertical rod whose top is at the surface."""

from collections.abc import Sequence
from math import ceil, inf, log, pi

import numpy as np

from fourpin.errors import FourpinError
from fourpin.ground.layers import Array, check_layers

_MOST_IMAGES = 200_000  # enough for a contrast of 20 000


def rod_resistance_ohm(
    rho_ohm_m: Sequence[float], thickness_m: Sequence[float], length_m: float, radius_m: float
) -> float:
    """In uniform ground, R = ρ/(2πL)·(ln(4L/r) − 1).

    That is the mean potential along a rod that sheds its current evenly. The same mean is taken
    in two layers, by images, with the current for each metre in proportion to 1/ρ.
    """
    check_layers(rho_ohm_m, thickness_m)
    if len(rho_ohm_m) > 2:
        raise FourpinError("A rod's resistance needs uniform or two-layer ground. Fit two layers.")
    if not 0 < 10 * radius_m <= length_m < inf:
        raise FourpinError(
            "A rod needs a radius above zero and a length of at least ten times that. "
            "Check that both are in metres."
        )
    top, bottom = rho_ohm_m[0], rho_ohm_m[-1]
    if top == bottom:
        return top / (2 * pi * length_m) * (log(4 * length_m / radius_m) - 1)

    h_m, k = thickness_m[0], (bottom - top) / (bottom + top)
    n = np.arange(min(_MOST_IMAGES, ceil(log(1e-7) / log(min(abs(k), 1 - 1e-9))) + 1) + 1)
    fade, shift_m = k**n, 2 * h_m * n
    upper_m = min(h_m, length_m)

    def coupling(part: tuple[float, float], low_m: Array | float, high_m: Array | float) -> Array:
        """∬ dz dz′ / distance, between a part of the rod and an image from low to high."""

        def primitive(u_m: Array | float) -> Array:
            return u_m * np.arcsinh(u_m / radius_m) - np.hypot(u_m, radius_m)

        start_m, end_m = part
        near = primitive(end_m - low_m) - primitive(end_m - high_m)
        return near - primitive(start_m - low_m) + primitive(start_m - high_m)

    # The upper part and its image in the surface make one segment, repeated every 2h.
    images = (-upper_m - shift_m, upper_m - shift_m)
    below = (-upper_m + shift_m[1:], upper_m + shift_m[1:])
    upper, lower = (0.0, upper_m), (upper_m, length_m)
    energy = (fade @ coupling(upper, *images) + fade[1:] @ coupling(upper, *below)) / top
    if length_m > h_m:
        energy += 2 * (1 + k) * (fade @ coupling(lower, *images)) / bottom
        energy += (
            coupling(lower, h_m, length_m)
            - k * coupling(lower, 2 * h_m - length_m, h_m)
            + (1 - k * k) * (fade @ coupling(lower, -length_m - shift_m, -h_m - shift_m))
        ) / bottom
    current = upper_m / top + (length_m - upper_m) / bottom
    return float(energy / (4 * pi * current**2))
