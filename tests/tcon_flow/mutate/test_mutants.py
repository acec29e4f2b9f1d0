import subprocess

import pytest

from tcon_flow.mutate.instrument import instrument
from tcon_flow.mutate.mutants import mutants_in
from tcon_flow.mutate.proof import is_proved_equivalent
from tcon_flow.mutate.sample import draw
from tcon_flow.simulators.icarus import build_icarus

MODULE = """module m (
    input  wire clk,
    input  wire rst_n,
    input  wire signed [3:0] a,
    output reg  signed [7:0] wide,
    output reg  [4:0] sum,
    output reg  top
);
reg [1:0] count;
reg unknown;
always @(posedge clk) begin
    wide <= a;
    sum <= a[3:0] + 4'd9;
end
always @(posedge clk, negedge rst_n) begin
    if (rst_n == 1'b0) begin
        count <= 0;
        top <= 1'b0;
    end
    else begin
        count <= count[1] ? 2'd0 : count + 2'd1;
        top <= (count > 2'd2) || (unknown && a[0]);
    end
end
always @(posedge clk) unknown <= unknown;
endmodule
"""
BENCH = """module bench;
reg clk = 0;
wire signed [7:0] wide;
wire [4:0] sum;
m m (.clk(clk), .rst_n(1'b1), .a(4'b1100), .wide(wide), .sum(sum));
initial begin #1 clk = 1; #1 $display("%0d %0d", wide, sum); end
endmodule
"""


@pytest.fixture
def rtl(tmp_path):
    (tmp_path / "m.v").write_text(MODULE)
    return tmp_path


def mutant(rtl, becomes):
    (found,) = [each for each in mutants_in(rtl / "m.v") if becomes in each.becomes]
    return found


def test_ranges_and_the_reset_condition_are_left_alone(rtl):
    mutants = mutants_in(rtl / "m.v")
    assert {each.becomes for each in mutants if each.was.startswith("sum")} == {
        ";",
        "sum <= a[3:0] - 4'd9;",
        "sum <= a[3:0] + 4'd8;",
    }
    assert not [each for each in mutants if "rst_n" in each.was]


@pytest.mark.parametrize(
    ("becomes", "shown"), [(None, "-4 21"), ("(a) ^", "-3 21"), ("4'd8", "-4 20"), ("- 4", "-4 3")]
)
def test_only_the_chosen_mutant_is_on_and_signs_and_carries_are_kept(rtl, becomes, shown):
    mutants = mutants_in(rtl / "m.v")
    (rtl / "bench.v").write_text(BENCH)
    design = build_icarus(sorted(instrument(rtl, mutants).glob("*.v")), "bench")
    chosen = [f"+fault={mutants.index(mutant(rtl, becomes))}"] if becomes else []
    assert subprocess.check_output(["vvp", design, *chosen], text=True, cwd=rtl).strip() == shown


def test_a_draw_follows_its_seed_and_outlasts_an_edit_elsewhere(rtl):
    def names(seed):
        return {each.name for each in draw(mutants_in(rtl / "m.v"), 5, seed)}

    first = names(1)
    assert len(first) == 5
    assert names(2) != first
    (rtl / "m.v").write_text("// A new first line.\n" + MODULE)
    assert names(1) == first


def test_a_draw_takes_from_every_module_however_small(rtl):
    (rtl / "n.v").write_text("module n (input a, output b); assign b = a; endmodule")
    mutants = mutants_in(rtl / "m.v") + mutants_in(rtl / "n.v")
    assert all({each.module for each in draw(mutants, 2, seed)} == {"m", "n"} for seed in range(9))


@pytest.mark.parametrize(
    ("becomes", "is_equivalent"),
    [
        ("count > 2'd3", True),  # count never passes 2, which only induction shows
        ("count >= 2'd2", False),
        ("2'd2) && (", False),  # differs only if `unknown` powers up high
    ],
)
def test_only_an_equivalent_mutant_is_proved(rtl, becomes, is_equivalent):
    assert is_proved_equivalent(mutant(rtl, becomes), rtl) == is_equivalent


def test_a_proof_that_needs_no_search_still_counts(tmp_path):
    ports = "module m (\n    input  wire [1:0] a,\n    output wire b\n);\n"
    (tmp_path / "m.v").write_text(ports + "assign b = ^(a & 2'd2);\nendmodule\n")
    assert is_proved_equivalent(mutant(tmp_path, "|(a &"), tmp_path)
    assert not is_proved_equivalent(mutant(tmp_path, "2'd3"), tmp_path)
