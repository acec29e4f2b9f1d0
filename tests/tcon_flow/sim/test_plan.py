from pathlib import Path

import pytest

from tb.catalog import FULL, small
from tcon_flow.generate import verilog_for
from tcon_flow.inputs.request import RunRequest
from tcon_flow.sim.plan import plan_run
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES


def planned(settings, size, frames=None, rtl=None):
    request = RunRequest(settings, ("pattern:bars",), Path("unused"), frames, size, rtl=rtl)
    return plan_run(request, request.open(), "auto", "auto")


@pytest.mark.parametrize(
    ("size", "frames", "simulator", "entry"),
    [
        ((64, 32), 3, "icarus", "serial"),
        ((1024, 768), 3, "verilator", "serial"),
        ((1920, 1080), 132, "verilator", "words"),
    ],
)
def test_auto_follows_the_length_of_the_run(size, frames, simulator, entry, tmp_path):
    plan = planned(PROFILES["quality-dimming"], size, frames)
    assert (plan.simulator, plan.entry, plan.every_pin) == (simulator, entry, False)
    own = planned(PROFILES["quality-dimming"], size, frames, rtl=tmp_path)
    assert (own.entry, own.every_pin) == ("serial", True)


def test_a_build_with_more_blocks_gets_the_blanking_that_they_need():
    settings, rtl = small("bypass", (32, 4)).settings, verilog_for(FULL)
    design = planned(settings.changed(video={"timing": None}), (32, 4), rtl=rtl).design
    assert design.blocks == FULL.blocks
    assert design.gamma_window >= design.gamma_update_clocks > 0
    with pytest.raises(InputError, match="more clocks of vertical blanking"):
        planned(settings, (32, 4), rtl=rtl)
