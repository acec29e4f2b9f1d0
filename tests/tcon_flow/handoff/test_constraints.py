import re

import pytest

from tb.catalog import FULL
from tcon_flow.generate import verilog_for
from tcon_flow.handoff.constraints import constraints_for
from tcon_flow.handoff.modules import TOPS, hierarchy, read_module


@pytest.mark.parametrize("top", TOPS)
def test_every_port_and_every_synchroniser_is_constrained(top):
    rtl = verilog_for(FULL)
    sdc = constraints_for(FULL, rtl, top)
    ports = set(re.findall(r"\w+", " ".join(re.findall(r"\[get_ports (.*)\]$", sdc, re.MULTILINE))))
    assert {port.name for port in read_module(rtl, top).ports} <= ports
    # The FIFO is made of the others.
    crossings = {
        path
        for path, module in hierarchy(rtl, top)
        if "_cdc_" in module.name and "_cdc_fifo" not in module.name
    }
    assert set(re.findall(r"(u_[\w/]+)/\w+\*?\]", sdc)) == crossings
    assert len(crossings) > 15


def test_the_clock_is_no_slower_than_the_timing_needs(design):
    sdc = constraints_for(design, verilog_for(design), "tcon_top")
    period = float(re.search(r"^set clk_period (.*)", sdc, re.MULTILINE)[1])
    assert 1000 / 74.25 - 0.007 <= period <= 1000 / 74.25
    assert re.findall(r"^create_clock -name (\w+)", sdc, re.MULTILINE) == ["clk", "bit_clk", "pclk"]
