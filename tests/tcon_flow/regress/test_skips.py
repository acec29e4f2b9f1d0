def test_a_suite_fails_if_a_check_was_skipped_more_often_than_it_compared(tcon, capsys):
    run = tcon("regress", "skipping")
    assert run.status == 1 and run.summary["failed"] == 0
    assert run.summary["skipped"] == {"irq.apb_reset": 1, "pixels.lost_lock": 2}
    assert run.summary["problems"] == ["the check `pixels` has more skips (2) than runs (1)"]
    assert "pixels.lost_lock" in run.page and "loss of lock" in run.page
    assert "2 of 3 frames (66.7%) were not fully checked" in capsys.readouterr().out


def test_chosen_tests_may_skip_at_will(tcon):
    run = tcon("regress", "skipping", "-k", "mostly")
    assert run.status == 0 and run.summary["skipped"]["pixels.lost_lock"] == 2
