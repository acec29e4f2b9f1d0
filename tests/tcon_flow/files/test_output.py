"""`--out` never costs a user a file."""

import json
import os
import shutil
from pathlib import Path

import pytest
from PIL import Image

from tcon_flow.files.output import OutputFolder, exclusive
from tcon_spec.errors import InputError

OUT = Path("out")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def model(tcon):
    return lambda *words: tcon("model", *words, "--size", "16x8", "--out", OUT)


def test_a_shorter_second_run_leaves_no_stale_frames_and_keeps_the_users_files(model):
    model("pattern:bars", "--frames", 6)
    own = {OUT / "notes.txt": b"mine", OUT / "frames/best.png": b"also mine"}
    for path, data in own.items():
        path.write_bytes(data)
    assert model("pattern:bars", "--frames", 2).status == 0
    names = sorted(path.name for path in (OUT / "frames").iterdir())
    assert names == ["000000.png", "000001.png", "best.png"]
    assert own.items() <= contents(OUT).items()


@pytest.mark.parametrize("earlier_run", [False, True])
@pytest.mark.parametrize("name", ["report.html", "frames.csv", "frames/000002.png"])
def test_a_users_file_in_the_way_stops_the_run_before_anything_changes(model, name, earlier_run):
    (OUT / "frames").mkdir(parents=True)
    if earlier_run:
        model("pattern:bars")
    (OUT / name).write_text("mine")
    before = contents(OUT)
    ran = model("pattern:ramp")
    assert (ran.status, contents(OUT)) == (2, before)
    assert f"{name} is in the way" in ran.err


@pytest.mark.parametrize("given", ["out/frames", "out/frames/000001.png", "nowhere.png"])
def test_the_last_results_outlive_a_run_that_is_refused(model, given):
    model("pattern:bars")
    before = contents(OUT)
    assert (model(given).status, contents(OUT)) == (2, before)


def test_results_may_go_beside_the_input(model):
    OUT.mkdir()
    Image.new("L", (4, 4)).save(OUT / "a.png")
    assert [model(OUT).status, model(OUT).status] == [0, 0]
    assert (OUT / "a.png").exists()


def test_a_link_is_not_written_through(model):
    OUT.mkdir()
    Path("precious").write_text("mine")
    (OUT / "result.json").symlink_to("../precious")
    assert (model("pattern:bars").status, Path("precious").read_text()) == (2, "mine")


def test_a_second_run_is_kept_out_while_one_writes(model):
    with exclusive(OUT):
        assert "another run is writing there" in model("pattern:bars").err
    assert model("pattern:bars").status == 0


def test_a_full_disk_is_named_and_leaves_no_verdict(model, monkeypatch):
    def full(_path, _data):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    ran = model("pattern:bars")
    assert ran.status == 2
    assert "No space left" in ran.err
    assert list(contents(OUT)) == [OUT / ".tcon-files"]


def test_a_ledger_reaches_nothing_outside_its_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "precious").write_text("mine")
    (tmp_path / "out/.tcon-files").write_text('{"name": "../precious", "crc32": null}\n{"na')
    OutputFolder.prepare(tmp_path / "out")
    assert (tmp_path / "precious").exists()


def test_a_file_that_appears_during_the_run_is_not_replaced(tmp_path):
    folder = OutputFolder.prepare(tmp_path)
    (tmp_path / "late.txt").write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        folder.write("late.txt", "ours")


def test_a_ledger_of_format_1_still_tells_ours_from_theirs(tmp_path):
    shutil.copy(Path(__file__).with_name("ledger-format-1.jsonl"), tmp_path / ".tcon-files")
    for name in ("ours.txt", "edited.txt", "waves.vcd"):
        (tmp_path / name).write_text(name)
    OutputFolder.prepare(tmp_path)
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["edited.txt"]


def test_another_commands_output_is_refused_and_its_owner_is_named(model):
    OutputFolder.prepare(OUT, owner="handoff").write("rtl/tcon_top.v", "module")
    before = contents(OUT)
    ran = model("pattern:bars")
    assert (ran.status, contents(OUT)) == (2, before)
    assert "holds the output of `tcon handoff`" in ran.err
    shutil.rmtree(OUT / "rtl")
    assert model("pattern:bars").status == 0


@pytest.mark.parametrize(
    ("files", "owner"),
    [
        ({"rtl/left.f": "", "manifest.json": ""}, "handoff --set build.prefix=left"),
        ({"rtl/tcon.f": "", "board.json": ""}, "board --set build.prefix=tcon"),
        ({"left.f": "", "eeprom.bin": ""}, "generate --set build.prefix=left"),
        ({"junit.xml": "", "result.json": '{"simulator": "model"}'}, "model"),
        ({"junit.xml": "", "result.json": '{"simulator": "icarus"}'}, "sim"),
        ({"junit.xml": "", "index.html": ""}, "regress"),
        ({"index.html": "", "summary.json": "{}"}, "mutate"),
        ({"summary.md": "", "summary.json": '{"proofs": []}'}, "prove"),
        ({"summary.md": "", "summary.json": '{"steps": {}}'}, "signoff"),
        ({"compare.csv": ""}, "compare"),
        ({"bench.json": ""}, "bench"),
    ],
)
def test_the_owner_of_a_format_1_folder_follows_from_its_files(tmp_path, files, owner):
    folder, ledger = OutputFolder.prepare(tmp_path), tmp_path / ".tcon-files"
    ledger.write_text('{"version": 1}\n')
    for name, text in files.items():
        folder.write(name, text)
    with pytest.raises(InputError, match=f"output of `tcon {owner}`"):
        OutputFolder.prepare(tmp_path, owner="other")
    OutputFolder.prepare(tmp_path, owner=owner)
    assert list(contents(tmp_path)) == [ledger]


@pytest.mark.parametrize("is_edited", [False, True])
def test_format_1_waves_count_as_edited_if_newer_than_the_run(tmp_path, is_edited):
    waves, ledger = tmp_path / "waves.vcd", tmp_path / ".tcon-files"
    waves.write_text("$end")
    entries = {"name": "waves.vcd", "crc32": None}, {"name": "result.json", "crc32": 1}
    ledger.write_text("\n".join(map(json.dumps, ({"version": 1}, *entries))))
    os.utime(waves, (0, ledger.stat().st_mtime + (1 if is_edited else -1)))
    OutputFolder.prepare(tmp_path, owner="sim")
    assert waves.exists() == is_edited


def test_waves_are_removed_by_the_next_run_unless_they_were_edited(tcon):
    def sim(*words):
        return tcon("sim", "pattern:bars", "--size=8x4", "--profile=bypass", "--out", OUT, *words)

    waves = OUT / "waves.vcd"
    assert (sim("--waves").status, "$enddefinitions" in waves.read_text()) == (0, True)
    assert (sim().status, waves.exists()) == (0, False)
    sim("--waves")
    waves.write_text(edited := f"$comment mine $end\n{waves.read_text()}")
    assert (sim().status, waves.read_text()) == (0, edited)
    before = contents(OUT)
    assert ("waves.vcd is in the way" in sim("--waves").err, contents(OUT)) == (True, before)


def test_the_waves_of_an_interrupted_run_are_kept(tmp_path):
    folder = OutputFolder.prepare(tmp_path)
    with pytest.raises(KeyboardInterrupt), folder.written_by_tool("waves.vcd") as dump:
        dump.write_text("#10")
        raise KeyboardInterrupt
    assert (tmp_path / "waves.vcd").read_text() == "#10"


@pytest.mark.parametrize(
    "words",
    [
        ["pattern:bars", "--config", "out/result.json", "--set", "backlight.floor=9"],
        ["pattern:ramp", "--config", "link.json"],
        ["pattern:bars", "--set", "panel.curve=out/curve.csv"],
        ["pattern:bars", "out/frames/000001.png", "--frames", 1],
    ],
)
def test_no_kind_of_input_is_removed(model, words):
    model("pattern:bars")
    OutputFolder(OUT).write("curve.csv", "0,0\n128,22\n255,100\n")
    Path("link.json").symlink_to(OUT / "result.json")
    before = contents(OUT)
    ran = model(*words)
    assert (ran.status, contents(OUT)) == (2, before)
    assert "would replace the input" in ran.err


def test_a_result_that_is_repeated_in_place_outlives_an_interruption(model, monkeypatch):
    def interrupt(_pixels):
        raise KeyboardInterrupt

    model("pattern:bars")
    before = (OUT / "result.json").read_bytes()
    monkeypatch.setattr("tcon_flow.results.writer.encode_png", interrupt)
    assert model("pattern:bars", "--config", OUT / "result.json").status == 130
    assert (OUT / "result.json").read_bytes() == before


def test_a_build_is_regenerated_from_its_own_settings_only_if_they_stay_the_same(tcon):
    again = "generate", "--config", OUT / "settings.json", "--out", OUT
    tcon("generate", "--profile=bypass", "--out", OUT)
    before = contents(OUT)
    assert (tcon(*again, "--set=build.reset=sync").status, contents(OUT)) == (2, before)
    (OUT / "tcon_top.v").unlink()
    assert tcon(*again).status == 0
    assert contents(OUT) | {OUT / ".tcon-files": b""} == before | {OUT / ".tcon-files": b""}
