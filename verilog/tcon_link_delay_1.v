// tcon_link_delay_1: Part of one link's word. Latency: 2 clocks if the link is `early`, else 1.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_link_delay_1 (
    input  wire clk,
    input  wire early,
    input  wire word,
    output reg  level
);

reg [0:0] earlier;

always @(posedge clk) begin  // choose
    earlier <= word;
    if (early) begin
        level <= earlier;
    end
    else begin
        level <= word;
    end
end

endmodule

`default_nettype wire
