from concurrent.futures import ThreadPoolExecutor

import pytest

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
