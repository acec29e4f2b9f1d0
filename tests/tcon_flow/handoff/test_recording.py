"""A long recording is made on Verilator, and the hand-off replays it on Icarus."""

import pytest

from tcon_flow.generate import verilog_for
from tcon_flow.handoff.vectors import record
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES


@pytest.mark.slow
def test_both_simulators_record_the_same_vectors_with_every_clock_domain():
    sections = {"power": {"enabled": True}, "frame_buffer": {"enabled": True, "base_address": 0}}
    design = design_for(PROFILES["quality-dimming"].changed(**sections))
    compiled, icarus = (record(design, verilog_for(design), s) for s in ("compiled", "icarus"))
    for name, text in icarus.vectors.items():
        assert compiled.vectors[name].split() == text.split(), name


@pytest.mark.slow
def test_a_build_with_zones_can_be_recorded():
    design = design_for(PROFILES["zone-dimming"].changed(video={"links": 4}))
    recording = record(design, verilog_for(design))
    assert recording.waves["out_black"].rises.size and recording.compared.bus_bytes
