"""The benchmark runs and reports. Its figures are not judged here: that needs a quiet machine."""

import json
from pathlib import Path

import pytest

from tcon_flow.benchmark.other_checkout import WORKLOADS, CheckoutComparison
from tcon_flow.benchmark.speed import Timed
from tcon_flow.commands import bench as command


@pytest.mark.slow
def test_each_side_plays_the_same_clocks_and_the_ratios_are_written(tcon, monkeypatch):
    monkeypatch.setattr(command, "_PROFILE", "bypass")
    monkeypatch.setattr(command, "_ICARUS_SIZE", (32, 4))
    monkeypatch.setattr(command, "_FULL_HD", (32, 4))
    monkeypatch.setattr(command, "_MEMORY_FRAMES", (1, 10))
    run = tcon("bench", "--repeats", 1)
    assert run.status == 0, run.err
    report = json.loads(Path("build/bench/bench.json").read_text())
    runs = {name: Timed(**timed) for name, timed in report["runs"].items()}
    for simulator, side in (("icarus", "bare"), ("verilator", "bare"), ("verilator", "per_clock")):
        checked, other = runs[f"{simulator}_checked"], runs[f"{simulator}_{side}"]
        assert checked.clocks == other.clocks
        ratio = pytest.approx(checked.rate / other.rate, abs=1e-3)
        assert report[f"{simulator}_vs_{side}"] == ratio
    for name in ("video", "lvds"):
        ratio = runs["components_axi"].cpu_seconds / runs[f"components_{name}"].cpu_seconds
        assert report[f"{name}_vs_axi"] == pytest.approx(ratio, abs=1e-3)
    assert report["peak_memory_mib"] > 0 and report["memory_growth"] > 0
    assert run.out.count("MISSES") == len(report["missed"])


def other_checkout(main):
    """A checkout that converts nothing, and whose `tcon` is `main`."""
    files = {
        "tcon_flow/__main__.py": main,
        "tcon_flow/generate.py": "def generate(design, out): pass",
        "tcon_flow/__init__.py": "",
    }
    for name, text in files.items():
        Path("other", name).parent.mkdir(parents=True, exist_ok=True)
        Path("other", name).write_text(text)
    Path("other/tcon_spec").symlink_to(Path(command.__file__).parents[2] / "tcon_spec")
    return "other"


@pytest.fixture
def tiny_workload(monkeypatch):
    tiny = WORKLOADS["gamma"]._replace(profile="bypass", size=(32, 4), frames=1)
    monkeypatch.setitem(WORKLOADS, "gamma", tiny)


def test_another_checkout_gets_the_same_command_and_its_own_cpu_time(tcon, tiny_workload):
    main = "import sys, time\nopen('words', 'w').write(' '.join(sys.argv))\n"
    main += "while time.process_time() < 0.5: pass"
    run = tcon("bench", "--against", other_checkout(main), "--repeats", 1)
    assert run.status == 0, run.err
    assert "--simulator=icarus --profile=bypass --size=32x4" in Path("words").read_text()
    report = json.loads(Path("build/bench/bench.json").read_text())
    (seconds,) = report["against"]["cpu_seconds"]
    assert seconds["other"] == pytest.approx(0.5, abs=0.1)
    assert report["icarus_vs_other"] == pytest.approx(seconds["other"] / seconds["this"], abs=1e-3)
    assert (report["version"], report["runs"]) == (1, {})


def test_a_checkout_that_fails_gives_no_ratio(tcon, tiny_workload):
    run = tcon("bench", "--against", other_checkout("raise SystemExit('error: no such flag')"))
    assert run.status == 3 and "no such flag" in run.err
    assert not Path("build/bench/bench.json").exists()


def test_a_hand_off_starts_each_round_with_an_empty_cache(tcon):
    main = "import os, sys\nprint(os.listdir(os.environ['TCON_CACHE']), *sys.argv[1:])"
    pair = CheckoutComparison(
        Path(other_checkout(main)), WORKLOADS["handoff"], "", Path("p").absolute()
    )
    pair._roots["this"] = pair._roots["other"]
    pair.cpu_seconds()
    assert (
        Path("p/other/log.txt")
        .read_text()
        .startswith(
            "[] handoff --profile=zone-dimming --set=video.links=4 --set=power.enabled=true"
        )
    )


def test_a_workload_needs_another_checkout(tcon):
    run = tcon("bench", "--workload", "zones")
    assert run.status == 2 and "needs --against" in run.err


def test_a_folder_that_is_no_checkout_is_refused(tcon):
    run = tcon("bench", "--against", ".")
    assert run.status == 2 and "it has no tcon_flow" in run.err
