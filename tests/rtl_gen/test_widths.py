import random
import subprocess

import pytest

from rtl_gen.hdl.widths import make_widths_explicit

DECLARATIONS = """\
reg flag;
reg [3:0] narrow;
reg [7:0] wide;
reg signed [4:0] low;
reg signed [8:0] high;
reg [11:0] result;
"""
UNSIGNED = ["flag", "narrow", "wide", "wide[6:2]", "{narrow, flag}", "(narrow == wide)", "77"]
SIGNED = ["low", "high", "$signed(wide[6:2])", "$signed({1'b0, narrow})", "5"]


def rewritten(statement):
    return make_widths_explicit(f"{DECLARATIONS}    {statement}\n").splitlines()[-1].strip()


@pytest.mark.parametrize(
    ("statement", "explicit"),
    [
        ("result <= (wide + 1);", "result <= {4'd0, wide} + 12'd1;"),
        ("result <= (low - high);", "result <= {{7{low[4]}}, low} - {{3{high[8]}}, high};"),
        ("if ((narrow < wide)) begin", "if ({4'd0, narrow} < wide) begin"),
        ("wide[(2 + 2)-1:0] <= flag;", "wide[3:0] <= {3'd0, flag};"),
        ("wide <= (wide ^ (wide >>> 1));", "wide <= wide ^ (wide >> 1);"),
        ("high <= (high >>> 1);", "high <= high >>> 1;"),
    ],
)
def test_widths_are_written_out(statement, explicit):
    assert rewritten(statement) == explicit


@pytest.mark.parametrize("value", ["wide", "16", "wide + 4'd1"])
def test_a_truncation_is_left_for_lint_to_find(value):
    assert rewritten(f"narrow <= {value};") == f"narrow <= {value};"


def test_a_sign_that_verilog_would_lose_stops_the_build():
    with pytest.raises(ValueError, match="low loses its sign"):
        rewritten("result <= (low + wide);")


def random_expression(rng, leaves, depth):
    if depth == 0:
        return rng.choice(leaves)
    left, right = (random_expression(rng, leaves, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            *(f"({left} {operator} {right})" for operator in "+-&|^*"),
            f"({left} << 2)",
            f"({left} >>> 1)",
            f"(~{left})",
            f"(({rng.choice(leaves)} < {rng.choice(leaves)}) ? {left} : {right})",
        ]
    )


def test_random_expressions_keep_their_values_on_icarus(tmp_path):
    rng = random.Random(1)
    statements = [
        f"    result = {random_expression(rng, rng.choice([UNSIGNED, SIGNED]), 3)};"
        for _ in range(400)
    ]

    def values(lines):
        draw = "{flag, narrow, wide, low, high} = $random;"
        body = "\n".join(
            f'repeat (20) begin {draw} {line} $display("%h", result); end' for line in lines
        )
        (tmp_path / "t.v").write_text(
            f"module t;\n{DECLARATIONS}initial begin\n{body}\nend\nendmodule"
        )
        subprocess.run(["iverilog", "-o", "t", "t.v"], cwd=tmp_path, check=True)
        return subprocess.check_output(["vvp", "t"], cwd=tmp_path, text=True).split()

    explicit = [rewritten(statement.strip()) for statement in statements]
    before = values(statements)
    assert len(before) == 8000
    assert sum("'d0" in statement for statement in explicit) > 100
    assert values(explicit) == before
