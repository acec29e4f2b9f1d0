import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from tcon_flow.board import bitstream
from tcon_flow.board.bridge import bridge_for
from tcon_flow.board.devices import Part
from tcon_flow.board.sources import TRANSMITTER, board_verilog
from tcon_flow.signoff.lint import findings_in
from tcon_spec.profiles import PROFILES

WORDS = "board", "--profile", "bypass", "--set", "video.links=2", "--out", "board"
CLOCKS = {"clk": 74.25, "rx_clk": 129.9375, "osc_clk": 23.25}


def record_in(folder):
    return json.loads((folder / "board" / "board.json").read_text())


def test_a_bitstream_that_missed_timing_says_so_and_replaces_a_good_one(
    tcon, tmp_path, monkeypatch
):
    monkeypatch.setattr("tcon_flow.board.folder.differences", lambda *_: [])
    built = bitstream.Built(b"bits", "", "log", {"LUT4": 1}, CLOCKS)
    monkeypatch.setattr(bitstream, "build", lambda *_: built)
    assert tcon(*WORDS).status == 0 and record_in(tmp_path)["timing_met"]
    built = replace(built, fmax_mhz=CLOCKS | {"rx_clk": 129.9})
    result, record = tcon(*WORDS), record_in(tmp_path)
    assert result.status == 1 and "timing is missed" in result.err and not record["timing_met"]
    assert record["clocks"]["rx_clk"] == {"fmax_mhz": 129.9, "needed_mhz": 129.9375}
    assert [path.name for path in tmp_path.glob("board/*.bit")] == ["tcon_board_missed_timing.bit"]


@pytest.mark.slow
def test_from_settings_to_a_bitstream_that_its_script_makes_again(tcon, tmp_path):
    assert tcon(*WORDS, "--set", "build.prefix=left", "--set", "power.enabled=true").status == 0
    record, folder = record_in(tmp_path), tmp_path / "board"
    assert (record["version"], record["device"], record["speed"]) == (1, "LFE5U-25F", 6)
    assert {name: clock["needed_mhz"] for name, clock in record["clocks"].items()} == CLOCKS
    assert record["settings"]["power"]["ref_clk_hz"] == 23_250_000
    bits = (folder / "left_board.bit").read_bytes()
    assert b"Part: LFE5U-25F-6CABGA381" in bits[:100] and b"\xff\xff\xbd\xb3" in bits[:100]
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    tools = {**os.environ, "TOOLS": "yowasp-", "PATH": path}
    subprocess.run(["sh", folder / "build.sh"], env=tools, check=True, capture_output=True)
    assert record["differences"] == []
    assert (folder / "build" / "left_board.bit").read_bytes() == bits

    pins = (folder / "left_board.lpf").read_text().replace('SITE "A6"', 'SITE "Z99"')
    (tmp_path / "pins.lpf").write_text(pins)
    result = tcon(*WORDS, "--set", "power.enabled=true", "--pins", "pins.lpf")
    assert result.status == 2 and "Z99" in result.err
    assert (folder / "left_board.bit").read_bytes() == bits


@pytest.mark.slow
def test_a_build_that_does_not_fit_names_the_device_that_takes_it(tcon):
    result = tcon("board", "--profile", "zone-dimming", "--set", "video.links=2")
    assert result.status == 2 and "use --device LFE5U-45F" in result.err


@pytest.mark.slow
@pytest.mark.parametrize("has_power", [False, True])
def test_the_bridge_and_the_transmitter_lint_clean(has_power):
    settings = PROFILES["gamma-dimming"].changed(video={"links": 2}, power={"enabled": has_power})
    rtl = board_verilog(bridge_for(settings, Part()))
    assert [*findings_in(rtl, "tcon_bridge"), *findings_in(rtl, TRANSMITTER)] == []
