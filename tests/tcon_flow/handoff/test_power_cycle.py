"""The hand-off's own testbench checks the power sequence, on the RTL and on a netlist."""

import os
import re
import shutil
import subprocess

import pytest

from tb.catalog import small
from tcon_flow.handoff import write_handoff
from tcon_flow.signoff.folder_checks import run_testbench
from tcon_flow.signoff.tools import copy_sources, run_yosys
from tcon_flow.simulators.sources import files_under

pytestmark = pytest.mark.slow

BUILD = small("bypass", (32, 4), video={"links": 1}, power={"enabled": True})
SEQUENCER = "tcon_power_sequencer.v"


@pytest.fixture(scope="module")
def handoff(tmp_path_factory):
    out = tmp_path_factory.mktemp("power")
    write_handoff(BUILD, out)
    return out


def test_it_passes_as_delivered(handoff):
    assert run_testbench(handoff) is None


@pytest.mark.parametrize(
    ("old", "new", "pin"),
    [
        (r"has_waited = .*;", "has_waited = 1'b1;", "ssc"),  # no delays at all
        (r"<= .*delays_unprepare.*;", "<= delays_unprepare - 25000;", "panel_power"),
        (r"<= .*delays_prepare.*;", "<= delays_prepare - 25000;", "ssc"),
        (r"<= .*delays_enable.*;", "<= delays_enable - 25000;", "backlight_enable"),
        (r"<= .*delays_disable.*;", "<= delays_disable - 25000;", "ssc"),
        (r"<= .*delays_drain.*;", "<= 0;", "panel_power"),
        (
            r"rails_lit <= .*Stage_ON.*;",
            "rails_lit <= rails_supply || is_forced;",
            "backlight_enable",
        ),
    ],
)
def test_it_fails_on_a_wrong_sequencer(handoff, tmp_path, old, new, pin):
    """25,000 cycles are a millisecond."""
    copy = shutil.copytree(handoff, tmp_path / "copy")
    file = copy / "rtl" / SEQUENCER
    text, count = re.subn(old, new, file.read_text())
    assert count == 1
    file.write_text(text)
    assert re.search(rf"FAIL: clock \d+ differs in.* {pin}", run_testbench(copy))


def test_it_runs_on_a_flattened_netlist_that_keeps_the_tie_off(handoff, tmp_path):
    read = copy_sources(files_under(handoff / "rtl", "tcon_top"), tmp_path)
    keep = "setattr -mod -set keep_hierarchy 1 tcon_power_shortcut"
    steps = [
        "hierarchy -top tcon_top",
        keep,
        "proc",
        "flatten",
        "opt",
        "write_verilog -noattr flat",
    ]
    run_yosys(tmp_path, [read, *steps])
    path = {"SHORTCUT": "\\u_core.u_stream.u_power.u_shortcut"}
    command = ["sh", handoff / "bench" / "run.sh", tmp_path / "flat"]
    assert "PASS" in subprocess.check_output(command, env=os.environ | path, text=True)
