from math import hypot, inf, pi, radians

import pytest

import fourpin
from fourpin.ground.contacts import Contacts
from fourpin.ground.geometry import Layout
from fourpin.interpret.contact_bias import clearance_m, correct, fit_far_side
from fourpin.sounding import Reading, Sounding
from support import ROOT, fourpin_json, run_fourpin

WALL = ROOT / "examples" / "beside-wall.csv"  # 100 Ω·m, with 600 Ω·m from 2 m to one side


def beside(a, d, k):
    """Wenner parallel to one contact, in closed form."""
    return 1 + 2 * k * a * (1 / hypot(a, 2 * d) - 1 / hypot(2 * a, 2 * d))


def line(far_k):
    layouts = [Layout.of("wenner", a=a) for a in (1, 2, 4, 8)]
    readings = [Reading(layout, 80 * beside(layout.sizes[0], 3, far_k)) for layout in layouts]
    for reading in readings:
        reading.resistance_ohm = reading.rho_a_ohm_m / reading.k_m
    return Sounding("line", readings)


def test_a_corrected_survey_reads_the_true_ground():
    corrected = correct(line(1), Contacts("one", (1, inf), 3, beta_rad=pi / 2))
    assert [r.rho_a_ohm_m for r in corrected.readings] == pytest.approx([80] * 4)
    assert [r.resistance_ohm * r.k_m for r in corrected.readings] == pytest.approx([80] * 4)


def test_distances_may_be_from_the_centre_and_follow_a_profile():
    layout = Layout.of("wenner", a=2)
    values = [Contacts("one", (80, 900), d).apparent_resistivity(layout) for d in (1, 3)]
    stations = [Reading(layout, v, x_m=x) for v, x in zip(values, (10, 12), strict=True)]
    corrected = correct(Sounding("p", stations), Contacts("one", (80, 900), 4), centred=True)
    assert [r.rho_a_ohm_m for r in corrected.readings] == pytest.approx([80, 80])


@pytest.mark.parametrize(("k", "far"), [(0.6, 320), (-0.6, 20), (1, inf)])
def test_fits_the_far_side(k, far):
    found = fit_far_side(line(k), Contacts("one", (1, 1), 3, beta_rad=pi / 2))
    assert (found.rho_ohm_m, found.far_ohm_m) == pytest.approx((80, far), rel=1e-3)
    assert found.far_range_ohm_m[0] < far <= found.far_range_ohm_m[1]


def test_the_clearance_is_where_the_bias_reaches_the_limit():
    distance = clearance_m(Contacts("one", (100, 25), 0), [Layout.of("wenner", a=5)], pi / 2)
    assert beside(5, distance, -0.6) == pytest.approx(0.98, abs=1e-5)


def test_the_advice_for_a_corner_holds():
    ground = ("--kind", "corner", "--rho", 100, "--rho2", 1000, "--rho3", "air", "--a", 5)
    advice = fourpin_json("contact", "avoid", *ground)
    beta, distance = radians(advice["angle_deg"]), advice["distance_m"]
    assert advice["angle_deg"] == 45
    corner = Contacts("corner", (100, 1000, inf), distance, distance + 15 / 2**0.5, beta)
    assert 101.99 < corner.apparent_resistivity(Layout.of("wenner", a=5)) <= 102


def test_the_commands_predict_fit_and_correct(tmp_path):
    place = ("--d1", 2, "--angle", 90)
    predicted = fourpin_json("contact", "predict", "--rho", 100, "--rho2", 600, "--a", 5, *place)
    assert predicted["rho_a_ohm_m"] == pytest.approx(100 * beside(5, 2, 5 / 7))
    (found,) = fourpin_json("contact", "fit", WALL, *place)["soundings"]
    assert (found["rho_ohm_m"], found["rho2_ohm_m"]) == pytest.approx((100, 600), rel=0.01)
    out = tmp_path / "corrected.csv"
    fourpin_json("contact", "correct", WALL, "--rho", 100, "--rho2", 600, *place, "--out", out)
    values = [reading.rho_a_ohm_m for reading in fourpin.read(out)[0].readings]
    assert values == pytest.approx([100] * 6, rel=1e-3)


def test_a_missing_resistivity_is_asked_for():
    done = run_fourpin("contact", "avoid", "--rho2", 500, "--a", 5)
    assert done.returncode == 2
    assert "Give --rho" in done.stderr
