"""What each kind of mutant does in simulation, and which are proved equivalent."""

import subprocess
from collections import Counter

import pytest

from tcon_flow.mutate.instrument import instrument
from tcon_flow.mutate.mutants import mutants_in
from tcon_flow.mutate.proof import is_proved_equivalent
from tcon_flow.mutate.sample import draw
from tcon_flow.simulators.icarus import build_icarus
from tcon_flow.simulators.simulation import REACHED_FILE

MODULE = """module k (
    input  wire clk,
    input  wire rst_n,
    input  wire [2:0] a,
    input  wire [2:0] b,
    input  wire signed [4:0] s,
    output reg  [3:0] sum,
    output reg  signed [5:0] wide,
    output reg  [6:0] parts,
    output wire on
);
reg [1:0] slow;
reg [7:0] late;
reg [8:0] twin_a;
reg [8:0] twin_b;
reg [9:0] copy;
reg kept;
always @(posedge clk) begin
    sum <= a + 4'd3;
    wide <= s + s;
    parts <= 7'd1;
    if (b[0]) parts[6:5] <= 2'd3;
    else parts[1] <= 1'b1;
end
always @(posedge clk, negedge rst_n) begin
    if (rst_n == 1'b0) begin
        slow <= 2'd0;
        late <= 8'd0;
        kept <= 1'b0;
        twin_a <= 9'd0;
        twin_b <= 9'd0;
        copy <= 10'd0;
    end
    else begin
        slow <= {1'b0, !slow[0]};
        late <= {5'd0, b};
        twin_a <= {6'd0, b};
        twin_b <= {6'd0, b};
        copy <= {1'b0, twin_a};
    end
end
assign on = kept || (slow[0] && late[0]) || (slow == 2'd2) || copy[1];
endmodule
"""
BENCH = """module bench;
reg clk = 0;
wire [3:0] sum;
wire signed [5:0] wide;
wire [6:0] parts;
k k (.clk(clk), .rst_n(1'b1), .a(3'd6), .b(3'd1), .s(5'sd9), .sum(sum), .wide(wide), .parts(parts));
initial begin #1 clk = 1; #1 $display("%0d %0d %0d", sum, wide, parts); end
endmodule
"""


@pytest.fixture
def rtl(tmp_path):
    (tmp_path / "k.v").write_text(MODULE)
    (tmp_path / "bench.v").write_text(BENCH)
    return tmp_path


def mutant(rtl, kind, was):
    return next(f for f in mutants_in(rtl / "k.v") if f.kind == kind and was in f.was)


def shown_with(rtl, *chosen):
    mutants = mutants_in(rtl / "k.v")
    design = build_icarus(sorted(instrument(rtl, mutants).glob("*.v")), "bench")
    plusargs = [f"+fault={mutants.index(each)}" for each in chosen]
    return subprocess.check_output(["vvp", design, *plusargs], text=True, cwd=rtl).strip()


@pytest.mark.parametrize(
    ("kind", "was", "shown"),
    [
        ("signal", "sum <= a", "4 18 97"),
        ("dropped", "sum <= a", "x 18 97"),
        ("dropped", "parts[6:5]", "9 18 1"),  # and its `else` stays with its own `if`
        ("narrow", "] sum", "1 18 97"),
        ("narrow", "] wide", "9 -14 97"),
        ("narrow", "] parts", "9 18 33"),
    ],
)
def test_each_kind_does_what_its_line_says(rtl, kind, was, shown):
    assert shown_with(rtl, mutant(rtl, kind, was)) == shown


def test_a_run_with_no_mutant_on_records_those_that_would_have_changed_a_value(rtl):
    assert shown_with(rtl) == "9 18 97"
    mutants = mutants_in(rtl / "k.v")
    reached = [mutants[int(number)] for number in (rtl / REACHED_FILE).read_text().split()]
    assert mutant(rtl, "narrow", "] sum") in reached
    assert mutant(rtl, "narrow", "] late") not in reached
    assert mutant(rtl, "dropped", "parts[1]") not in reached


def test_each_kind_gets_an_equal_share_while_it_lasts(rtl):
    mutants = mutants_in(rtl / "k.v")
    possible = Counter(each.kind for each in mutants)
    for seed in range(5):
        drawn = Counter(each.kind for each in draw(mutants, 25, seed))
        assert drawn.keys() == possible.keys() >= {"signal", "dropped", "narrow"}
        assert all(drawn[k] == possible[k] or drawn[k] >= max(drawn.values()) - 1 for k in drawn)


@pytest.mark.parametrize(
    ("kind", "was", "is_equivalent"),
    [
        ("signal", "copy <= {", True),
        ("narrow", "] slow", True),
        ("narrow", "] sum", False),
        ("dropped", "late <= 8'd0", True),  # `slow` hides it until it has been loaded
        ("dropped", "kept <= 1'b0", False),  # differs only if it powers up high
        ("dropped", "late <= {", False),
    ],
)
def test_only_an_equivalent_mutant_is_proved(rtl, kind, was, is_equivalent):
    assert is_proved_equivalent(mutant(rtl, kind, was), rtl) == is_equivalent


TWO_CLOCKS = """module k (
    input  wire near_clk,
    input  wire far_clk,
    input  wire left,
    output wire right
);
reg [1:0] near;
reg [1:0] far;
reg [2:0] wide;
always @(posedge near_clk) near <= {2{left}};
always @(posedge far_clk) far <= {2{left}};
always @(posedge far_clk) wide <= {3{left}};
assign right = near[0] && wide[0];
endmodule
"""


def test_two_clocks_are_not_taken_for_one(rtl):
    (rtl / "k.v").write_text(TWO_CLOCKS)
    assert is_proved_equivalent(mutant(rtl, "narrow", "] wide"), rtl)
    assert "far[0]" in (swapped := mutant(rtl, "signal", "assign right")).becomes
    assert not is_proved_equivalent(swapped, rtl)


COMPARISONS = """module k (
    input  wire [3:0] a,
    input  wire [3:0] b,
    input  wire signed [3:0] s,
    output wire [4:0] y
);
localparam [3:0] LIMIT = 4'd9;
wire same, other, more, below, low;
assign same = a == b;
assign other = a != LIMIT;
assign more = a + 4'd1 > b;
assign below = s < -4'sd2;
assign low = a[0] == b[0];
assign y = {same, other, more, below, low};
endmodule
"""
EVERY_INPUT = """module bench;
reg [7:0] n;
wire [4:0] y;
k k (.a(n[7:4]), .b(n[3:0]), .s(n[3:0]), .y(y));
initial for (integer i = 0; i < 256; i = i + 1) begin n = i; #1 $display("%b", y); end
endmodule
"""


def test_a_comparison_mutant_ignores_one_bit_of_both_operands(rtl):
    (rtl / "k.v").write_text(COMPARISONS)
    (rtl / "bench.v").write_text(EVERY_INPUT)

    def table(same=15, other=15, more=15, below=15):
        def row(a, b):
            signed = ((b & below) ^ 8) - 8, ((14 & below) ^ 8) - 8
            flags = a & same == b & same, a & other != 9 & other, (a + 1) & more > b & more
            return "".join(str(int(f)) for f in (*flags, signed[0] < signed[1], a & 1 == b & 1))

        return "\n".join(row(a, b) for a in range(16) for b in range(16))

    mutants = [each for each in mutants_in(rtl / "k.v") if each.kind == "comparison"]
    expected = [table(same=15 - (1 << bit)) for bit in range(4)]
    expected += [table(**{name: mask}) for name in ("other", "more", "below") for mask in (14, 7)]
    assert [shown_with(rtl, each) for each in mutants] == expected
    assert mutants[3].becomes == "assign same = a[2:0] == b[2:0];"
