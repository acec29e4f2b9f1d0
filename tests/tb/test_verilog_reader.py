import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tb.verilog_reader.module import read_verilog
from tb.verilog_reader.text import names_in, without_comments
from tcon_spec.errors import InputError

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


def ports_of(source, direction):
    return {p.name: p.width for p in read_verilog(source).ports if p.direction == direction}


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


PARENT = """module m ( input wire clk , output wire [ 3 : 0 ] y , inout pad ) ;
reg [ 7 : 0 ] words [ 0 : 15 ] ;
assign y = { 2'd0 , sum } ;
initial $display ( "input//hidden;" ) ;
child #( .N ( 2 ) ) u_child ( .a ( ( clk ) ) , .b ( ) , .sum ( sum ) ) ;
endmodule
module child ( input a , output b ) ; endmodule
"""
GAPS = [" ", "\t", "\r\n", " /* input z; endmodule */ ", ' // output "q;\xb5\n']


@settings(derandomize=True, deadline=None)
@given(st.randoms(use_true_random=False))
def test_comments_and_layout_change_nothing(tmp_path_factory, random):
    text = "".join(random.choice(GAPS) if each == " " else each for each in PARENT)
    (source := tmp_path_factory.getbasetemp() / "m.v").write_bytes(text.encode("latin-1"))
    module = read_verilog(source)
    assert [(p.name, p.direction, p.width) for p in module.ports] == [
        ("clk", "input", 1),
        ("y", "output", 4),
        ("pad", "inout", 1),
    ]
    assert [(ram.name, ram.words, ram.width) for ram in module.memories] == [("words", 16, 8)]
    assert [(name, names_in(value)) for name, value in module.assignments] == [("y", ["sum"])]
    (instance,) = module.instances
    assert (instance.module, instance.name) == ("child", "u_child")
    ties = {port: "".join(tie.split()) for port, tie in instance.connections.items()}
    assert ties == {"a": "(clk)", "b": "", "sum": "sum"}
    assert without_comments(text[: module.header_end]).split()[-3:] == ["pad", ")", ";"]


def test_a_range_with_a_parameter_gives_the_name_and_refuses_the_width(tmp_path):
    (source := tmp_path / "m.v").write_text("module m (input wire [N-1:0] a);\nendmodule\n")
    assert list(read_verilog(source).inputs) == ["a"]
    with pytest.raises(InputError, match=r"\[N-1:0\] of a"):
        ports_of(source, "input")
