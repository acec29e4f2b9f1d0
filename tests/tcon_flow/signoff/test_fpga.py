import re

import pytest

from tcon_flow.signoff import fpga
from tcon_flow.signoff.outcome import Request
from tcon_flow.signoff.steps import figures
from tcon_flow.signoff.targets import FPGA_TARGETS, Target

# 8 + 16 + 1 registers and one multiplier. The product reaches the pin only through its parity.
MULTIPLIER = """
reg [7:0] before;
reg [15:0] product;
always @(posedge clk) begin
    before <= in_pixels;
    product <= before * in_pixels;
    pwm <= ^product;
end
"""


@pytest.fixture
def synthesis(tmp_path):
    ports = "    input  wire clk,\n    input  wire [7:0] in_pixels,\n    output reg  pwm"
    (tmp_path / "tcon_core.v").write_text(f"module tcon_core (\n{ports}\n);{MULTIPLIER}endmodule\n")
    return fpga.synthesise(tmp_path)


def test_the_wrapper_keeps_the_module_alive_and_is_not_counted(synthesis):
    size = synthesis.resources
    assert (size.registers, size.multipliers, size.rams) == (25, 1, 0)
    assert 5 <= size.lut4 <= 6  # the parity of sixteen bits


def test_the_worst_path_is_named_and_agrees_with_the_fmax_of_nextpnr(synthesis):
    routing = fpga.route(synthesis, 100, seed=1)
    worst = routing.paths[0]
    assert 1000 / worst.ns == pytest.approx(routing.fmax_mhz["clk"], rel=0.01)
    assert re.fullmatch(r"product\[\d+\]", worst.end)
    assert any(step.startswith("mult") for step in worst.steps)


@pytest.mark.parametrize(
    ("luts", "seeds", "missed"),
    [
        (5000, (140, 148.5, 160), []),
        (5000, (140, 148.4, 190), ["clk reaches 148.4 MHz, and needs 148.5"]),
        (5001, (150, 150, 150), ["it takes 5001 LUT4, and may take 5000"]),
    ],
)
def test_a_target_is_judged_by_the_median_seed_and_its_luts(luts, seeds, missed):
    target = Target(FPGA_TARGETS["full"].design, 148.5, most_luts=5000)
    assert target.misses(luts, {"clk": 148.5}, [{"clk": mhz} for mhz in seeds]) == missed


@pytest.mark.usefixtures("synthesis")
def test_the_step_tabulates_each_build_and_fails_the_one_that_misses(tmp_path, monkeypatch):
    design = FPGA_TARGETS["full"].design
    targets = {"fast": Target(design, 100), "small": Target(design, None, most_luts=4)}
    monkeypatch.setattr(figures, "FPGA_TARGETS", targets)
    monkeypatch.setattr(figures, "verilog_for", lambda _: tmp_path)
    monkeypatch.setattr(figures, "_SEEDS", (1,))
    outcome = figures.fpga(Request(None, None, 1, tmp_path))
    fast, small = outcome.rows
    assert float(fast["Fmax, MHz"]) > 100
    assert outcome.faults == [f"small: it takes {small['LUT4']} LUT4, and may take 4"]
