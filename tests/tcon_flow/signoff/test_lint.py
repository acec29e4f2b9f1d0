import pytest

from tb.catalog import FULL, small
from tcon_flow.generate import verilog_for
from tcon_flow.handoff.waivers import Waiver, read_waivers
from tcon_flow.signoff.lint import findings_in, unwaived
from tcon_spec.errors import InputError


@pytest.mark.parametrize("top", ["tcon_top", "tcon_axis"])
def test_the_generated_verilog_is_clean(top):
    assert unwaived(findings_in(verilog_for(FULL), top), read_waivers()) == []


def test_so_is_a_build_with_power_sequencing():
    assert findings_in(verilog_for(small("bypass", power={"enabled": True})), "tcon_top") == []


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("meta <= {rst_n, source};", {("verilator", "WIDTHTRUNC"), ("slang", "width-trunc")}),
        ("meta <= synced;", {("verilator", "UNUSEDSIGNAL")}),
        ("meta <= nowhere;", {("verilator", "error"), ("iverilog", "error"), ("slang", "error")}),
    ],
)
def test_an_injected_fault_is_found_and_not_waived(edited_rtl, new, expected):
    rtl = edited_rtl("tcon_cdc_sync", "meta <= source;", new)
    found = unwaived(findings_in(rtl, "tcon_cdc_sync"), read_waivers())
    assert {(one.tool, one.rule) for one in found} >= expected
    assert {one.module for one in found} == {"tcon_cdc_sync"}


def test_icarus_warns_of_a_bit_that_is_not_there(module_with):
    found = findings_in(module_with("always @(posedge clk) pwm <= in_pixels[8];"), "tcon_core")
    assert ("iverilog", "warning") in {(one.tool, one.rule) for one in found}


def test_a_waiver_covers_only_what_it_names(module_with):
    found = findings_in(module_with("always @(posedge clk) pwm <= in_pixels[7];"), "tcon_core")
    waiver = Waiver("verilator", "UNUSEDSIGNAL", "tcon_*", "*'in_pixels'[6:0]", "a test")
    (gone,) = set(found) - set(unwaived(found, [waiver]))
    assert "in_pixels" in gone.message
    assert len(found) > 1


@pytest.mark.parametrize(
    ("module", "message", "reason", "cause"),
    [
        ("tcon_*", "expects 8 bits", "tidy", "must name one module"),
        ("tcon_pwm", "*", "tidy", "must name one module"),
        ("tcon_pwm", "expects 8 bits", " ", "gives no reason"),
    ],
)
def test_a_wholesale_or_bare_waiver_is_refused(tmp_path, module, message, reason, cause):
    keys = {"tool": "verilator", "rule": "WIDTHTRUNC"}
    keys |= {"module": module, "message": message, "reason": reason}
    file = tmp_path / "waivers.toml"
    file.write_text("[[waiver]]\n" + "".join(f'{key} = "{text}"\n' for key, text in keys.items()))
    with pytest.raises(InputError, match=cause):
        read_waivers(file)
