import shutil

import pytest

from tb.catalog import FULL
from tcon_flow.generate import verilog_for


@pytest.fixture
def edited_rtl(tmp_path):
    """A copy of the generated Verilog with one piece of one module's text replaced."""

    def plant(module, old, new):
        rtl = tmp_path / "rtl"
        if not rtl.exists():
            shutil.copytree(verilog_for(FULL), rtl)
        file = rtl / f"{module}.v"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))
        return rtl

    return plant


@pytest.fixture
def module_with(tmp_path):
    """The folder of a small `tcon_core` with this body, beside the real synchronisers."""

    def write(body):
        for name in ("tcon_cdc_sync.v", "tcon_cdc_reset.v"):
            shutil.copy(verilog_for(FULL) / name, tmp_path)
        ports = ["input  wire clk", "input  wire pclk", "input  wire rst_n", "input  wire psel"]
        ports += ["input  wire [7:0] in_pixels", "output reg  pwm"]
        listed = ",\n".join(f"    {port}" for port in ports)
        text = f"`timescale 1ns/1ps\nmodule tcon_core (\n{listed}\n);\n{body}\nendmodule\n"
        (tmp_path / "tcon_core.v").write_text(text)
        return tmp_path

    return write
