// tcon_delay_8x1: A shift register. Latency: the second number in its name.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_delay_8x1 (
    input  wire clk,
    input  wire [7:0] source,
    output wire [7:0] delayed
);

reg [7:0] stages;

always @(posedge clk) begin  // hold
    stages <= source;
end

assign delayed = stages;

endmodule

`default_nettype wire
