// tcon_adder_22_21: One node of an adder tree. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_adder_22_21 (
    input  wire clk,
    input  wire [21:0] left,
    input  wire [20:0] right,
    output reg  [22:0] total
);

always @(posedge clk) begin  // add
    total <= {1'd0, left} + {2'd0, right};
end

endmodule

`default_nettype wire
