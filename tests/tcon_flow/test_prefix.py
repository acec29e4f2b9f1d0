import json
import re
import subprocess

import numpy as np
import pytest

from models.pattern import pattern
from models.pipeline import run
from tb.catalog import small
from tcon_flow.files.prefix import with_usual_names
from tcon_flow.generate import generate, verilog_for
from tcon_flow.handoff import write_handoff
from tcon_flow.handoff.modules import read_module
from tcon_flow.signoff.folder_checks import check_a_copy
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES

FRAMES = 3
BUILDS = {
    "left": small(
        "data-dimming", (32, 4), video={"test_pattern": "ramp"}, build={"prefix": "left"}
    ),
    "tcon_b": small(
        "color-correction",
        (48, 6),
        video={"test_pattern": "ramp", "links": 2},
        build={"prefix": "tcon_b"},
    ),
}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {prefix: tmp_path_factory.mktemp(prefix) for prefix in BUILDS}
    for prefix, folder in made.items():
        generate(BUILDS[prefix], folder)
    return made


def instance(prefix, folder):
    """It prints each word of pixels."""
    inputs = [port for port in read_module(folder, f"{prefix}_core").ports if not port.is_output]
    nets = {"clk": "clk", "pclk": "clk", "rst_n": "rst_n", "presetn": "rst_n"}
    ties = ", ".join(f".{p.name}({nets.get(p.name, f'{{{p.width}{{LOW}}}}')})" for p in inputs)
    shown = f'$display("{prefix} %h", {prefix}.out_pixels)'
    return f"{prefix}_core {prefix} ({ties});\nalways @(negedge clk) if ({prefix}.out_de) {shown};"


def test_two_different_builds_run_in_one_simulation(folders, tmp_path):
    clocks = 2000 + (FRAMES + 1) * max(build.raster.frame_clocks for build in BUILDS.values())
    chip = [
        "module chip; localparam LOW = 1'b0; reg clk = 0, rst_n = 0; always #1 clk = !clk;",
        *(instance(*build) for build in folders.items()),
        f"initial begin #10 rst_n = 1; #{2 * clocks} $finish; end endmodule",
    ]
    (tmp_path / "chip.v").write_text("\n".join(chip))
    files = [
        path / name for p, path in folders.items() for name in (path / f"{p}.f").read_text().split()
    ]
    subprocess.run(["iverilog", "-g2005", "-s", "chip", "chip.v", *files], cwd=tmp_path, check=True)
    printed = subprocess.check_output(["vvp", "-n", "a.out"], cwd=tmp_path, text=True)
    for prefix, build in BUILDS.items():
        picture = pattern(
            build.settings.video.test_pattern, build.raster.width, build.raster.height
        )
        frames = np.array([output.pixels for output in run(build, [picture] * FRAMES)])
        wanted = [word[::-1].tobytes().hex() for word in frames.reshape(-1, build.links, 3)]
        assert re.findall(rf"^{prefix} (\w+)", printed, re.MULTILINE)[: len(wanted)] == wanted
        assert not np.array_equal(frames[-1], picture)


def test_no_name_is_left_and_the_way_back_is_exact(folders):
    for path in folders["left"].glob("*.[vf]"):
        assert not re.search(r"\btcon_|\bTCON_", path.name + " " + path.read_text()), path.name
    for prefix, folder in folders.items():
        back, own = (
            {path.name: path.read_bytes() for path in rtl.glob("*.v")}
            for rtl in (with_usual_names(folder), verilog_for(BUILDS[prefix]))
        )
        assert back == own


@pytest.mark.slow
def test_rtl_checks_the_users_own_files(tcon, tmp_path):
    assert (
        tcon("generate", "--profile", "bypass", "--set", "build.prefix=x1", "--out", "v").status
        == 0
    )
    words = "sim", "pattern:checker", "--size", "32x4", "--rtl", "v", "--simulator", "icarus"
    assert tcon(*words, "--out", "good").status == 0
    result = json.loads((tmp_path / "good" / "result.json").read_text())
    assert "x1_axis.v" in result["not_simulated"] and "x1_top.v" not in result["not_simulated"]
    file = tmp_path / "v" / "x1_panel_timing.v"
    file.write_text(file.read_text().replace("levels ^ inverts", "levels & inverts"))
    assert tcon(*words, "--out", "bad").status == 1


@pytest.mark.parametrize("prefix", ["", "Left", "9a", "a-b", "a_", "é", "a" * 33])
def test_a_prefix_that_cannot_start_a_name_is_refused(prefix):
    with pytest.raises(InputError, match=r"build\.prefix"):
        PROFILES["bypass"].changed(build={"prefix": prefix})


def test_a_prefix_that_makes_the_name_of_a_port_is_refused(tmp_path):
    build = small("bypass", (32, 4), build={"prefix": "panel"}, power={"enabled": True})
    with pytest.raises(InputError, match="panel_power, which is taken"):
        generate(build, tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_whole_hand_off_works_under_its_prefix(tmp_path):
    write_handoff(small("quality-dimming", (64, 16), build={"prefix": "left"}), tmp_path)
    assert set(check_a_copy(tmp_path).values()) == {None}
    for path in tmp_path.rglob("[!.]*.*"):
        text = path.name + " " + path.read_text(errors="replace")
        assert not re.findall(
            r"\b(?:tcon_(?!flow|spec)|TCON_|(?<!-)tcon\.[a-z]{1,4}\b)\w*", text
        ), path
    assert "`tcon regress --rtl rtl --coverage`" in (tmp_path / "README.md").read_text()
