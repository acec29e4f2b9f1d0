import pytest

from tb.catalog import FULL, small
from tcon_flow.generate import verilog_for
from tcon_flow.handoff.crossings import synchronisers
from tcon_flow.handoff.modules import read_module
from tcon_flow.signoff.domains import check_crossings
from tcon_flow.signoff.structure import elaborate, structural_faults

ON_APB = "reg a, b;\nalways @(posedge pclk) {a, b} <= {psel, a};\n"
RESET = (
    "wire ready;\ntcon_cdc_reset u_reset (\n.clk(clk), .sync_rst_n(ready), .async_rst_n(rst_n));\n"
)


def synchronised(source):
    ties = f".clk(clk), .rst_n(ready), .source({source}), .synced(seen)"
    sync = f"wire seen;\ntcon_cdc_sync u_sync (\n{ties});\n"
    return f"{ON_APB}{RESET}{sync}always @(posedge clk) pwm <= seen;"


def crossings(rtl, top="tcon_core"):
    netlist = elaborate(rtl, top).netlist
    return check_crossings(netlist, read_module(rtl, top), synchronisers(rtl, top))


@pytest.mark.parametrize("build", [FULL, small("gamma-dimming", power={"enabled": True})])
def test_the_generated_verilog_is_original_and_crosses_only_in_synchronisers(build):
    rtl = verilog_for(build)
    assert structural_faults(elaborate(rtl, "tcon_top")) == []
    found = crossings(rtl, "tcon_top")
    assert found.faults == []
    assert found.safe >= len(synchronisers(rtl, "tcon_top")) > 20


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("always @* if (psel) pwm = in_pixels[0];", "latch: pwm"),
        ("wire a, b;\nassign a = b ^ psel;\nassign b = a & rst_n;\nalways @* pwm = a;", "loop"),
        ("wire a;\nalways @(posedge clk) pwm <= a;", "no driver"),
        ("always @(posedge clk) pwm <= psel;\nalways @(posedge clk) pwm <= rst_n;", "drivers"),
    ],
)
def test_a_structural_fault_is_named(module_with, body, cause):
    faults = structural_faults(elaborate(module_with(body), "tcon_core"))
    assert any(cause in fault for fault in faults), faults


def test_a_level_through_two_flip_flops_is_safe(module_with):
    found = crossings(module_with(synchronised("a")))
    assert found.faults == []
    assert found.safe == 3  # the level, and the reset of both of the reset's flip-flops


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (f"{ON_APB}always @(posedge clk) pwm <= a;", "a (pclk) -> pwm (clk): no synchroniser"),
        (f"{ON_APB}always @(posedge clk) if (b) pwm <= in_pixels[0];", "b (pclk) -> pwm (clk)"),
        (f"{ON_APB}always @* pwm = a;", "a (pclk) -> pwm (clk)"),
        ("always @(posedge clk) pwm <= rst_n;", "rst_n (outside) -> pwm (clk)"),
        (synchronised("a & b"), "logic before a synchroniser"),
        ("wire gated = clk & psel;\nalways @(posedge gated) pwm <= psel;", "pwm: its clock"),
        (
            "reg [7:0] words [0:3];\nalways @(posedge pclk) words[{2{psel}}] <= {8{psel}};\n"
            "always @(posedge clk) pwm <= ^words[in_pixels[1:0]];",
            "words (pclk) -> pwm (clk)",
        ),
    ],
)
def test_an_unsafe_crossing_is_named(module_with, body, cause):
    faults = crossings(module_with(body)).faults
    assert any(cause in fault for fault in faults), faults


def test_a_synchroniser_with_one_flip_flop_is_refused(module_with):
    rtl = module_with(synchronised("a"))
    file = rtl / "tcon_cdc_sync.v"
    text = file.read_text().replace("synced <= meta;", "").replace("synced <= 1'b0;", "")
    text = text.replace("synced <= 0;", "").replace("synced <= 1'd0;", "")
    file.write_text(text.replace("endmodule", "always @* synced = meta;\nendmodule"))
    (fault,) = crossings(rtl).faults
    assert fault.startswith("u_sync.meta (clk) -> pwm (clk): only a synchroniser's second")


@pytest.mark.slow
def test_a_handshake_that_skips_its_synchroniser_is_found_in_the_real_design(edited_rtl):
    rtl = edited_rtl("tcon_cdc_handshake", "near_done <= ", "near_done <= answered ^ ")
    (fault,) = crossings(rtl).faults
    assert "answered (clk) ->" in fault
    assert fault.endswith("near_done (pclk): no synchroniser")
