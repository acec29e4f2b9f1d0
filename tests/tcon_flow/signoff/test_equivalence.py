from tb.catalog import FULL
from tcon_flow.generate import verilog_for
from tcon_flow.signoff.equivalence import differences


def test_a_change_of_text_is_the_same_and_any_other_is_not(edited_rtl):
    edited_rtl("tcon_word_aligner", "offset == LAST_SLOT", "!(offset ^ 3'b110)")
    faults = {
        "tcon_pwm": ("credit > FULL_PWM_LEVEL", "credit >= FULL_PWM_LEVEL"),
        "tcon_cdc_sync": ("posedge clk", "negedge clk"),
        "tcon_cdc_sync_high": ("meta <= 1'b1", "meta <= 1'b0"),
        "tcon_ram_256x8": ("words[read_address]", "words[write_address]"),
        "tcon_frame_control": (".de(sink_de)", ".de(raw_de)"),
        "tcon_rom_reciprocal": ("18'h400;", "18'h401;"),
        "tcon_totals": ("input  wire rise", "input  wire [1:0] rise"),
    }
    *_, rtl = (edited_rtl(module, *change) for module, change in faults.items())
    (rtl / "tcon_dwell.v").unlink()
    looked_at = ["tcon_word_aligner", "tcon_ram_32x48", *faults]
    assert differences(verilog_for(FULL), rtl, looked_at).keys() == {"tcon_dwell", *faults}
