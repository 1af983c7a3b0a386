"""Vertical contacts beside the line, by the method of images.

The electrodes stand in ground of ρ₁. Beyond contact 1 it is ρ₂, and beyond contact 2, ρ₃; each
reflects with k = (ρ − ρ₁)/(ρ + ρ₁). d₁ and d₂ are the first electrode's distances from them, and
β is the line's angle from the normal of contact 1. The line leads away from contact 1 and toward
contact 2. A cutting or a quarry face is a contact with an infinite resistivity beyond it.
"""

from dataclasses import dataclass
from math import ceil, cos, inf, isfinite, log, pi, sin
from typing import Literal

import numpy as np

from fourpin.errors import FourpinError
from fourpin.ground.geometry import Layout, Point, pairs

KINDS = ("one", "parallel", "corner")
_MOST_REFLECTIONS = 5000  # between two perfect mirrors, four electrodes converge as 1/n²


class ContactError(FourpinError):
    """The contacts cannot lie like that, or the line runs through one."""


def reflection(near_ohm_m: float, far_ohm_m: float) -> float:
    return 1.0 if far_ohm_m == inf else (far_ohm_m - near_ohm_m) / (far_ohm_m + near_ohm_m)


@dataclass(frozen=True)
class Contacts:
    """One contact, two parallel ones, or two at right angles.

    A corner is exact only if the diagonal quadrant has ρ₂ρ₃/ρ₁. The line may cross a lone contact.
    """

    kind: Literal["one", "parallel", "corner"]
    rho_ohm_m: tuple[float, ...]
    d1_m: float
    d2_m: float | None = None
    beta_rad: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ContactError(f"Unknown contacts {self.kind!r}. Use one of: {', '.join(KINDS)}.")
        count = 1 if self.kind == "one" else 2
        if len(self.rho_ohm_m) != count + 1:
            raise ContactError(
                f"Contacts of kind {self.kind!r} need {count + 1} resistivities: "
                "the ground under the line, then the ground beyond each contact."
            )
        if not (0 < self.rho_ohm_m[0] < inf and all(rho >= 0 for rho in self.rho_ohm_m)):
            raise ContactError("Resistivities must be above zero, and finite under the line.")
        if not all(d is not None and 0 <= d < inf for d in (self.d1_m, self.d2_m)[:count]):
            raise ContactError("Give the distance to each contact, as zero or more metres.")
        if self.kind == "parallel" and not (self.d1_m or self.d2_m):
            raise ContactError(
                "Two parallel contacts cannot be in one place. Check the distances."
            )
        if not isfinite(self.beta_rad):
            raise ContactError("The angle of the line must be a number.")

    def apparent_resistivity(self, layout: Layout, start_m: float = 0.0) -> float:
        """`start_m` moves the first electrode along the line from where d₁ and d₂ put it."""
        if layout.k_m is None:
            raise ContactError(f"{layout.array} measures a resistance, not a resistivity.")
        if layout.array == "soil-box":
            return self.rho_ohm_m[0]
        first_x_m = min(point[0] for point in layout.electrodes if point) - start_m
        total = sum(
            sign * self._potential(self._place(source, first_x_m), self._place(probe, first_x_m))
            for sign, source, probe in pairs(layout.electrodes)
        )
        return layout.k_m * self.rho_ohm_m[0] * total / (4 * pi)

    def _place(self, point: Point, first_x_m: float) -> Point:
        """The point as (distance from contact 1, distance along it, depth)."""
        along_m, across_m = point[0] - first_x_m, point[1]
        c, s = cos(self.beta_rad), sin(self.beta_rad)
        u_m, v_m = self.d1_m + along_m * c - across_m * s, along_m * s + across_m * c
        clear_m = u_m
        if self.d2_m is not None and self.kind != "one":
            from_second_m = self.d2_m - (v_m if self.kind == "corner" else u_m - self.d1_m)
            clear_m = min(u_m, from_second_m)
        if clear_m < -1e-6 and (self.kind != "one" or self.rho_ohm_m[1] == inf):
            raise ContactError(
                f"An electrode would stand {-clear_m:.3g} m beyond a contact. "
                "Check the distances and the angle, or use a shorter spread."
            )
        return u_m, v_m, point[2]

    def _potential(self, source: Point, probe: Point) -> float:
        """4πV/(ρ₁I)."""
        weight, u_m, v_m = np.array(self._images(source[0], source[1], probe[0]))
        flat_m2 = (u_m - probe[0]) ** 2 + (v_m - probe[1]) ** 2
        direct = (flat_m2 + (source[2] - probe[2]) ** 2) ** -0.5
        from_surface = (flat_m2 + (source[2] + probe[2]) ** 2) ** -0.5
        return float(weight @ (direct + from_surface))

    def _images(self, u_m: float, v_m: float, probe_u_m: float) -> tuple:
        """The weights, the u and the v of a source and its images."""
        k1, *more = (reflection(self.rho_ohm_m[0], rho) for rho in self.rho_ohm_m[1:])
        if self.kind == "one":
            if min(u_m, probe_u_m) >= -1e-6:
                return [1, k1], [u_m, -u_m], [v_m, v_m]
            if max(u_m, probe_u_m) >= 0:
                return [1 + k1], [u_m], [v_m]
            contrast = self.rho_ohm_m[1] / self.rho_ohm_m[0]
            return [contrast, -k1 * contrast], [u_m, -u_m], [v_m, v_m]
        k2, d2_m = more[0], self.d2_m or 0.0
        if self.kind == "corner":
            mirrored_m = 2 * d2_m - v_m
            return [1, k1, k2, k1 * k2], [u_m, -u_m] * 2, [v_m, v_m, mirrored_m, mirrored_m]
        round_trip = k1 * k2
        trips = _MOST_REFLECTIONS
        if abs(round_trip) < 1:
            trips = min(trips, ceil(log(1e-12) / log(max(abs(round_trip), 1e-12))) + 1)
        n = np.arange(trips + 1)
        fade, period_m = round_trip**n, 2 * (self.d1_m + d2_m)
        fade[-1] /= 2  # the mean of the last two sums, for a series that alternates
        weights = np.concatenate([fade, fade[1:], k1 * fade, k2 * fade])
        shift_m = n * period_m
        places_m = [u_m + shift_m, u_m - shift_m[1:], -u_m - shift_m, period_m - u_m + shift_m]
        return weights, np.concatenate(places_m), np.full_like(weights, v_m)
