import shutil

import pytest
from PIL import Image

from tcon_flow import patents
from tcon_flow.results.result import read_result

SMALL = "patents", "pattern:ramp", "--size", "16x8", "--profile", "oled-care"


def test_a_line_for_the_patent_gives_what_was_compared_and_the_report(tcon, tmp_path):
    ran = tcon(*SMALL)
    folder = tmp_path / "build/patents/oled-care"
    result = read_result(folder)
    assert not ran.status and result.passed and (folder / "report.html").exists()
    assert result.compared.pixels == 16 * 8 * result.frames and result.compared.pwm_periods
    assert " ".join(ran.out.splitlines()[1].split()) == (
        f"PASSED KR101936679B1 {result.compared.pixels} pixels {result.compared.pwm_periods} PWM "
        "periods 0 I2C bytes build/patents/oled-care/report.html"
    )
    assert Image.open(folder / "frames/000000.png").size == (16, 8)


def test_a_design_that_shows_nothing_fails(tcon, tmp_path, monkeypatch):
    def mute(design):
        rtl = tmp_path / "rtl"
        shutil.copytree(sound(design), rtl)
        top = (rtl / "tcon_top.v").read_text()
        assert ".out_de(out_de)" in top
        top = top.replace(".out_de(out_de)", ".out_de()")
        (rtl / "tcon_top.v").write_text(top.replace("endmodule", "assign out_de = 0;\nendmodule"))
        return rtl

    sound = patents.verilog_for
    monkeypatch.setattr(patents, "verilog_for", mute)
    ran = tcon(*SMALL)
    assert ran.status == 1 and "FAILED  KR101936679B1" in ran.out
    assert "frames that came out: expected 3, got 0" in ran.out
    assert not read_result(tmp_path / "build/patents/oled-care").passed


@pytest.mark.parametrize("words", [["missing.png"], ["--profile", "bypass"], ["--size", "0x4"]])
def test_bad_input_is_refused_before_anything_is_written(words, tcon, tmp_path):
    assert tcon("patents", *words).status == 2 and not (tmp_path / "build").exists()
