import hashlib

import pytest

from tb.catalog import FULL, small
from tcon_flow.generate import generate


@pytest.mark.parametrize(
    ("words", "jobs"),
    [
        ("--suite smoke", "duty:1"),
        ("", "dark:1 duty:1"),
        ("--suite nightly", "bright:1 dark:1 duty:1"),
        ("--seed 7 --seeds 3", "dark:7 duty:7 duty:8 duty:9"),
        ("-k dar", "dark:1"),
        ("-k pwm.bright -k duty", "bright:1 duty:1"),
        ("--suite nightly --simulator verilator", "dark:1 duty:1"),
    ],
)
def test_the_options_choose_the_jobs(tcon, capsys, words, jobs):
    run = tcon("regress", "sound", "--list", *words.split())
    lines = [line.replace(",", "").split() for line in capsys.readouterr().out.splitlines()]
    assert [f"{line[0].removeprefix('pwm.')}:{line[2]}" for line in lines] == jobs.split()
    assert not run.out.exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-k duty -k pwm.drak", "did you mean pwm.dark?"),
        ("-k bright", "is in suite nightly"),
        ("--seeds 0", "whole number from 1"),
        ("--seed -1", "whole number from 0"),
        ("--coverage --simulator icarus", "needs Verilator"),
        ("--rtl nowhere", "there is no such folder"),
        ("--plan nowhere", "holds no test plan"),
        ("--tests nowhere", "not a package"),
        ("--scheduler carrier://127.0.0.1:1", "tcp://HOST:PORT"),
    ],
)
def test_bad_options_exit_2_and_keep_the_last_report(tcon, capsys, tmp_path, words, cause):
    tcon("regress", "mishaps", "--suite", "smoke", out=tmp_path)
    assert tcon("regress", "sound", *words.split(), out=tmp_path).status == 2
    assert cause in capsys.readouterr().err
    assert (tmp_path / "summary.json").exists()


def test_rtl_is_what_gets_tested(tcon, tmp_path):
    generate(FULL, tmp_path)
    source = tmp_path / "tcon_pwm.v"
    source.write_text(source.read_text().replace("level != ", "level == "))
    run = tcon("regress", "sound", "-k", "dark", "--rtl", tmp_path)
    assert (run.status, run.summary["failed"]) == (1, 1)
    assert f"--rtl {tmp_path}" in run.summary["causes"][0]["replay"]


def test_another_build_runs_the_tests_whose_needs_it_meets(tcon, tmp_path):
    generate(small("bypass"), tmp_path / "ip" / "rtl")
    run = tcon("regress", "needy", "--rtl", tmp_path / "ip")
    assert run.status == 0
    assert [job["name"] for job in run.summary["jobs"]] == ["needs.a_family[line_pulse]"]
    assert run.summary["not_applicable"] == {
        "needs.a_block": "It needs the block luma_gain or channel_map.",
        "needs.a_module": "It needs the module tcon_quality.",
        "needs.its_own_build": "It tests a build of its own.",
    }
    assert "needs.a_module" in run.page.partition("do not apply to this build")[2]
    source = (tmp_path / "ip/rtl/tcon_pwm.v").read_bytes()
    assert run.summary["rtl"]["files"]["tcon_pwm.v"] == hashlib.sha256(source).hexdigest()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-k a_block", "does not apply to this build. It needs the block luma_gain"),
        ("--set backlight.floor=40", "generated with other settings"),
    ],
)
def test_what_a_folder_cannot_run_is_refused(tcon, capsys, tmp_path, words, cause):
    generate(small("bypass"), tmp_path)
    assert tcon("regress", "needy", "--rtl", tmp_path, *words.split()).status == 2
    assert cause in capsys.readouterr().err


def test_verilog_without_its_settings_needs_them_given(tcon, capsys, tmp_path):
    generate(small("bypass"), tmp_path / "rtl")
    settings = (tmp_path / "rtl/settings.json").rename(tmp_path / "settings.json")
    assert tcon("regress", "needy", "--rtl", tmp_path).status == 2
    assert "it needs the settings.json" in capsys.readouterr().err
    assert tcon("regress", "needy", "--rtl", tmp_path, "--config", settings, "--list").status == 0
    assert capsys.readouterr().out.startswith("needs.a_family[line_pulse]")


def test_a_build_with_a_prefix_runs(tcon, tmp_path):
    generate(small("data-dimming", build={"prefix": "acme"}), tmp_path)
    assert tcon("regress", "sound", "-k", "dark", "--rtl", tmp_path).status == 0
