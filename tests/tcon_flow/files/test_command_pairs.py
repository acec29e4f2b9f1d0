"""Any two commands into one folder: no user's file is lost, and no other kind of result either."""

import shutil
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image

OUT = Path("out")
CLIP = "pattern:bars", "--size=8x4", "--frames=3"
SETTINGS = "--profile=bypass", "--set=video.timing=64x16@60"
# Each kind of result, and the file that marks it as finished.
COMMANDS = {
    "model": (("model", *CLIP, "--profile=bypass"), "result.json"),
    "sim": (("sim", *CLIP, "--profile=bypass", "--waves"), "result.json"),
    "compare": (("compare", *CLIP), "compare.csv"),
    "left": (("generate", *SETTINGS, "--set=build.prefix=left"), "settings.json"),
    "right": (("generate", *SETTINGS, "--set=build.prefix=right"), "settings.json"),
    "handoff": (("handoff", *SETTINGS), "manifest.json"),
}
KINDS = st.sampled_from(list(COMMANDS))


def contents():
    return {path: path.read_bytes() for path in OUT.rglob("[!.]*") if path.is_file()}


@pytest.fixture(scope="module")
def first_runs(tmp_path_factory):
    return tmp_path_factory.mktemp("first-runs")


@settings(max_examples=40)
@given(KINDS, KINDS, st.lists(st.integers(0, 999), max_size=2), st.none() | st.integers(0, 999))
@example("handoff", "model", [], None)
@example("left", "right", [], None)
@example("model", "left", [], 0)
@example("model", "model", [], 0)
@example("model", "model", [], None)
@example("sim", "sim", [-1], None)
def test_a_second_command_loses_nothing(tcon, first_runs, first, second, edits, reused):
    if not (first_runs / first).exists():
        assert tcon(*COMMANDS[first][0], "--out", first_runs / first).status == 0
    shutil.rmtree(OUT, ignore_errors=True)
    shutil.copytree(first_runs / first, OUT)
    results = sorted(contents())
    words, marker = COMMANDS[second]

    Image.new("L", (8, 4)).save(OUT / "mine.png")
    (OUT / "mine.toml").write_text("[backlight]\nfloor = 26\n")
    inputs = [OUT / "mine.toml"]
    stored = [path for path in results if path.name in ("result.json", "settings.json")]
    if reused is not None and stored:
        inputs += stored
    words += tuple(f"--config={path}" for path in inputs)
    if words[1] == CLIP[0]:
        frames = [path for path in results if path.suffix == ".png" and reused]
        inputs.append(frames[reused % len(frames)] if frames else OUT / "mine.png")
        words += (inputs[-1],)
    edited = [results[index % len(results)] for index in edits]
    for path in edited:
        path.write_bytes(path.read_bytes() + b"\n")

    before = contents()
    ran = tcon(*words, "--out", OUT)
    after = contents()
    for path in (*inputs, *edited, OUT / "mine.png"):
        assert after.get(path) == before[path], path
    if ran.status:
        assert (ran.status, after) == (2, before), ran.err
    else:
        assert OUT / marker in after
    if first != second:
        assert before.items() <= after.items()
    elif not edits and reused is None:
        assert ran.status == 0, ran.err
