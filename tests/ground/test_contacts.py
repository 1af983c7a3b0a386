import csv
from math import inf, pi

import pytest

from fourpin.ground.contacts import ContactError, Contacts
from fourpin.ground.geometry import Layout
from support import SAMPLES

WENNER = Layout.of("wenner", a=5)


def test_matches_the_exact_values():
    with open(SAMPLES / "reference" / "vertical-contacts.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 20
    for row in rows:
        kind = row.pop("contacts")
        n = {name: float(text) for name, text in row.items() if text}
        rho = tuple(value for name, value in n.items() if name[3:4].isdigit())
        contacts = Contacts(kind, rho, n["d1_m"], n.get("d2_m"), n["beta_rad"])
        found = contacts.apparent_resistivity(Layout.of("wenner", a=n["a_m"]))
        assert found == pytest.approx(n["rho_a_ohm_m"], rel=1e-6)


def test_a_line_on_the_edge_of_a_cliff_reads_double():
    cliff = Contacts("one", (100, inf), 0, beta_rad=pi / 2)
    assert cliff.apparent_resistivity(WENNER) == pytest.approx(200)


def test_a_line_far_beyond_a_lone_contact_reads_the_far_side():
    crossing = Contacts("one", (100, 700), 1, beta_rad=pi)
    far = Layout.at((0, 0, 0), None, (5000, 0, 0), (5001, 0, 0))
    # The source stands on the near side, so the far side sees 2ρ₁ρ₂/(ρ₁ + ρ₂).
    assert crossing.apparent_resistivity(far) == pytest.approx(175)
    swapped = Layout.at((5000, 0, 0), (5001, 0, 0), (0, 0, 0), None)
    assert crossing.apparent_resistivity(swapped) == pytest.approx(175)


def test_a_crossing_line_reads_the_same_from_either_side():
    one_way = Contacts("one", (100, 700), 4, beta_rad=pi).apparent_resistivity(WENNER)
    other_way = Contacts("one", (700, 100), 11, beta_rad=pi).apparent_resistivity(WENNER)
    assert one_way == pytest.approx(other_way)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("wall", (1, 2), 1), "Unknown"),
        (("corner", (1, 2), 1, 1), "3 resistivities"),
        (("corner", (1, 2, 3), 1), "distance"),
        (("one", (0, 2), 1), "above zero"),
        (("parallel", (1, 2, 3), 1, 10), "5 m beyond"),
    ],
)
def test_impossible_contacts_are_refused(arguments, cause):
    with pytest.raises(ContactError, match=cause):
        Contacts(*arguments).apparent_resistivity(WENNER)
