import re
import shutil
import tomllib

import pytest

from tb.catalog import FULL
from tcon_flow.generate import verilog_for
from tcon_flow.mutate.faults import faults_in
from tcon_flow.mutate.reasons import REASONS_FILE, is_as_generated, reasons_for
from tcon_flow.regress.target import Target
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings

HD = design_for(load_settings(overrides=["video.links=2"]))
REASONS = """version = 1
[reasons]
a = "Always."
[[only]]
settings = { "video.links" = 2, "video.timing.hactive" = 64 }
reasons = { b = "Narrow." }
[[only]]
blocks = ["quality", "channel_map"]
reasons = { c = "Few blocks." }
"""


def test_every_reason_names_a_fault_of_a_build_on_which_it_holds():
    table = tomllib.loads(REASONS_FILE.read_text())
    stale = {name for group in (table, *table["only"]) for name in group["reasons"]}
    for build in (HD, FULL):
        holding = stale & reasons_for(build).keys()
        for module in {name.rpartition("-")[0] for name in holding}:
            if (source := verilog_for(build) / f"tcon_{module}.v").exists():
                stale -= holding & {fault.name for fault in faults_in(source)}
    assert not stale, "their lines have changed: `tcon mutate --list` prints the new names"


def test_a_reason_holds_only_on_the_builds_that_its_group_names(tmp_path):
    (file := tmp_path / "reasons.toml").write_text(REASONS)
    assert list(reasons_for(FULL, file)) == ["a", "b"]
    assert list(reasons_for(HD, file)) == ["a", "c"]


@pytest.mark.parametrize(
    ("right", "wrong"), [("blocks", "block"), ("quality", "qality"), ("video.links", "video.link")]
)
def test_a_mistyped_condition_is_refused(tmp_path, right, wrong):
    (file := tmp_path / "reasons.toml").write_text(REASONS.replace(right, wrong))
    with pytest.raises(InputError, match=f"{re.escape(wrong)}$"):
        reasons_for(FULL, file)


def test_no_reason_is_trusted_on_edited_verilog(tmp_path):
    folder = shutil.copytree(verilog_for(FULL), tmp_path / "rtl")
    assert is_as_generated(Target(FULL, folder))
    pwm = folder / "tcon_pwm.v"
    pwm.write_text(pwm.read_text().replace("level < held", "level <= held"))
    assert not is_as_generated(Target(FULL, folder))
