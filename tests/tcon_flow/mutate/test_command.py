import re


def listed(run):
    return re.findall(r"^(\S+)  (\w+)\.v:", run.out, re.MULTILINE)


def test_mutants_are_drawn_once_from_each_module_that_is_named(tcon):
    words = "--module tcon_dwell --module tcon_bright* --module tcon_dwel?"
    mutants = listed(tcon("mutate", "--list", *words.split()))
    assert {module for _, module in mutants} == {"tcon_dwell", "tcon_brightness"}
    assert len(set(mutants)) == len(mutants)


def test_a_mistyped_module_is_refused_beside_a_right_one(tcon):
    run = tcon("mutate", "--list", "--module", "tcon_dwel", "--module", "tcon_pwm")
    assert run.status == 2
    assert "--module tcon_dwel: none matches" in run.err
