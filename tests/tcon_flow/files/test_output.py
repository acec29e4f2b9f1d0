"""`--out` never costs a user a file."""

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
