"""Each module's MyHDL, in MyHDL's own simulator, against its Verilog on Icarus."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from myhdl import always

from rtl_gen.hdl import Bundle, Clock, convert, flag, instances, module, unsigned, widths
from rtl_gen.link.deserialiser import deserialiser
from rtl_gen.pixel.sharpen import sharpen_channel
from tb.catalog import FULL, small
from tcon_flow.agreement.modules import Agreement, compare_block, compare_build
from tcon_flow.generate import verilog_for

PAGE = Path(__file__).parents[2] / "docs/extending.md"


@pytest.mark.slow
def test_every_module_of_the_full_build_agrees_with_its_myhdl():
    rtl = verilog_for(FULL)
    results = {result.module: result for result in compare_build(FULL, rtl, seed=1)}
    assert set(results) == {file.stem for file in rtl.glob("*.v")}
    assert {name: result.fault for name, result in results.items() if result.fault} == {}
    assert {"out_pixels", "prdata"} <= results["tcon_top"].moved & results["tcon_core"].moved
    assert "m_axis_tdata" in results["tcon_axis"].moved
    stirred = sum(not result.still for result in results.values())
    assert stirred > 0.75 * len(results), "too few modules had every output move"


def compared(folder, block, ports):
    for name, verilog in convert(block, *ports()).items():
        (folder / f"{name}.v").write_text(verilog)
    return compare_block(block(*ports()), FULL, folder, seed=1)


def sharpen_ports():
    limits = Bundle(allowed=unsigned(3), low=unsigned(8), high=unsigned(8))
    return Clock(True), limits, *map(unsigned, (17, 10, 10, 10, 8, 8))


def test_a_sign_lost_in_the_rewriting_of_widths_is_found(tmp_path, monkeypatch):
    assert compared(tmp_path, sharpen_channel, sharpen_ports).fault is None
    monkeypatch.setattr(widths._Scope, "_is_signed", lambda *_: False)
    fault = compared(tmp_path, sharpen_channel, sharpen_ports).fault
    assert re.fullmatch(r"\w+ at step \d+: MyHDL has [01]+, the Verilog [01]+", fault)


def test_wiring_written_in_the_wrong_order_is_found(tmp_path, monkeypatch):
    def ports():
        return Clock(True), flag(), unsigned(10), unsigned(70), flag()

    monkeypatch.setattr("rtl_gen.hdl.wiring_text._joined", lambda sources: sources[::-1])
    assert compared(tmp_path, deserialiser, ports).fault.startswith("words at step")


def test_a_trap_of_myhdl_itself_is_found(tmp_path):
    @module
    def mean(clock, left, right, result):
        @always(clock.edge)
        def add():
            result.next = (left + right) >> 1  # Verilog drops the carry

        return instances()

    fault = compared(tmp_path, mean, lambda: (Clock(True), *map(unsigned, (8, 8, 8)))).fault
    assert fault.startswith("result at step")


def test_agreement_counts_for_nothing_if_no_output_moved(tmp_path):
    @module
    def stuck(clock, source, result):
        @always(clock.edge)
        def clear():
            result.next = source > 1

        return instances()

    result = compared(tmp_path, stuck, lambda: (Clock(True), flag(), flag()))
    assert result.values > 0 and result.fault == "no output moved"
    assert Agreement("tcon_stuck", moved=frozenset({"result"})).fault == "nothing was compared"


def test_a_module_on_one_side_only_fails(tmp_path):
    design = small("bypass", (32, 4))
    rtl = Path(shutil.copytree(verilog_for(design), tmp_path / "rtl"))
    (rtl / "tcon_pwm.v").rename(rtl / "tcon_extra.v")
    others = {file.stem for file in rtl.glob("*.v")} - {"tcon_extra"}
    faults = {result.module: result.fault for result in compare_build(design, rtl, 1, skip=others)}
    assert faults == {"tcon_extra": "it has no MyHDL", "tcon_pwm": "it has no Verilog"}


def test_the_example_in_the_manual_can_write_waves(tmp_path):
    section = PAGE.read_text().partition("## Simulating a block in MyHDL")[2]
    example = re.search(r"```python\n(.*?)```", section, re.DOTALL)[1]
    example = example.replace(
        "testbench().run", "it = testbench()\nit.config_sim(trace=True)\nit.run"
    )
    (tmp_path / "example.py").write_text(example)
    printed = subprocess.check_output([sys.executable, "example.py"], cwd=tmp_path, text=True)
    assert printed == "high for 128 of 510 clocks\n"
    assert " is_last " in (tmp_path / "testbench.vcd").read_text()
