import fourpin
from fourpin.report import write_report


def test_a_row_that_disagrees_with_itself_is_explained(tmp_path):
    rows = "1.5,0.5,159.2,10,100\n3,0.5,36.38,10,100\n6,0.5,8.904,10,140\n12,0.5,2.214,10,100\n"
    (tmp_path / "sheet.csv").write_text("AB/2,MN/2,V (mV),I (mA),rho_a\n" + rows)
    write_report(fourpin.read(tmp_path / "sheet.csv"), tmp_path / "report.html")
    assert "mismatch: The row disagrees" in (tmp_path / "report.html").read_text(encoding="utf-8")
