from collections import Counter

import pytest

from tb.catalog import small
from tcon_flow.coverage.code import CodeCoverage
from tcon_flow.coverage.constants import tied_signals
from tcon_flow.coverage.counts import Point
from tcon_flow.coverage.unreached import Unreached, unreached

PARENT = """module parent (
    input  wire live
);
assign off = |{1'd0};
child u_one (
    .enable(off),
    .data(8'hAF),
    .fixed(fixed)
);
child u_two (
    .enable(1'd1),
    .data({fixed, live}),
    .fixed(other)
);
"""
CHILD = """module child (
    input  wire enable,
    input  wire [7:0] data,
    output wire [6:0] fixed
);
assign fixed = 7'd3; // assign data = 1'b0;
if (enable) x <= 1;
if (data != 8'd0) x <= 0;
"""


@pytest.fixture
def sources(tmp_path):
    for name, text in (("parent", PARENT), ("child", CHILD), ("tcon_eeprom_reader", "if (go)\n")):
        (tmp_path / f"{name}.v").write_text(text)
    return sorted(tmp_path.iterdir())


def test_a_signal_is_tied_only_if_it_is_in_every_instance(sources):
    tied = tied_signals(sources)
    assert {f"{module}.{name}" for module, name in tied} == {
        *("parent.off", "parent.fixed", "parent.other", "child.enable", "child.fixed")
    }
    assert tied["parent", "other"] == "child ties `fixed` to 7'd3."


def test_missed_code_is_listed_with_its_reason_or_without_and_still_counts(sources):
    code = CodeCoverage(sources, [])
    code.modules["child"].hits = Counter(
        {
            Point(2, 1, "toggle", "enable:0->1", ()): 0,
            Point(3, 1, "toggle", "data[7]:1->0", ()): 0,
            Point(7, 1, "branch", "if", (7,)): 0,
            Point(8, 1, "branch", "if", (8,)): 0,
            Point(8, 2, "branch", "else", ()): 4,
        }
    )
    assert unreached(code, small("bypass")) == [
        Unreached("child", "parent ties `off` to |{1'd0}.", [7], ["enable"]),
        Unreached("child", None, [8], ["data"]),
    ]
    assert (code.tally("toggle").percent, code.tally("branch").hit) == (0, 1)


@pytest.mark.parametrize(("source", "has_reason"), [("rom", True), ("eeprom", False)])
def test_a_written_reason_holds_only_for_its_builds(sources, source, has_reason):
    code = CodeCoverage(sources, [])
    code.modules["tcon_eeprom_reader"].hits = Counter({Point(1, 1, "branch", "if", (1,)): 0})
    (row,) = unreached(code, small(boot={"source": source}))
    assert bool(row.reason) == has_reason
