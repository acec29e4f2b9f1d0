import shutil

import pytest

from tb.catalog import FULL
from tcon_flow.generate import verilog_for
from tcon_flow.signoff import asic
from tcon_flow.signoff.table_bits import stored_bits
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES

TOP = """module tcon_top (
    input  wire clk,
    input  wire a,
    input  wire b,
    output wire y,
    output wire synced,
    output wire [7:0] word
);
assign y = ~(a & b);
tcon_cdc_sync u_one (
    .clk(clk), .rst_n(a), .source(b), .synced(synced));
tcon_ram_256x8 u_ram (
    .clk(clk), .write_enable(a), .write_address({8{b}}), .write_data({8{b}}),
    .read_enable(a), .read_address({8{b}}), .read_data(word));
endmodule
"""


@pytest.fixture
def rtl(tmp_path):
    for name in ("tcon_cdc_sync.v", "tcon_ram_256x8.v"):
        shutil.copy(verilog_for(FULL) / name, tmp_path)
    (tmp_path / "tcon_top.v").write_text(TOP)
    return tmp_path


def test_each_block_has_its_gates_and_a_ram_counts_only_as_bits(rtl):
    mapped = asic.map_to_cells(rtl, asic.find_liberty(None))
    # In osu018 a flip-flop with a reset has an area of 176, and a NAND2 of 24.
    assert mapped.size("tcon_top", "u_one") == asic.Size(round(2 * 176 / 24), 2, 0)
    assert mapped.size("tcon_top", "u_ram") == asic.Size(0, 0, 2048)
    assert mapped.size("tcon_top") == asic.Size(round(2 * 176 / 24) + 1, 2, 2048)


@pytest.mark.parametrize(("content", "cause"), [(None, "No such file"), ("VERSION 5.8;", "no Lib")])
def test_a_file_that_is_no_library_is_refused(tmp_path, content, cause):
    if content:
        (tmp_path / "cells.lib").write_text(content)
    with pytest.raises(InputError, match=cause):
        asic.find_liberty(tmp_path / "cells.lib")


def test_interpolation_stores_its_33_knots_and_no_table():
    design = design_for(PROFILES["color-correction"].changed(color={"method": "interpolate"}))
    assert stored_bits(verilog_for(design)).one_curve == 33 * 30
