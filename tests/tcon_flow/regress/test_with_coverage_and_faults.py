"""`--coverage` and `tcon mutate` from end to end, on one small module."""

import re

import pytest

from tb.catalog import FULL
from tcon_flow.commands import mutate as command
from tcon_flow.generate import verilog_for
from tcon_flow.mutate.mutants import mutants_in


def mutant(becomes):
    (found,) = [f for f in mutants_in(verilog_for(FULL) / "tcon_pwm.v") if becomes in f.becomes]
    return found.name


def test_coverage_is_measured_annotated_and_exported(tcon):
    run = tcon("regress", "sound", "-k", "duty", "--coverage")
    assert (run.status, run.summary["jobs"][0]["simulator"]) == (0, "verilator")
    coverage = run.summary["coverage"]
    assert (coverage["line"], coverage["branch"], coverage["functional"]) == (100, 100, 0)
    assert 0 < coverage["toggle"] < 100
    assert "tcon_core" in run.summary["unmeasured_modules"]
    assert "period[0]:0-&gt;1" in (run.out / "coverage/tcon_pwm.html").read_text()
    lcov = (run.out / "coverage/lcov.info").read_text().split("SF:rtl/tcon_pwm.v\n")[1]
    counts = dict(re.findall(r"^DA:(\d+),(\d+)", lcov.split("end_of_record")[0], re.MULTILINE))
    lines = (run.out / "coverage/rtl/tcon_pwm.v").read_text().splitlines()
    (reload,) = [number for number, text in enumerate(lines, 1) if "left <= period" in text]
    assert counts[str(reload)] in ("2", "3")  # once for each period that ended


@pytest.fixture
def mutate(tcon):
    def run(*mutants):
        named = [word for name in mutants for word in ("--fault", name)]
        return tcon("mutate", "sound", "--module", "tcon_pwm", "--faults", 1, "-k", "dark", *named)

    return run


def test_a_mutant_is_killed_or_listed_as_a_survivor(mutate, monkeypatch):
    monkeypatch.setattr(command, "waivers_for", lambda build: {})
    seen, unseen = mutant("level == 16'd0"), mutant("period - 13'd257")
    run = mutate(seen, unseen)
    states = {each["name"]: each["state"] for each in run.summary["faults"]}
    assert states == {seen: "caught", unseen: "survived"}
    assert (run.status, run.summary["percent"]) == (1, 50)
    assert unseen in run.page.partition("Survivors")[2].partition("Killed")[0]


def test_a_waiver_excuses_a_mutant_unless_a_test_kills_it(mutate, monkeypatch):
    seen, unseen = mutant("level == 16'd0"), mutant("period - 13'd257")
    monkeypatch.setattr(command, "waivers_for", lambda build: {seen: "So.", unseen: "So."})
    run = mutate(seen, unseen)
    assert (run.status, run.summary["reasoned"], run.summary["caught"]) == (1, 1, 1)
    assert run.summary["problems"] == [f"{seen} was killed: its waiver is wrong"]


def test_a_test_that_fails_anyway_kills_nothing(tcon):
    name = mutant("period - 13'd257")
    run = tcon("mutate", "mishaps", "-k", "mismatch", "--module", "tcon_pwm", "--fault", name)
    assert (run.status, run.summary["caught"]) == (1, 0)
    assert "job.mismatch fails with no mutant" in run.summary["problems"][0]
