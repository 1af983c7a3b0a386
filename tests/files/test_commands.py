import shutil

import pytest

from support import ROOT, SAMPLES, fourpin_json, run_fourpin

SHEET = ROOT / "examples" / "sheet-schlumberger.csv"


def test_show_json_merges_the_rows_flags_with_the_curves(tmp_path):
    rho = [100, 101, 102, 190, 104, 105, 106]
    rows = [f"{2**n},{value},{value / (6.2832 * 2**n):.5g}" for n, value in enumerate(rho)]
    rows[0] = "1,100,20"
    (tmp_path / "line.csv").write_text("\n".join(["a,rho,R", *rows]))
    (sounding,) = fourpin_json("show", tmp_path / "line.csv")["soundings"]
    first = sounding["readings"][0]
    assert (sounding["name"], first["ab2_m"], first["mn2_m"]) == ("line", 1.5, 0.5)
    assert (first["k_m"], first["rho_a_ohm_m"]) == pytest.approx((6.28319, 100))
    assert first["flags"] == ["mismatch"]
    assert "high_point" in sounding["readings"][3]["flags"]
    assert "stake" in sounding["advice"]["high_point"]


def test_show_explains_flags_and_lets_no_control_through(tmp_path):
    text = (SAMPLES / "pulled-format-1.csv").read_text("utf-8").replace("fence", "\x1b[2Jfence")
    (tmp_path / "log.csv").write_text(text, "utf-8")
    shown = run_fourpin("show", tmp_path).stdout
    assert "open_a: A is open" in shown
    assert "fence" in shown
    assert "\x1b" not in shown


def test_export_takes_the_readers_options_and_the_floor(tmp_path):
    (tmp_path / "in.txt").write_text("10 100\n20 80\n")
    options = ["--array", "wenner", "--unit", "ft", "--rho-unit", "ohm-cm", "--error-floor", "5"]
    out = tmp_path / "new" / "out.ves"
    done = fourpin_json("export", tmp_path / "in.txt", "--to", "ves", "--out", out, *options)
    assert done["files"] == [str(out)]
    assert out.read_text().splitlines()[2] == "4.572 1.524 1 0.05"


def test_export_never_overwrites_its_source(tmp_path):
    copy = shutil.copy(SHEET, tmp_path)
    done = run_fourpin("export", copy, "--to", "csv", "--out", copy)
    assert (done.returncode, done.stdout) == (1, "")
    assert "another --out" in done.stderr
    assert (tmp_path / SHEET.name).read_bytes() == SHEET.read_bytes()


def test_a_row_left_out_is_warned_of_by_every_command_that_reads(tmp_path):
    (tmp_path / "in.csv").write_text("a,rho\n1,10\n2,1O\n4,12\n")
    done = run_fourpin("export", tmp_path / "in.csv", "--to", "ves", "--out", tmp_path / "o.ves")
    assert done.returncode == 0
    assert 'Row 3 is left out: "1O"' in done.stderr
