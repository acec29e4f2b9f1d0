import pytest

from tb.block_benches.ports import ports_of

GENERATED = """module m (
    input  wire clk,
    input  wire signed [5:0] wire_count,
    output reg  [1:0] input_light
);
always @(posedge clk)
    input_light <= 2'd0;
endmodule
"""
NETLIST = """module m(clk, wire_count, input_light);
  input clk;
  wire clk;
  input [5:0] wire_count;
  output [1:0] input_light;
  function [1:0] choose;
    input [3:0] argument;
    choose = argument[1:0];
  endfunction
endmodule
"""
EDITED = GENERATED.replace("    ", "\t").replace("wire signed ", "").replace("reg  ", "logic")


@pytest.mark.parametrize("text", [GENERATED, NETLIST, EDITED], ids=["ours", "netlist", "edited"])
def test_ports_are_found_however_they_are_declared(tmp_path, text):
    (source := tmp_path / "m.v").write_text(text)
    assert ports_of(source, "input") == {"clk": 1, "wire_count": 6}
    assert ports_of(source, "output") == {"input_light": 2}


@pytest.mark.parametrize(
    "text",
    [
        "module m (\n  input wire [3:0] a, b,\n    inputs,\n  output y\n);\nendmodule\n",
        "module m (a, b, inputs, y);\n  input [3:0] a , b,\n inputs;\n  output y;\nendmodule\n",
    ],
    ids=["header", "body"],
)
def test_every_name_of_a_list_is_a_port(tmp_path, text):
    (source := tmp_path / "m.v").write_text(text)
    assert ports_of(source, "input") == {"a": 4, "b": 4, "inputs": 4}
    assert ports_of(source, "output") == {"y": 1}
