"""The whole board on Icarus, with our models of the vendor's cells."""

import pickle
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from tb.board import scenario
from tb.board.cell_settings import cell_settings
from tb.board.scenario import TRIAL_VARIABLE, Trial
from tcon_flow.board.bitstream import SWITCH_MODE
from tcon_flow.board.bridge import bridge_for
from tcon_flow.board.devices import Part
from tcon_flow.board.sources import TOP, board_verilog
from tcon_flow.simulators.cocotb_run import build_for_cocotb, run_cocotb
from tcon_flow.simulators.simulation import Simulation, SimulationFailed
from tcon_flow.simulators.sources import files_under
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES

pytestmark = pytest.mark.slow
# In bits. The second link is also three whole bits late.
SKEWS = (0.18, -0.18, 0.1, -0.1, 0, 2.85, 3.15, 3.05, 2.95, 3)
JITTER = 0.06


def bridge_of(clock_mhz, links, panel=None, video=None, **sections):
    quick = {"step_frames": 1, "dwell_frames": 0}
    video = {"links": links, "lost_after": 2, **(video or {})}
    settings = PROFILES["quality-dimming"].changed(video=video, backlight=quick, **sections)
    timing = design_for(settings, (32, 4)).raster.timing
    timing = replace(timing, pixel_hz=round(clock_mhz * 1e6 * links))
    bridge = bridge_for(settings.changed(video={"timing": timing}), Part())
    return replace(bridge, panel=replace(bridge.panel, **panel or {}))


def simulate(
    folder, bridge, skews=SKEWS, pll_delays=(0.3,), oscillator=100, rtl=None, mode=SWITCH_MODE
):
    lanes, rtl = 5 * bridge.design.links, rtl or board_verilog(bridge)
    trial = Trial(bridge.design, bridge.panel, skews[:lanes], JITTER, pll_delays)
    (folder / "trial").write_bytes(pickle.dumps(trial))
    (folder / "cell_settings.vh").write_text(cell_settings(rtl / f"{TOP}.v", mode.split()[-1]))
    plusargs = f"+bit_ns={trial.bit_ns}", f"+oscillator={oscillator}"
    simulation = Simulation("icarus", rtl, folder, plusargs=plusargs, seconds=1200)
    sources = [*Path(scenario.__file__).parent.glob("*.v"), *files_under(rtl, TOP)]
    flags = [f"-I{folder}", f"-DLANES={lanes}", *["-DPOWER"] * ("power" in bridge.design.blocks)]
    command = build_for_cocotb(simulation, sources, "board_bench", flags)
    environment = {TRIAL_VARIABLE: str(folder / "trial")}
    run_cocotb(simulation, command, "board_bench", scenario.__name__, environment=environment)


def test_two_links_at_the_rate_of_1080p60_plugged_in_at_any_phase(tmp_path):
    simulate(tmp_path, bridge_of(74.25, 2), pll_delays=(0, 0.3, 0.55, 0.8), oscillator=120)


def test_one_slow_link_with_other_wiring_and_sequenced_power(tmp_path):
    times = dict.fromkeys(("prepare_ms", "enable_ms", "disable_ms", "unprepare_ms"), 0.02)
    bridge = bridge_of(
        40,
        1,
        panel={"mapping": "jeida-18", "inverted_lanes": (1,)},
        video={"mapping": "jeida-24", "inverted_lanes": (0, 4), "clock_pattern": "3:4"},
        power={"enabled": True, **times},
        build={"reset": "sync"},
    )
    simulate(tmp_path, bridge, oscillator=80)


def test_a_lane_that_is_half_a_bit_from_its_clock_is_not_received(tmp_path):
    with pytest.raises(SimulationFailed, match="the pixels differ"):
        simulate(tmp_path, bridge_of(74.25, 2), skews=(0.5, *SKEWS[1:]))


def test_it_takes_the_search_to_find_the_middle_of_the_bits(tmp_path):
    bridge = bridge_of(74.25, 2)
    rtl = shutil.copytree(board_verilog(bridge), tmp_path / "rtl")
    search = rtl / "tcon_phase_search.v"
    assert "if (clean[0])" in search.read_text()
    search.write_text(search.read_text().replace("if (clean[0])", "if (1'b0)"))  # the eye's edge
    with pytest.raises(SimulationFailed):
        simulate(tmp_path, bridge, rtl=rtl)


def test_without_its_output_muxes_the_spare_pll_is_bypassed_as_in_the_bitstream(tmp_path):
    bridge = bridge_of(74.25, 2)
    rtl = shutil.copytree(board_verilog(bridge), tmp_path / "rtl")
    top = rtl / f"{TOP}.v"
    top.write_text(re.sub(r'\.OUTDIVIDER_MUX.\("DIV."\),', "", top.read_text()))
    with pytest.raises(SimulationFailed, match="the panel got 0 frames"):
        simulate(tmp_path, bridge, rtl=rtl)


def test_without_its_mode_bit_the_clock_switch_gives_no_clock(tmp_path):
    with pytest.raises(SimulationFailed, match="the panel got 0 frames"):
        simulate(tmp_path, bridge_of(74.25, 2), mode="NONE")
