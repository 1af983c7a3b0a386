"""Made-up sheets in the shapes that people keep. Expected values are worked by hand."""

import re
from math import pi

import pytest
from pytest import approx  # noqa: PT013

from fourpin import FourpinError

# AB/2, MN/2 and resistivity. K is 6.283, 49.48, 313.4, 75.40 and 703.7 m.
CURVE = [(1.5, 0.5, 1200), (4, 0.5, 850.5), (10, 0.5, 300), (10, 2, 310), (30, 2, 95)]
WENNER = [(1.5, 0.5, 100), (3, 1, 80), (6, 2, 60), (12, 4, 50)]


def table(sounding):
    return [(r.ab2_m, r.mn2_m, r.rho_a_ohm_m) for r in sounding.readings]


def close(rows):
    return [approx(row, rel=2e-3) for row in rows]


CURVE_SHEETS = {
    "blank MN, field book and footer": """
        Site: Farm,,,Operator:,Crew 2
        Date,2024-03-01,,Spacing,log

        S/N,AB/2 (m),MN/2 (m),ρa (Ωm),Remarks
        1,1.5,0.5,1200,dry sand
        2,4,,850.5
        3,10,,300
        ,change MN

        4,,2,310
        5,30,,95,"road, 2 m away"
        6,50,,
        ,Average,,551.1
        Checked on 3 March
    """,
    "three rows of headings": """
        Electrode spacing,,Apparent
        AB/2,MN/2,resistivity
        m,m,ohm-m
        1.5,0.5,1200
        4,0.5,850.5
        10,0.5,300
        10,2,310
        30,2,95
    """,
    "Spanish, thousands points": """
        SONDEO ELÉCTRICO VERTICAL N° 3
        N°;AB/2;MN;Resistividad aparente
        1;1,5;1;1.200
        2;4;1;850,5
        3;10;1;300
        4;10;4;310
        5;30;4;95
    """,
    "French, thousands spaces, whole AB": """
        AB (m);MN (m);Résistivité (Ω.m)
        3;1;1\u202f200
        8;1;850,5
        20;1;300
        20;4;310
        60;4;95
    """,
    "German, L/2 and l/2, ditto marks": """
        l/2 [m];L/2 [m];U [mV];I [A]
        0,5;1,5;1909,9;0,01
        ";4;171,89;"
        ";10;9,573;"
        2;10;41,115;"
        ";30;1,350;"
    """,
    "Indonesian, numbered columns": """
        No,AB/2,MN/2,K,Arus,Beda Potensial,Rho
        ,(m),(m),,(mA),(mV),(Ohm.m)
        1,2,3,4,5,6,7
        1,1.5,0.5,6.28,10,1909.9,1200
        2,4,0.5,49.5,10,171.89,850.5
        3,10,0.5,313,10,9.573,300
        4,10,2,75.4,10,41.115,310
        5,30,2,704,10,1.350,95
    """,
    "K shows that MN holds MN/2": """
        AB/2,MN,K,R
        1.5,0.5,6.28,190.99
        4,0.5,49.5,17.189
        10,0.5,313,0.9573
        10,2,75.4,4.1115
        30,2,704,0.1350
    """,
    "R shows that MN/2 holds MN": """
        AB/2,MN/2,R,rho
        1.5,1,190.99,1200
        4,1,17.189,850.5
        10,1,0.9573,300
        10,4,4.1115,310
        30,4,0.1350,95
    """,
    "MN from K": """
        AB/2,K,R (ohm)
        1.5,6.28,190.99
        4,49.5,17.189
        10,313,0.9573
        10,75.4,4.1115
        30,704,0.1350
    """,
    "the resistivity shows that V is in volts": """
        AB/2,MN/2,V,I,rho
        1.5,0.5,1.9099,10,1200
        4,0.5,0.17189,10,850.5
        10,0.5,0.009573,10,300
        10,2,0.041115,10,310
        30,2,0.001350,10,95
    """,
    "units in the cells": """
        AB/2,MN/2,V,I
        1.5 m,50 cm,1.9099 V,10 mA
        4 m,50 cm,171.89 mV,10 mA
        10 m,50 cm,9.573mV,10mA
        10 m,2 m,41.115 mV,0.01 A
        30 m,2 m,1350 µV,10 mA
    """,
    "a column for each MN": """
        AB/2,MN=1,MN=4
        1.5,1200,
        4,850.5,
        10,300,310
        30,,95
    """,
    "MN in subtitles": """
        AB/2,rho
        MN/2 = 0.5 m
        1.5,1200
        4,850.5
        10,300
        MN/2 = 2 m
        10,310
        30,95
    """,
    "readings across": """
        AB/2 (m),1.5,4,10,10,30
        MN/2 (m),0.5,0.5,0.5,2,2
        Resistivity (ohm-m),"1,200",850.5,300,310,95
    """,
    "fixed width": """
        Sounding at the school, 12 March 2020

        No.  AB/2 (m) MN/2 (m) App. Res. (Ohm m)  Remarks
        ---  -------- -------- -----------------
          1       1.5      0.5            1200
          2       4.0                      850.5
          3      10.0                      300
          4      10.0      2.0             310    new pots
          5      30.0                       95
    """,
    "single spaces and decimal commas": """
        AB/2 m MN/2 m Resistividad aparente ohm-m
        1,5 0,5 1200
        4 0,5 850,5
        10 0,5 300
        10 2 310
        30 2 95
    """,
    "Markdown": """
        | AB/2 | MN/2 | rho |
        |---|---|---|
        | 1.5 | 0.5 | 1.2e3 |
        | 4 | 0.5 | 850.5 |
        | 10 | 0.5 | 300 |
        | 10 | 2 | 310 |
        | 30 | 2 | 95 |
    """,
    "a model beside and below": """
        AB/2,MN/2,Rho obs,Rho calc,,Layer,Resistivity,Thickness
        1.5,0.5,1200,1190,,1,1300,2
        4,0.5,850.5,860,,2,90,
        10,0.5,300,305
        10,2,310,305
        30,2,95,96

        Layer,Thickness,Resistivity
        3,2,1300
        4,1,90
    """,
    "headings again after a page break": """
        AB/2,MN/2,rho
        1.5,0.5,1200
        4,0.5,850.5
        10,0.5,300

        AB/2,MN/2,rho
        10,2,310
        30,2,95
    """,
    "positions": """
        A,B,M,N,R (ohm)
        98.5,101.5,99.5,100.5,190.99
        96,104,99.5,100.5,17.189
        90,110,99.5,100.5,0.9573
        90,110,98,102,4.1115
        70,130,98,102,0.1350
    """,
    "no headings, with errors": """
        # line 4, 2019
        1.5 0.5 1200 0.03
        4 0.5 850.5 0.03
        10 0.5 300 0.03
        10 2 310 0.03
        30 2 95 0.05
    """,
    "a fraction over two rows": """
        AB,MN,rho
        2,2,
        1.5,0.5,1200
        4,0.5,850.5
        10,0.5,300
        10,2,310
        30,2,95
    """,
}
WENNER_SHEETS = {
    "Portuguese": "Espaçamento (m);Resistência (Ω)\n1;15,915\n2;6,366\n4;2,387\n8;0,9947",
    "ohm-cm": "a (cm),rho (ohm-cm)\n100,10000\n200,8000\n400,6000\n800,5000",
    "both units": "a (m),a (ft),ρ (Ω-m),ρ (Ω-cm)\n1,3.3,100,1e4\n2,6.6,80,8e3\n4,13,60,6e3\n"
    "8,26,50,5e3",
    "repeats and their mean": "a,R1,R2,R avg\n1,15.815,16.015,15.915\n2,6.3,6.432,6.366\n"
    "4,2.387,2.387,2.387\n8,1,0.9894,0.9947",
    "AB/2 alone, titled": "Wenner array\nAB/2,rho\n1.5,100\n3,80\n6,60\n12,50",
    "numbered n": "n,a,rho\n1,1,100\n2,2,80\n3,4,60\n4,8,50",
    "depth of investigation": "a,Depth,rho\n1,0.75,100\n2,1.5,80\n4,3,60\n8,6,50",
    "depth that K ignores": "a,b,R,rho\n1,.3,15.915,100\n2,.3,6.366,80\n4,.3,2.387,60\n"
    "8,.3,.9947,50",
    "distances from the centre": "C1,P1,P2,C2,rho\n1.5,.5,.5,1.5,100\n3,1,1,3,80\n6,2,2,6,60\n"
    "12,4,4,12,50",
    "spacing and positions": "a,C1,P1,P2,C2,rho\n1,0,1,2,3,100\n2,0,2,4,6,80\n4,0,4,8,12,60\n"
    "8,0,8,16,24,50",
    "spacing and each side's marks": "Spacing (m),P1 (m),C1 (m),Resistivity\n1,.5,1.5,100\n"
    "2,1,3,80\n4,2,6,60\n8,4,12,50",
    "unit beside the reading": "a,Reading,Unit\n1,15.915,Ω\n2,6.366,\n4,2.387,Ω\n8,994.7,mΩ",
    "numbered readings": "Reading,a (m),R (Ω)\n1,1,15.915\n2,2,6.366\n3,4,2.387\n4,8,0.9947",
    "distance, proved by R and ρ": "Distancia (m),R (Ω),Resistividad\n1,15.915,100\n2,6.366,80\n"
    "4,2.387,60\n8,0.9947,50",
    "a remark that names a spacing": "a,rho\n1,100\n2,80\nspacing doubled\n4,60\n"
    "new spacing,wet ground\n8,50",
    "two halves of a page": "a,rho,,a,rho\n1,100,,4,60\n2,80,,8,50",
    "tabs by eye": "Spacing\trho\n1\t\t100\n2\t\t80\n4\t\t60\n8\t\t50",
    "self-potential in V": "a,SP (mV),V (mV),I (mA),rho\n1,5,164.2,10,100\n2,5,68.66,10,80\n"
    "4,-3,20.87,10,60\n8,4,13.95,10,50",
    "a mark for each column": "a;K;R\n1;6,283;15.915\n2;12,57;6.366\n4;25,13;2.387\n8;50,27;0.9947",
    "R misnamed beside ρa": "a,Resistivity,App. resistivity\n1,16,100\n2,6,80\n4,2,60\n8,1,50",
    "lettered rows": "Test,a (m),rho\nA,1,100\nB,2,80\nC,4,60\nD,8,50",
}


@pytest.mark.parametrize("name", CURVE_SHEETS)
def test_schlumberger_sheets(sheet, name):
    (sounding,) = sheet(CURVE_SHEETS[name])
    assert table(sounding) == close(CURVE)
    assert [reading.flags for reading in sounding.readings] == [[]] * 5


@pytest.mark.parametrize("name", WENNER_SHEETS)
def test_wenner_sheets(sheet, name):
    (sounding,) = sheet(WENNER_SHEETS[name])
    assert table(sounding) == close(WENNER)
    assert {(r.layout.array, *r.flags) for r in sounding.readings} == {("wenner",)}


TWO_SOUNDINGS = {
    "shared spacings": "a,VES 1,VES 2\n1,10,40\n2,20,50\n4,30,60",
    "merged heading": "a (m),Resistivity (ohm-m),\n,VES 1,VES 2\n1,10,40\n2,20,50\n4,30,60",
    "heading above": ",Resistivity (ohm-m),\na,VES 1,VES 2\n1,10,40\n2,20,50\n4,30,60",
    "names above": ",VES 1,,VES 2,\na,R,rho,R,rho\n1,1.592,10,6.366,40\n2,1.592,20,3.979,50\n"
    "4,1.194,30,2.387,60",
    "names above, on the spacing's row": "Spacing,VES 1,,VES 2,\n(m),R,rho,R,rho\n"
    "1,1.592,10,6.366,40\n2,1.592,20,3.979,50\n4,1.194,30,2.387,60",
    "tables side by side": "VES 1,,,,VES 2\nNo,a,rho,,No,a,rho\n1,1,10,,1,1,40\n2,2,20,,2,2,50\n"
    "3,4,30,,3,4,60",
    "one under another": "VES 1\na,rho\n1,10\n2,20\n4,30\n\nVES 2\na,rho\n1,40\n2,50\n4,60",
    "subtitles": "a,rho\nVES 1\n1,10\n2,20\n4,30\nVES 2\n1,40\n2,50\n4,60",
    "a column of names": "Station,a,rho\nVES 1,1,10\n,2,20\n,4,30\nVES 2,1,40\n,2,50\n,4,60",
    "with units": "a,VES 1 (Ωm),VES 2 (Ωm),Mean\n1,10,40,25\n2,20,50,35\n4,30,60,45",
}


@pytest.mark.parametrize("name", TWO_SOUNDINGS)
def test_several_soundings(sheet, name):
    found = {s.name: [r.rho_a_ohm_m for r in s.readings] for s in sheet(TWO_SOUNDINGS[name])}
    assert found == {"VES 1": [10, 20, 30], "VES 2": [40, 50, 60]}


AMBIGUOUS = [
    ("1,100\n2,80\n4,60", "--array", {"array": "wenner"}, (1.5, 0.5, 100)),
    ("a;rho\n1;1.200\n2;1.300", "--decimal", {"decimal": "comma"}, (1.5, 0.5, 1200)),
    ("a\trho\n1\t1,200\n2\t1,300", "--decimal", {"decimal": "comma"}, (1.5, 0.5, 1.2)),
    ("a (ft),rho\n10,100", "--rho-unit", {"rho_unit": "ohm-ft"}, (4.572, 1.524, 30.48)),
    ("a,rho (ohm-ft)\n10,100", "--unit", {"unit": "ft"}, (4.572, 1.524, 30.48)),
    ("a,n,rho\n2,1,50\n2,2,60", "--array", {"array": "dipole-dipole"}, (1, 1, 50)),
    ("a,Res\n1,10", "--columns", {"columns": "a,r"}, (1.5, 0.5, 20 * pi)),
    ("a,V (mV),I\n1,10,2", "--columns", {"columns": "a,v,i:A"}, (1.5, 0.5, 0.01 * pi)),
    ("AB/2,MN/2,rho\n1,1,5\n2,1,6", "--mn full", {"mn": "full"}, (1, 0.5, 5)),
    ("AB/2,R\n3,10", "--array wenner", {"array": "wenner"}, (3, 1, 40 * pi)),
    ("один,два,три\n3,1,5\n6,1,7", "--columns", {"columns": "ab2,mn,rho"}, (3, 0.5, 5)),
    ("1,2,100\n2,4,90\n3,8,70", "--columns", {"columns": "-,a,rho"}, (3, 1, 100)),
    ("2 1 20\n4 1 4.2\n8 1 1\n16 1 .3", "resistance", {"columns": "ab2,mn2,r"}, (2, 1, 30 * pi)),
    ("AB/2,MN/2,R\n2,1,9\n4,1,8\n8,1,9\n16,1,9", "--col", {"columns": "ab2,mn2,rho"}, (2, 1, 9)),
    ("L,l,R,rho\n2,1,2,9.4\n4,1,1,23.6", "--columns", {"columns": "ab2,mn2,r"}, (2, 1, 3 * pi)),
    ("Schlumberger\nSpacing,rho\n3,10", "--columns", {"array": "wenner"}, (4.5, 1.5, 10)),
]


@pytest.mark.parametrize(("text", "named", "options", "first"), AMBIGUOUS)
def test_ambiguity_names_the_option_that_settles_it(sheet, text, named, options, first):
    with pytest.raises(FourpinError, match=re.escape(named)):
        sheet(text)
    assert table(sheet(text, **options)[0])[0] == approx(first)


def test_decimal_commas_between_commas_are_refused(sheet):
    with pytest.raises(FourpinError, match=r"Row 2 .* both the separator and a decimal"):
        sheet("AB/2,MN/2,rho\n1,5,0,5,164\n4,0,5,282")


def test_corrosion_sheet_shows_its_units_by_its_arithmetic(sheet):
    (sounding,) = sheet("Spacing,R,Resistivity\n5,10,9575\n10,4,7660\n20,1,3830")  # 191.5·a·R
    assert sounding.unit == "ft"
    assert table(sounding)[0] == approx((2.286, 0.762, 95.75))
    assert "shows that the resistivity is in ohm-cm" in " ".join(sounding.notes)


def test_driven_rods(sheet):
    (sounding,) = sheet("a (m),Rod depth (cm),R (ohm)\n1,100,10\n2,,5")
    assert sounding.readings[0].rho_a_ohm_m == approx(40 * pi / 1.187, rel=1e-3)  # Wenner's n


def test_disagreement_is_told_by_row_and_can_be_recomputed(sheet):
    text = "a,V (mV),I (mA),rho\n1,100,10,62.8\n2,50,10,68.2\n4,20,10,50.3\n8,10,10,50"
    (sounding,) = sheet(text)
    assert [r.flags for r in sounding.readings] == [[], ["mismatch"], [], []]
    assert "Row 3: the resistivity is written as 68.2, but K·V/I is 62.832." in sounding.notes
    assert sounding.readings[1].rho_a_ohm_m == 68.2
    assert sheet(text, recompute=True)[0].readings[1].rho_a_ohm_m == approx(20 * pi)


def test_bad_rows_are_named_and_the_rest_kept(sheet):
    rows = ["2,1,10", "3,1,1O", "l0,1,12", "4,1,#DIV/0!", "5,1,-3", "6,1,14", "0,1,9", "8,1,15"]
    (sounding,) = sheet("\n".join(["AB/2,MN/2,rho", *rows]))
    kept = [(r.row, r.flags) for r in sounding.readings]
    assert kept == [(2, []), (6, ["negative"]), (7, []), (9, [])]
    notes = " ".join(sounding.notes)
    for words in ('Row 3 is left out: "1O"', 'Row 4 is left out: "l0"', "in row 5", "Row 8 is"):
        assert words in notes


def test_unsigned_resistance_takes_the_sign_of_k(sheet):
    (sounding,) = sheet("A,B,M,N,R\n0,1,2,3,2\n0,1,3,4,0.5")
    assert [r.k_m for r in sounding.readings] == approx([-6 * pi, -24 * pi])
    assert [r.resistance_ohm for r in sounding.readings] == [-2, -0.5]
    assert [r.rho_a_ohm_m for r in sounding.readings] == approx([12 * pi, 12 * pi])


def test_k_tells_the_array(sheet):
    (sounding,) = sheet("a,n,K,R\n5,1,62.83,1\n5,2,188.5,1\n5,3,377,1")
    assert {r.layout.array for r in sounding.readings} == {"pole-dipole"}


@pytest.mark.parametrize("names", ["A,B", "P1,P2", "1,2", "North,Kampung"])
def test_soundings_named_like_something_else(sheet, names):
    soundings = sheet(f"AB/2,MN/2,{names}\n2,1,10,30\n4,1,20,40")
    assert [s.name for s in soundings] == names.split(",")
    assert [s.readings[1].rho_a_ohm_m for s in soundings] == [20, 40]


def test_named_soundings_are_not_joined_though_their_spacings_follow_on(sheet):
    soundings = sheet("a,North,South\n1,10,\n2,11,\n4,,12\n8,,13")
    assert [(s.name, len(s.readings)) for s in soundings] == [("North", 2), ("South", 2)]


def test_missing_mn_is_said(sheet):
    (sounding,) = sheet("Spacing,Half spacing,rho\n4,2,10\n8,4,20")
    assert table(sounding) == [(2, 0.1, 10), (4, 0.1, 20)]
    assert "no MN column" in " ".join(sounding.notes)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("x,a,rho\n0,2,10\n5,2,11", "profile"),
        ("x,y,a,rho\n0,0,1,10\n1,0,1,11\n0,1,1,12", "grid"),
        ("Azimuth,a,rho\n0,5,10\n45,5,11", "azimuthal"),
        ("A,M,N,B,rho\n0,1,2,3,10\n1,2,3,4,11", "profile"),
    ],
)
def test_kinds(sheet, text, kind):
    assert [sounding.kind for sounding in sheet(text)] == [kind]


def test_field_book(sheet):
    (sounding,) = sheet("""
        Proyecto:;Pozos;;Operador: Brigada 2
        Lugar;Escuela;Cota (ft);1000
        Latitud;12°30'36" S;Longitud;-77,25
        Units: feet
        a;rho (ohm-m)
        10;100
    """)
    assert sounding.header == {
        "project": "Pozos",
        "operator": "Brigada 2",
        "site": "Escuela",
        "elevation_m": "304.8",
        "latitude_deg": "-12.51",
        "longitude_deg": "-77.25",
    }
    assert sounding.readings[0].layout.sizes[0] == approx(3.048)


def test_workbook_with_a_cover_and_merged_cells(workbook):
    rows = [["AB/2", "MN/2", "Resistivity"], [None, None, "(ohm-m)"], *map(list, CURVE)]
    pages = {"Cover": [["Report"], ["Year", 2020]], "North": rows, "South": rows, "Empty": []}
    soundings = workbook(pages, merge=["A3:A3", "B3:B5", "B6:B7"])
    assert {s.name: table(s) for s in soundings} == {"North": CURVE, "South": CURVE}
    assert [s.name for s in workbook(pages, sheet="south")] == ["South"]
    with pytest.raises(FourpinError, match='"Cover", "North"'):
        workbook(pages, sheet="West")


def test_formulas_with_no_stored_result_are_explained(workbook):
    with pytest.raises(FourpinError, match="formulas"):
        workbook({"One": [["a", "rho"], [1, "=2*3"], [2, "=4*5"]]})


def test_damaged_text_keeps_its_units(sheet):
    stray_byte = "a,V (µV),I (mA),Remarks\n1,1000,1,caf".encode() + b"\xe9"
    assert table(sheet(stray_byte)[0]) == close([(1.5, 0.5, 2 * pi)])
    twice_encoded = "a,Resistivity (Ω·cm)\n1,500".encode().decode("cp1252")
    assert table(sheet(twice_encoded)[0]) == [(1.5, 0.5, 5)]
