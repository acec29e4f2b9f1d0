from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tcon_flow.failures import explained
from tcon_flow.files.cache import cached, digest
from tcon_spec.errors import ToolError


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TCON_CACHE", str(tmp_path / "cache"))


def test_of_many_that_ask_at_once_only_one_makes_it():
    made = []
    with ThreadPoolExecutor(8) as threads:
        folders = set(threads.map(lambda _: cached("kind", ["key"], made.append), range(8)))
    assert made == list(folders)


def test_what_a_failed_build_left_is_never_used():
    def fail(folder):
        (folder / "half").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cached("kind", ["key"], fail)
    folder = cached("kind", ["key"], lambda to: (to / "whole").touch())
    assert (folder / "whole").exists()
    assert not (folder / "half").exists()


def test_a_file_counts_by_its_content(tmp_path):
    digests = set()
    for text in ("a", "b"):
        (tmp_path / "x.v").write_text(text)
        digests.add(digest([tmp_path / "x.v"]))
    assert len(digests) == 2
    assert digest(["ab", "c"]) != digest(["a", "bc"])


def test_a_cache_that_cannot_be_written_names_the_cure(tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(ToolError, match="TCON_CACHE"):
        cached("kind", ["key"], print)


@pytest.mark.parametrize(
    "damage",
    [Path.unlink, lambda file: file.write_text("mod"), lambda file: file.write_text("m0dule")],
    ids=["missing", "cut short", "changed"],
)
@pytest.mark.parametrize("name", ["top.v", ".manifest"])
def test_damaged_content_is_rebuilt(damage, name):
    def make(folder):
        (folder / "top.v").write_text("module")

    damage(cached("kind", ["key"], make) / name)
    assert (cached("kind", ["key"], make) / "top.v").read_text() == "module"
    cached("kind", ["key"], pytest.fail)


@pytest.mark.parametrize(
    "error",
    [OSError(28, "No space left on device"), ToolError("Traceback\n  No space left on device")],
)
def test_a_full_disk_is_reported_in_one_line_and_the_space_is_freed(tmp_path, error):
    def make(folder):
        (folder / "top.v").touch()
        raise error

    with pytest.raises(ToolError, match=r"\A[^\n]*the disk is full; .*TCON_CACHE[^\n]*\Z"):
        cached("kind", ["key"], make)
    assert not list(tmp_path.rglob("top.v"))


def test_a_full_disk_outside_a_build_is_not_called_a_fault_in_tcon():
    assert "free some space" in str(explained(OSError(28, "No space left on device")))
