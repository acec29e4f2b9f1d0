import pytest

from tb.plan import Point, Section, plan_problems, read_plan
from tcon_spec.errors import InputError

SOUND = {"tests": ["pwm.*"], "covers": ["duty"], "claims": [1], "models": ["models.optics"]}


def problems(**changes):
    plan = [Section("Patent", [Point("Dimming", "", **SOUND | changes)], claims=1)]
    return plan_problems(plan, {"pwm.whole"}, {"duty"})


def test_a_sound_plan_has_no_problem():
    assert problems() == []


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"tests": []}, "'Dimming' has no test"),
        ({"tests": ["pwm.whole", "pwm.half"]}, "the test pwm.half, which does not exist"),
        ({"covers": ["dut"]}, "the cover point dut,"),
        ({"models": ["models.gone.away"]}, "the model models.gone.away,"),
        ({"claims": []}, "claim 1 has no test point"),
        ({"claims": [1, 2]}, "claim 2 does not exist"),
    ],
)
def test_each_gap_is_named(changes, cause):
    (problem,) = problems(**changes)
    assert cause in problem


@pytest.mark.parametrize(
    "text",
    [
        'title = "No version"',
        "version = 1\ntitle =",
        'version = 1\ntitle = "T"\n[[point]]\nname = "N"\ntext = ""\ntest = ["a"]',
        'version = 1\ntitle = "T"\n[[point]]\nname = "N"\ntext = ""\ntests = "*"',
    ],
)
def test_a_malformed_file_is_refused_by_name(tmp_path, text):
    (tmp_path / "odd.toml").write_text(text)
    with pytest.raises(InputError, match=r"odd\.toml"):
        read_plan(tmp_path)
