import csv
from math import dist, pi

import numpy as np
import pytest

from fourpin.errors import FourpinError
from fourpin.ground.geometry import Layout, pairs
from fourpin.ground.layers import apparent_resistivity, potential_ohm
from support import SAMPLES


def reference_rows():
    with open(SAMPLES / "reference" / "layered-ground.csv") as file:
        for row in csv.DictReader(file):
            rho, thickness = ([*map(float, row[k].split())] for k in ("rho_ohm_m", "thickness_m"))
            layout = Layout.of("schlumberger", ab2=float(row["ab2_m"]), mn2=float(row["mn2_m"]))
            yield rho, thickness, layout, float(row["rho_a_ohm_m"])


def by_images(top, bottom, h, source, probe):
    """The two-layer image series, for points in either layer."""
    k, n = (bottom - top) / (bottom + top), np.arange(4000)
    r, (upper, lower) = dist(source[:2], probe[:2]), sorted((source[2], probe[2]))

    def series(offset, start=0):
        return np.sum((k**n / np.hypot(r, offset + 2 * n * h))[start:])

    if upper >= h:
        near = 1 / np.hypot(r, lower - upper) - k / np.hypot(r, lower + upper - 2 * h)
        return bottom / (4 * pi) * (near + (1 - k * k) * series(lower + upper))
    downward = series(lower - upper) + series(lower + upper)
    if lower >= h:
        return top * (1 + k) / (4 * pi) * downward
    return top / (4 * pi) * (downward + series(upper - lower, 1) + series(-upper - lower, 1))


def test_matches_the_exact_values():
    for rho, thickness, layout, exact in reference_rows():
        assert apparent_resistivity(rho, thickness, [layout])[0] == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize("bottom", [5, 2000])
@pytest.mark.parametrize(
    "layout",
    [
        Layout.of("wenner", a=1, depth=0.4),
        Layout.of("wenner", a=4, depth=3),
        Layout.of("wenner-gamma", a=7),
        Layout.of("dipole-dipole", a=3, n=6),
        Layout.of("pole-dipole", a=3, n=2),
        Layout.of("pole-pole", a=12),
        Layout.of("square", a=6),
        Layout.at((0, 0, 0), (9, 4, 1), (2, -1, 2.5), (5, 1, 0.3)),
        Layout.at((0, 0, 0.5), None, (0, 0, 1.5), (0, 0, 6)),
    ],
    ids=str,
)
def test_any_layout_agrees_with_the_image_series(layout, bottom):
    terms = [s * by_images(100, bottom, 2, a, b) for s, a, b in pairs(layout.electrodes)]
    found = apparent_resistivity([100, bottom], [2], [layout])[0]
    assert found == pytest.approx(layout.k_m * sum(terms), rel=2e-5)


def test_splitting_a_layer_changes_nothing():
    ends = (0, 0, 1.2), (3, 0, 7)
    whole = potential_ohm([40, 900, 10], [2, 9], *ends)
    assert potential_ohm([40, 40, 900, 900, 10], [1, 1, 4, 5], *ends) == pytest.approx(whole)


@pytest.mark.parametrize(
    ("rho", "thickness"), [([10, 20], []), ([], []), ([10, -1], [2]), ([10, 5], [float("nan")])]
)
def test_impossible_ground_is_refused(rho, thickness):
    with pytest.raises(FourpinError, match="thickness"):
        apparent_resistivity(rho, thickness, [Layout.of("wenner", a=1)])
