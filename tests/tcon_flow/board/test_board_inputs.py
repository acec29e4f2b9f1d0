"""What `tcon board` takes and refuses, before any tool runs."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcon_flow.board.bridge import bridge_for
from tcon_flow.board.clocks import Clocks
from tcon_flow.board.devices import Part
from tcon_flow.board.pads import placed_pads
from tcon_flow.board.pins import constraints, example_pins, read_pins
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES

BRIDGE = bridge_for(PROFILES["bypass"].changed(video={"links": 2}), Part())
PADS = ["pwm", "lvds_in[0]"]
PINS = 'LOCATE COMP "pwm" SITE "A6";\nLOCATE COMP "lvds_in[0]" SITE "J4";\n'


def lpf_of(tmp_path, content):
    (path := tmp_path / "pins.lpf").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    return constraints(BRIDGE, PADS, read_pins(path))


@given(st.floats(10e6, 108e6))
def test_both_plls_keep_their_vco_in_range_and_the_spare_is_never_too_fast(clock_hz):
    clocks = Clocks(clock_hz)
    assert 400e6 <= 7 * clock_hz * clocks.vco_periods_in_bit <= 800e6
    up, down = clocks.spare_dividers
    slowest, fastest = (share * 310e6 / 16 * up for share in (0.8, 1.2))
    assert 400e6 <= slowest < fastest <= 800e6 and down <= 128
    assert 0.85 * clock_hz < fastest / down / 3.5 <= clock_hz


@pytest.mark.parametrize(
    "content",
    [
        PINS.replace("\n", "\r\n").encode("utf-8-sig"),
        PINS.encode("utf-16"),
        PINS.replace("\n", "\r").encode(),
        ("# Entwurf für uns; alt\n" + PINS + "// end").encode("cp1252"),
        PINS.lower().replace('"', "").replace(" site", "\n\tsite"),
        PINS + 'LOCATE COMP "sdram_clk" SITE "A6"; FREQUENCY PORT "clk_25mhz" 25 MHZ;;' + PINS,
    ],
    ids=["windows", "utf-16", "mac", "comments", "loose", "whole-board"],
)
def test_pins_as_people_save_them(tmp_path, content):
    assert lpf_of(tmp_path, content) == lpf_of(tmp_path, PINS)


def test_the_users_standards_come_after_ours_and_the_file_can_be_given_back(tmp_path):
    lpf = lpf_of(tmp_path, PINS + 'IOBUF PORT "pwm" IO_TYPE=LVCMOS25;')
    assert re.findall(r'"pwm" IO_TYPE=(\w+)', lpf) == ["LVCMOS33", "LVCMOS25"]
    assert 'IOBUF PORT "lvds_in[0]" IO_TYPE=LVDS DIFFRESISTOR=100;' in lpf
    assert 'FREQUENCY NET "clk" 74.25' in lpf and lpf_of(tmp_path, lpf) == lpf


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "give an LPF"),
        ("set_property PACKAGE_PIN A6 [get_ports pwm]\n", "give an LPF"),
        (PINS.replace("pwm", "PWM"), "no LOCATE for pwm"),
        (PINS.replace("J4", "a6"), r"pwm and lvds_in\[0\] are both on A6"),
        (PINS + PINS.replace("A6", "B6"), "pwm is on both A6 and B6"),
        (PINS.replace(";", "", 1), "a semicolon is missing"),
        (PINS + 'IOBUF PORT "pwm" IO_TYPE=LVCMOS25', "a semicolon is missing"),
    ],
)
def test_pins_that_cannot_be_used_are_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        lpf_of(tmp_path, content)


def test_the_example_has_no_pins_for_four_links():
    with pytest.raises(InputError, match=r"give your own with --pins, for: lvds_out\[0\]"):
        example_pins(BRIDGE, [f"lvds_out[{n}]" for n in range(20)])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--set video.links=1", "1,039.5 Mb/s a lane is too fast"),
        ("--set video.timing=1366x768@60 --set video.links=1", "use --speed 7"),
        ("--set video.timing=640x480@60 --set video.links=4", "10 MHz or more"),
        ("--set video.links=2 --profile full", "build.all_blocks"),
        ("--set video.links=2 --set frame_buffer.enabled=true", "no memory"),
        ("--set video.links=2 --set build.bus=axi4-lite", "no register bus"),
        ("--set video.links=2 --panel maping=jeida-24", "mapping"),
        ("--set video.links=2 --panel link_order=0,0", "--panel: video.link_order"),
        ("--set video.links=2 --pins none.lpf", "--pins none.lpf: No such file"),
        ("--device xc7a35t", "LFE5U-25F"),
    ],
)
def test_what_no_board_can_do_is_refused_at_once(tcon, tmp_path, words, cause):
    result = tcon("board", *words.split(), "--out", "board")
    assert result.status == 2 and cause in result.err and not list(tmp_path.glob("board/*"))


def placed(*statements, part=BRIDGE.part, **sites):
    names = {"lvds_out[0]": "C18", "lvds_in[0]": "J4", "pwm": "A6"}
    names |= {name: sites[key] for name in names if (key := name.removesuffix("[0]")) in sites}
    pins = [*(f'LOCATE COMP "{name}" SITE "{site}"' for name, site in names.items()), *statements]
    directions = dict(zip(names, ("output", "input", "output"), strict=True))
    return placed_pads(part, directions, constraints(BRIDGE, directions, pins))


@pytest.mark.parametrize(
    ("sites", "cause"),
    [
        ({"lvds_out": "E16"}, r"lvds_out\[0\] is on E16, of a C/D pair"),
        ({"lvds_out": "D17"}, r"lvds_out\[0\] is on D17, the complement side of a pair; use C18"),
        ({"lvds_out": "A7"}, r"lvds_out\[0\] is on A7, in bank 0"),
        ({"lvds_in": "D18"}, r"lvds_in\[0\] is on D18, in bank 2; .* only on the left"),
        ({"pwm": "D17"}, "on C18, whose complement D17 is taken by pwm"),
        ({"pwm": "Z99"}, "pwm is on Z99, which is no I/O pin"),
        ({"part": Part(package="CABGA756")}, "the LFE5U-25F comes in CABGA256"),
    ],
)
def test_a_pad_that_cannot_do_its_job_is_named(sites, cause):
    with pytest.raises(InputError, match=cause):
        placed(**sites)


def test_an_emulated_output_may_use_a_c_d_pair():
    pad = placed("iobuf port lvds_out[0] io_type=lvcmos33d", lvds_out="E16")["lvds_out[0]"]
    assert (pad.ball.letter, pad.standard) == ("C", "LVCMOS33D")


@pytest.fixture
def links_of(tcon, monkeypatch):
    def stop(bridge, *_):
        raise InputError(f"links={bridge.design.links}")

    monkeypatch.setattr("tcon_flow.board.folder.write_board", stop)
    return lambda *words: tcon("board", *words).err.split("links=")[-1].strip()


@pytest.mark.parametrize(
    ("words", "links"),
    [
        ("", "2"),
        ("--profile bypass --speed 8", "2"),
        ("--set video.timing=640x480@60", "1"),
        ("--set video.timing=1366x768@60", "2"),
        ("--set video.timing=1366x768@60 --speed 7", "1"),
        ("--set video.timing=2560x1440@60", "4"),
        ("--set video.link_order=1,0", "2"),
        ("--set video.links=4", "4"),
    ],
)
def test_with_none_given_it_takes_the_fewest_links_that_the_pads_carry(links_of, words, links):
    assert links_of(*words.split()) == links


def test_a_file_that_names_a_profile_may_give_the_links_or_leave_them(links_of, tmp_path):
    (tmp_path / "open.toml").write_text('profile = "bypass"')
    (tmp_path / "four.toml").write_text('profile = "bypass"\nvideo.links = 4')
    assert (links_of("--config", "open.toml"), links_of("--config", "four.toml")) == ("2", "4")


def test_the_record_of_an_earlier_release_opens_with_its_links(links_of):
    stored = Path(__file__).with_name("board-1.1.0.json")
    assert json.loads(stored.read_text())["version"] == 1
    assert links_of("--config", stored) == "2"
    assert links_of("--config", stored, "--speed", "8") == "2"
