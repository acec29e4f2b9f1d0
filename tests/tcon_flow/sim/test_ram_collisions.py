"""A word that is read while it is written must not reach a pin."""

import re
import shutil

import pytest
from PIL import Image

from tb.catalog import small
from tcon_flow.generate import verilog_for

DIMMING = small("quality-dimming", (32, 4), video={"links": 1})
SIMULATION_ONLY = r"(?s)`ifdef TCON_COLLISION_MASK.*?`endif\n"


def replace_in(file, old, new):
    text, count = re.subn(old, new, file.read_text())
    assert count == 1, f"{file.name} no longer has {old}"
    file.write_text(text)


@pytest.fixture
def careless(tmp_path):
    """Between maps it keeps writing 255 into entry 255, which a red picture keeps reading."""
    rtl = shutil.copytree(verilog_for(DIMMING), tmp_path / "rtl")
    replace_in(rtl / "tcon_channel_map.v", "<= levels_enable;", "<= !levels_enable;")
    Image.new("RGB", (32, 4), (255, 40, 40)).save(tmp_path / "red.png")
    return "sim", tmp_path / "red.png", "--rtl", rtl


@pytest.mark.parametrize(
    ("simulator", "named"), [("icarus", "out_pixels"), ("verilator", r"got \(0, ")]
)
def test_a_word_read_while_it_is_rewritten_unchanged_fails(tcon, careless, simulator, named):
    run = tcon(*careless, "--simulator", simulator)
    assert run.status == 1 and re.search(named, run.out), run.out


def test_a_users_own_ram_is_simulated_as_it_is(tcon, careless):
    """Theirs gives the old word, so the same fault does no harm."""
    replace_in(careless[-1] / "tcon_ram_256x8.v", SIMULATION_ONLY, "")
    assert tcon(*careless, "--simulator", "icarus").status == 0
