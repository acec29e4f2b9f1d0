import csv
import hashlib
import json
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tcon_flow.handoff import folder
from tcon_flow.handoff.modules import hierarchy, read_module
from tcon_flow.signoff.folder_checks import check_sums, run_fusesoc, run_testbench
from tcon_spec.errors import InputError, TconError
from tcon_spec.loading import settings_from_dict
from tcon_spec.programming import read_eeprom_image


def contents(root):
    files = (path for path in root.rglob("*") if path.is_file())
    return {str(path.relative_to(root)): path.read_bytes() for path in files}


def plant(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new, 1))


def test_the_manifest_has_the_settings_and_a_checksum_of_every_other_file(handoff, design):
    files = contents(handoff)
    manifest = json.loads(files.pop("manifest.json"))
    del files["SHA256SUMS"], files[".tcon-files"]
    assert manifest["sha256"] == {
        name: hashlib.sha256(data).hexdigest() for name, data in files.items()
    }
    assert (manifest["version"], manifest["tools"]["myhdl"]) == (1, "0.11.52")
    assert settings_from_dict(manifest["settings"]) == design.settings


@pytest.mark.slow
def test_the_same_settings_give_the_same_bytes(handoff, tmp_path):
    elsewhere = {"TCON_CACHE": str(tmp_path / "cache"), "PYTHONHASHSEED": "7", "TZ": "Asia/Seoul"}
    settings = ["--set", "video.links=2", "--set", "backlight.floor=40"]
    command = [sys.executable, "-m", "tcon_flow", "handoff", *settings, "--out", tmp_path / "again"]
    subprocess.run(command, env={**os.environ, **elsewhere}, check=True)
    assert contents(tmp_path / "again") == contents(handoff)


@pytest.mark.slow
def test_a_copy_passes_its_bench_through_fusesoc_and_lints(copy):
    assert check_sums(copy) is None
    assert run_fusesoc(copy, "sim") is None
    assert run_fusesoc(copy, "lint") is None
    plant(copy / "rtl" / "tcon_cdc_sync.v", "meta <= source;", "meta <= {rst_n, source};")
    assert "WIDTHTRUNC" in run_fusesoc(copy, "lint")
    assert check_sums(copy) == "rtl/tcon_cdc_sync.v has changed"


def test_the_bench_fails_on_a_planted_fault(copy):
    plant(copy / "rtl" / "tcon_level_map.v", " < ", " > ")
    fault = run_testbench(copy)
    assert fault.startswith("exited with status 1")
    assert re.search(r"FAIL: clock \d+ differs in out_pixels", fault)


def test_the_bench_checks_pwm_though_the_builds_own_period_outlasts_it(copy, recording):
    assert recording.clocks < 309_375  # a quarter of 1125 lines of 1100
    plant(copy / "rtl" / "tcon_pwm.v", "credit > FULL_PWM_LEVEL", "1'b1")
    assert re.search(r"FAIL: clock \d+ differs in pwm", run_testbench(copy))


def test_the_guide_gives_the_level_of_every_output_in_reset(copy):
    section = (copy / "README.md").read_text().partition("### Outputs in reset")[2]
    rows = dict(re.findall(r"^\| (.+?) \| (`.*) \|$", section.partition("\n## ")[0], re.MULTILINE))
    outputs = [port.name for port in read_module(copy / "rtl", "tcon_top").ports if port.is_output]
    assert sorted(re.findall(r"`(\w+)`", " ".join(rows.values()))) == sorted(outputs)
    assert rows["1"] == "`pol_columns`, `goe`" and "`pwm`, `backlight_code`" in rows["0"]
    assert rows["Follows `clk`"] == "`ssc`" and "Any" not in rows


def test_no_vectors_are_handed_off_from_verilog_that_the_models_refuse(copy, design, monkeypatch):
    plant(copy / "rtl" / "tcon_panel_timing.v", "levels ^ inverts", "levels & inverts")
    before = contents(copy)
    monkeypatch.setattr(folder, "verilog_for", lambda _: copy / "rtl")
    with pytest.raises(TconError) as refusal:
        folder.write_handoff(design, copy)
    assert refusal.value.exit_status == 1
    assert contents(copy) == before


def test_an_edited_file_is_never_replaced(copy, design, recorded):
    plant(copy / "README.md", "Bring-up", "Our bring-up")
    before = contents(copy)
    with pytest.raises(InputError, match=r"README\.md is in the way"):
        folder.write_handoff(design, copy)
    assert contents(copy) == before


def test_the_file_list_names_every_module_and_each_gives_its_purpose(handoff):
    rtl = handoff / "rtl"
    listed = (rtl / "tcon.f").read_text().split()
    assert listed == sorted(path.name for path in rtl.glob("*.v"))
    modules = [read_module(rtl, name.removesuffix(".v")) for name in listed]
    assert [module.name for module in modules if not (module.purpose and module.latency)] == []
    assert all("_ram_" in module.name for module in modules if module.memory)


def test_the_eeprom_image_the_list_of_writes_and_the_table_agree(handoff):
    _, *rows, commit = (handoff / "tables" / "writes.csv").read_text().split()
    writes = [tuple(int(cell, 16) for cell in row.split(",")) for row in rows]
    assert writes == read_eeprom_image((handoff / "tables" / "eeprom.bin").read_bytes())
    assert commit == "0x0008,0x00000001"
    light = [int(word, 16) for word in (handoff / "tables" / "light.hex").read_text().split()]
    assert light == [data for address, data in writes if address >= 0x1000]
    assert (len(light), light[0], light[-1]) == (256, 0, 255 << 16)


def test_the_guide_has_this_builds_figures(handoff):
    guide = (handoff / "README.md").read_text()
    assert "| `clk` | 74.25 MHz" in guide
    assert "| `bit_clk` | 519.75 MHz" in guide
    assert "49,640 clocks (668.6 µs)" in guide  # 45 lines of 1100, and one line's blanking
    stated = [
        read_module(handoff / "rtl", f"tcon_{name}").latency for name in ("core", "channel_map")
    ]
    assert f"| `out_de` | {sum(int(text.split()[0]) for text in stated)} clocks |" in guide


def test_every_link_leads_to_a_file_in_the_folder(handoff):
    links = [
        page.parent / target
        for page in handoff.rglob("*.md")
        for target in re.findall(r"\]\((?!\w+://)([^)#]+)", page.read_text())
    ]
    assert len(links) > 40
    assert [link for link in links if not link.is_file()] == []


@pytest.mark.parametrize(
    ("picture", "shown", "absent"),
    [("blocks", "channel_map", "sharpen"), ("lines", "soe", "pwm"), ("frame", "pwm", "gamma_scl")],
)
def test_the_diagrams_show_this_build(handoff, picture, shown, absent):
    words = set(ElementTree.parse(handoff / "docs" / f"{picture}.svg").getroot().itertext())
    assert shown in words
    assert absent not in words


def test_the_owners_licence_goes_in_as_it_is(handoff, design, recorded, tmp_path):
    (terms := tmp_path / "terms.MD").write_bytes(text := "© Nobody\r\n".encode("cp1252"))
    folder.write_handoff(design, tmp_path / "ip", licence=terms)
    assert (tmp_path / "ip" / "LICENSE.md").read_bytes() == text
    assert "  LICENSE.md\n" in (tmp_path / "ip" / "SHA256SUMS").read_text()
    assert "](LICENSE.md)" in (tmp_path / "ip" / "README.md").read_text()
    assert "It comes with no licence" in (handoff / "README.md").read_text()


@pytest.mark.parametrize(
    ("name", "cause"), [("none", "No such file"), ("blank", "is empty"), (".", "Is a directory")]
)
def test_a_licence_that_cannot_be_used_is_refused_before_any_work(tcon, tmp_path, name, cause):
    (tmp_path / "blank").write_bytes(b"\xef\xbb\xbf\n")
    result = tcon("handoff", "--licence", name, "--out", "ip")
    assert result.status == 2 and cause in result.err and not list(tmp_path.glob("ip/*"))


def test_the_folder_states_the_figures_that_were_measured(handoff, design, recorded, tmp_path):
    size = {"luts": 4321, "registers": 2, "rams": 3, "dsps": 4}
    clocks = {"clk": {"needed_mhz": 74.25, "fmax_mhz": 70.0}}
    figures = {"top": "tcon_core", "ecp5": size, "xc7": size, "clocks": clocks}
    folder.write_handoff(design, tmp_path, measure=lambda rtl: figures)
    assert json.loads((tmp_path / "manifest.json").read_text())["figures"] == figures
    guide = (tmp_path / "README.md").read_text()
    assert "| Xilinx 7 series, LUT6 | 4,321 | 2 | 3 | 4 |\n" in guide
    assert "| `clk` | 70.0, which is too slow | 74.25 |" in guide
    assert "were not measured" in (handoff / "README.md").read_text()


@pytest.mark.slow
def test_measure_gives_this_builds_own_size_and_speed(tcon, tmp_path):
    assert tcon("handoff", "--profile", "bypass", "--measure", "--out", "ip").status == 0
    figures = json.loads((tmp_path / "ip" / "manifest.json").read_text())["figures"]
    assert 500 < figures["xc7"]["luts"] < figures["ecp5"]["lut4"] < 4000
    assert figures["ecp5"]["rams"] == figures["xc7"]["rams"] == 0
    assert figures["clocks"]["clk"]["needed_mhz"] == 148.5 < figures["clocks"]["clk"]["fmax_mhz"]


def test_the_list_of_rams_has_each_instance_with_its_clocks(handoff):
    with (handoff / "docs" / "rams.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["top"] == "tcon_top"]
    words = {row["instance"]: (row["words"], row["write_clock"], row["read_clock"]) for row in rows}
    assert [value for name, value in words.items() if "lvds" in name] == [("8", "bit_clk", "clk")]
    assert ("256", "clk", "clk") in words.values()
    assert len(words) == sum(bool(one.memory) for _, one in hierarchy(handoff / "rtl", "tcon_top"))


def test_the_testbench_runs_in_a_folder_with_quotes_and_dollars_in_its_name(copy):
    moved = copy.rename(copy.with_name("""o'clock "$HOME" `x`"""))
    assert run_testbench(moved) is None
