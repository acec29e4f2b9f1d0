import pytest

from tb.catalog import small
from tcon_flow.generate import verilog_for
from tcon_flow.handoff import write_handoff
from tcon_flow.signoff import stuck_pins as pins

# The quickest with AXI, a gamma bus and I2C. `tcon signoff pins` tries every bit of `full`.
BUILD = small(
    "gamma-dimming",
    (32, 17),
    video={"links": 1},
    gamma={"bus": "spi"},
    frame_buffer={"enabled": True, "base_address": 0},
    boot={"source": "eeprom"},
)


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    return pins.write_stuck_at_rtl(verilog_for(BUILD), tmp_path_factory.mktemp("pins") / "rtl")


@pytest.fixture(scope="module")
def faults():
    """Every pin, and the lowest and highest bit of each bus."""
    found = pins.stuck_pins(BUILD, verilog_for(BUILD))
    named = {"pwm", "irq", "pready", "pslverr", "spi_cs_n", "eeprom_scl_low", "m_axi_wlast"}
    assert named <= {fault.pin for fault in found} and len(found) == 2 * 169
    bits = {pin: [fault.bit for fault in found if fault.pin == pin] for pin, _, _ in found}
    return [fault for fault in found if fault.bit in (bits[fault.pin][0], bits[fault.pin][-1])]


# This output is tied low, so a loop that reported every run as caught would show here.
HARMLESS = pins.Stuck("m_axi_awid", 0, 0)


@pytest.mark.slow
def test_each_stuck_pin_fails_the_bench_of_a_handoff(faulty, faults, tmp_path):
    write_handoff(BUILD, tmp_path)
    assert pins.missed_by_testbench(tmp_path / "bench", faulty, [*faults, HARMLESS]) == [HARMLESS]


@pytest.mark.slow
def test_each_stuck_pin_fails_a_simulation_of_a_black_picture(faulty, faults):
    tried = [*pins.outside_memory(faults), HARMLESS]
    assert pins.missed_by_sim(BUILD, faulty, tried) == [HARMLESS]
