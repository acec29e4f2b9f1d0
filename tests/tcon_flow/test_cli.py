import json
import os
import pty
import signal
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tcon_flow import cli, model
from tcon_spec.errors import ToolError

TCON = [sys.executable, "-m", "tcon_flow"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("simm", "did you mean sim?"),
        ("model", "required: INPUT"),
        ("model pattern:bars --frobnicate", "unrecognized arguments: --frobnicate"),
        ("model pattern:bar", "did you mean bars?"),
        ("model sample:cofee", "did you mean coffee?"),
        ("model pattern:bars --profile oled", "did you mean oled-care?"),
        ("model pattern:bars --set backlight.psrn=3", "did you mean backlight.psnr?"),
        ("model pattern:bars --set backlight.psnr=99", "backlight.psnr: 99.0 is outside 25 to 50"),
        ("model pattern:bars --config none.toml", "none.toml: cannot read it"),
        ("model pattern:bars --frames 0", "--frames: use a whole number"),
        ("model pattern:bars --frames 1000001", "up to 1,000,000 frames"),
        ("model pattern:bars --size big", "WIDTHxHEIGHT"),
        ("model pattern:bars --size 0x4", "--size: a frame may be 1x1 to 8192x8192"),
        ("model pattern:bars --size 99999x99999", "--size: a frame may be"),
        ("model pattern:bars --out notes.txt", "a file stands where a folder is needed"),
        ("model nowhere.png", "nowhere.png: there is no such file"),
        ("model fake.pgn", "did you mean fake.png?"),
        ("model link.png", "it is a link to gone.png"),
        ("model fake.png", "fake.png: this is not a picture"),
        ("model fake.mp4", "fake.mp4: this is not a picture or a video"),
        ("model notes.txt", "notes.txt: this is not a picture or a video"),
        ("model empty.mp4", "empty.mp4: the file is empty"),
        ("model phone.heic", "phone.heic: this is not a picture, or its start is damaged"),
        ("model hollow", "hollow: this folder has no pictures"),
        ("model pipe", "pipe: this is a pipe"),
        ("sim pattern:bars --rtl hollow", "--rtl hollow: it holds no tcon_*.v"),
        ("sim pattern:bars --rtl nowhere", "no such folder"),
        ("sim pattern:bars --simulator vcs", "invalid choice"),
        ("generate --set video.links=3", "video.links"),
        ("handoff --set nothing", "section.key=value"),
        ("compare nowhere.mp4", "no such file"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_writes_nothing(tcon, words, message):
    for name in ("notes.txt", "fake.png", "fake.mp4"):
        Path(name).write_text("Some words.\n" * 500)
    Path("empty.mp4").touch()
    Path("phone.heic").write_bytes(b"\0\0\0\x18ftypheic" + bytes(20))
    Path("hollow").mkdir()
    Path("link.png").symlink_to("gone.png")
    os.mkfifo("pipe")
    ran = tcon(*words.split())
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err
    assert not Path("build").exists()


@pytest.mark.parametrize("command", cli._COMMANDS)
def test_every_command_has_help_and_a_place_in_the_manual(tcon, command):
    ran = tcon(command, "--help")
    assert (ran.status, ran.out.split()[:3]) == (0, ["usage:", "tcon", command])
    assert command in tcon("--help").out
    assert f"tcon {command}" in (Path(__file__).parents[2] / "docs/command-line.md").read_text()


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (ToolError("iverilog is missing"), "iverilog is missing"),
        (ModuleNotFoundError(name="dask"), "pip install"),
        (MemoryError(), "out of memory"),
        (BrokenPipeError(), "BrokenPipeError"),
        (KeyError("x"), "TCON_DEBUG=1"),
    ],
)
def test_any_other_failure_exits_3_with_no_traceback(tcon, monkeypatch, error, message):
    def fail(*_):
        raise error

    monkeypatch.setattr(model, "run", fail)
    ran = tcon("model", "pattern:bars")
    assert (ran.status, ran.err.count("\n")) == (3, 1)
    assert message in ran.err
    assert not Path("build/model/result.json").exists()


def test_later_settings_win_and_options_may_stand_between_inputs(tcon):
    Path("a.toml").write_text("[backlight]\nfloor = 30\nstep_frames = 2\nbrightness = 9")
    Path("b.toml").write_text("[backlight]\nfloor = 40\nstep_frames = 3")
    words = "pattern:bars --set backlight.floor=50 --config a.toml pattern:ramp --config b.toml"
    assert tcon("model", *words.split(), "--profile", "gamma-dimming").status == 0
    result = json.loads(Path("build/model/result.json").read_text())
    wanted = {"policy": "threshold", "brightness": 9, "step_frames": 3, "floor": 50}
    assert wanted.items() <= result["settings"]["backlight"].items()
    assert result["frames"] == 2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_leaves_no_verdict_and_the_next_clears_up(tcon, stop):
    for own in ("models", "tb"):  # the user's own packages must not shadow the tool's
        Path(own).mkdir()
        Path(own, "__init__.py").write_text("raise SystemExit('shadowed')")
    assert tcon("model", "pattern:bars").status == 0
    out = Path("build/model")
    with subprocess.Popen(
        [*TCON, "model", "pattern:bars", "--frames", "100000"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not (out / "frames/000009.png").exists() and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(stop)
        assert process.communicate()[1].strip() == "tcon: interrupted"
    assert process.returncode == 128 + stop
    assert [path.name for path in out.glob("[!.]*")] == ["frames"]
    assert tcon("model", "pattern:bars").status == 0
    assert len(list((out / "frames").iterdir())) == 3


def test_only_a_terminal_gets_a_progress_bar(tcon):
    assert tcon("model", "pattern:subtitles").err == ""
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen([*TCON, "model", "pattern:subtitles"], stdout=terminal, stderr=terminal):
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how a terminal says that it has closed
            while block := os.read(reader, 4096):
                shown += block
    os.close(reader)
    assert b"0/24" in shown
