"""Other people's sheets. The expected figures were read from the files by eye."""

import csv
import io

import pytest
from pytest import approx  # noqa: PT013

import fourpin
from support import shared

# Soundings, readings in the first, and its first AB/2, MN/2 and resistivity.
FILES = {
    "kota-bharu-54.csv": (1, 24, (1.5, 0.5, 164)),
    "evans-223.csv": (1, 11, (2.286, 0.762, 2.6243)),
    "mawlamyine-1.csv": (1, 26, (5, 1, 1400.55)),
    "mawlamyine-2.csv": (1, 29, (5, 1, 720.57)),
    "aung-san.csv": (1, 24, (6, 2, 289.82)),
    "gbalo.csv": (4, 32, (1, 0.4, 943)),
    "gbalo.xlsx": (4, 32, (1, 0.4, 943)),
    "rokel.xlsx": (2, 18, (1, 0.2, 1165)),
    "headerless.ves": (1, 23, (1.5, 0.5, 1380)),
    "unit-columns.csv": (1, 15, (1, 0.3, 84.358)),
}
MISMATCHES = {"mawlamyine-1.csv": [(20, 1), (100, 10)], "mawlamyine-2.csv": [(100, 10)]}
# Encoding, separator, decimal mark, line end, letter case and what stands above.
SAVINGS = [
    ("utf-8-sig", ";", ",", "\r\n", str.upper, ""),
    ("utf-16", "\t", ".", "\r\n", str.lower, "Survey of 2019, line 4\n\n"),
    ("utf-16-be", "\t", ",", "\n", str, ""),
    ("cp1252", ",", ",", "\r", str.title, "Relevé électrique\n"),
    ("mac-roman", "|", ".", "\r", str, "Medición\nPage 1 of 2\n"),
    ("utf-32", " ", ".", "\n", str, ""),
    ("cp850", " ", ",", "\r\n", str.upper, "Messung über Ton\n"),
]


def figures(soundings):
    return [[(r.ab2_m, r.mn2_m, r.rho_a_ohm_m, r.flags) for r in s.readings] for s in soundings]


def cells(path):
    if path.suffix == ".ves":
        return [line.split() for line in path.read_text().splitlines()]
    if path.name == "unit-columns.csv":
        return [line.replace(",", ".").split(";") for line in path.read_text("cp1252").split("\n")]
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize("name", FILES)
def test_read_with_no_options(name):
    soundings = fourpin.read(shared(f"data/soundings/{name}"))
    count, readings, first = FILES[name]
    assert (len(soundings), len(soundings[0].readings)) == (count, readings)
    assert figures(soundings)[0][0][:3] == approx(first, rel=1e-4)
    flagged = [(r.ab2_m, r.mn2_m) for s in soundings for r in s.readings if r.flags]
    assert flagged == MISMATCHES.get(name, [])


def test_csv_and_workbook_agree():
    text, book = (fourpin.read(shared(f"data/soundings/gbalo.{end}")) for end in ("csv", "xlsx"))
    assert figures(text) == figures(book)
    assert [sounding.name for sounding in book] == ["SE1", "SE2", "SE3", "SE4"]


@pytest.mark.parametrize("name", [name for name in FILES if not name.endswith("xlsx")])
def test_saved_in_other_ways(sheet, name):
    path = shared(f"data/soundings/{name}")
    for encoding, separator, mark, end, case, above in SAVINGS:
        rows = [
            [cell.replace(".", mark) if cell[:1].isdigit() else case(cell) for cell in row]
            for row in cells(path)
        ]
        out = io.StringIO()
        csv.writer(out, delimiter=separator, lineterminator="\n").writerows(rows)
        text = (above + out.getvalue()).replace("\n", end)
        assert figures(sheet(text.replace("Μ", "µ").encode(encoding))) == figures(
            fourpin.read(path)
        ), encoding


def test_syscal_export_agrees_with_its_own_resistivities():
    (sounding,) = fourpin.read(shared("data/formats/syscal-prosys2.csv"), recompute=True)
    assert len(sounding.readings) == 60
    assert [r.rho_a_ohm_m for r in sounding.readings[:2]] == approx([57.55, 54.03], rel=1e-3)
