import pytest

from tb.catalog import FULL, small
from tcon_flow.sim.choice import choose_entry, choose_simulator, reprogrammed, run_clocks
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES


@pytest.mark.parametrize(
    ("size", "frames", "simulator", "entry"),
    [
        ((64, 32), 3, "icarus", "serial"),
        ((1024, 768), 3, "verilator", "serial"),
        ((1920, 1080), 132, "verilator", "words"),
    ],
)
def test_auto_follows_the_length_of_the_run(size, frames, simulator, entry):
    clocks = run_clocks(design_for(PROFILES["quality-dimming"], size), frames)
    assert choose_simulator("auto", clocks) == simulator
    assert choose_entry("auto", simulator, clocks, own_rtl=False) == entry
    assert choose_entry("auto", simulator, clocks, own_rtl=True) == "serial"


def test_a_build_with_more_blocks_gets_the_blanking_that_they_need():
    design = small("bypass", (32, 4))
    fitted = reprogrammed(FULL, design, timing_is_free=True)
    assert fitted.blocks == FULL.blocks
    assert fitted.gamma_window >= fitted.gamma_update_clocks > 0
    with pytest.raises(InputError, match="more clocks of vertical blanking"):
        reprogrammed(FULL, design, timing_is_free=False)
