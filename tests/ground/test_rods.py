from math import log, pi

import numpy as np
import pytest

from fourpin.errors import FourpinError
from fourpin.ground.layers import potential_ohm
from fourpin.ground.rods import rod_resistance_ohm


def test_uniform_ground():
    assert rod_resistance_ohm([100], [], 3, 0.008) == pytest.approx(33.49, abs=0.01)


@pytest.mark.parametrize(
    ("rho", "h"), [([100, 100.001], 1), ([100, 900], 1e4), ([900, 100], 1e-4)]
)
def test_two_layers_tend_to_uniform_ground(rho, h):
    assert rod_resistance_ohm(rho, [h], 3, 0.008) == pytest.approx(33.49, rel=2e-3)


@pytest.mark.parametrize("bottom", [10, 1000])
def test_a_rod_in_the_top_layer_agrees_with_taggs_series(bottom):
    k, ratio = (bottom - 100) / (bottom + 100), 9 / 3
    series = sum(k**n / 2 * log((n * ratio + 1) / (n * ratio - 1)) for n in range(1, 500))
    tagg = 100 / (2 * pi * 3) * (log(4 * 3 / 0.008) - 1 + series)
    assert rod_resistance_ohm([100, bottom], [9], 3, 0.008) == pytest.approx(tagg, rel=3e-3)


@pytest.mark.parametrize("rho", [[100, 10], [100, 600]])
def test_a_rod_through_the_boundary_agrees_with_a_sum_of_point_sources(rho):
    depths = (np.arange(30) + 0.5) / 10
    share = np.where(depths < 1, 1 / rho[0], 1 / rho[1])
    share /= share.sum()
    mutual = [[potential_ohm(rho, [1], (0, 0, a), (0.1, 0, b)) for a in depths] for b in depths]
    assert rod_resistance_ohm(rho, [1], 3, 0.1) == pytest.approx(share @ mutual @ share, rel=5e-3)


def test_millimetres_for_metres_are_refused():
    with pytest.raises(FourpinError, match="metres"):
        rod_resistance_ohm([100], [], 3, 8)
