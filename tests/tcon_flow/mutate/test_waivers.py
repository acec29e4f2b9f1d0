import re
import shutil
import tomllib

import pytest

from tb.catalog import FULL
from tcon_flow.generate import verilog_for
from tcon_flow.mutate.mutants import mutants_in
from tcon_flow.mutate.waivers import WAIVERS_FILE, is_as_generated, waivers_for
from tcon_flow.regress.target import Target
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings

HD = design_for(load_settings(overrides=["video.links=2"]))
WAIVERS = """version = 1
[reasons]
a = "Always."
[[only]]
settings = { "video.links" = 2, "video.timing.hactive" = 64 }
reasons = { b = "Narrow." }
[[only]]
blocks = ["quality", "channel_map"]
reasons = { c = "Few blocks." }
"""


def test_every_waiver_names_a_mutant_of_a_build_on_which_it_holds():
    table = tomllib.loads(WAIVERS_FILE.read_text())
    stale = {name for group in (table, *table["only"]) for name in group["reasons"]}
    for build in (HD, FULL, design_for(load_settings("zone-dimming"))):
        holding = stale & waivers_for(build).keys()
        for module in {name.rpartition("-")[0] for name in holding}:
            if (source := verilog_for(build) / f"tcon_{module}.v").exists():
                stale -= holding & {mutant.name for mutant in mutants_in(source)}
    assert not stale, "their lines have changed: `tcon mutate --list` prints the new names"


def test_a_waiver_holds_only_on_the_builds_that_its_group_names(tmp_path):
    (file := tmp_path / "reasons.toml").write_text(WAIVERS)
    assert list(waivers_for(FULL, file)) == ["a", "b"]
    assert list(waivers_for(HD, file)) == ["a", "c"]


@pytest.mark.parametrize(
    ("right", "wrong"), [("blocks", "block"), ("quality", "qality"), ("video.links", "video.link")]
)
def test_a_mistyped_condition_is_refused(tmp_path, right, wrong):
    (file := tmp_path / "reasons.toml").write_text(WAIVERS.replace(right, wrong))
    with pytest.raises(InputError, match=f"{re.escape(wrong)}$"):
        waivers_for(FULL, file)


def test_no_waiver_is_trusted_on_edited_verilog(tmp_path):
    folder = shutil.copytree(verilog_for(FULL), tmp_path / "rtl")
    assert is_as_generated(Target(FULL, folder))
    pwm = folder / "tcon_pwm.v"
    pwm.write_text(pwm.read_text().replace("credit > FULL_PWM_LEVEL", "credit >= FULL_PWM_LEVEL"))
    assert not is_as_generated(Target(FULL, folder))
