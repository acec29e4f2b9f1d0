// tcon_line_pulse: High from position `start` of an allowed line to the next `stop`.
//
// A pulse within one line also ends at `restart`, when `x` jumps to 0, so that the new line has
// its own leading edge. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon.

`timescale 1ns/1ps
`default_nettype none

module tcon_line_pulse (
    input  wire clk,
    input  wire rst_n,
    input  wire [11:0] x,
    input  wire restart,
    input  wire [11:0] start,
    input  wire [11:0] stop,
    input  wire allowed,
    output reg  level
);

wire in_order;
wire is_cut;
wire starts;
wire stops;
reg within_line;

assign in_order = start < stop;
assign is_cut = restart && within_line;
assign starts = allowed && (x == start);
assign stops = x == stop;

always @(posedge clk, negedge rst_n) begin  // switch
    if (rst_n == 1'b0) begin
        level <= 1'b0;
        within_line <= 1'b0;
    end
    else begin
        within_line <= in_order;
        if (is_cut) begin
            level <= 1'b0;
        end
        else if (starts) begin
            level <= 1'b1;
        end
        else if (stops) begin
            level <= 1'b0;
        end
    end
end

endmodule

`default_nettype wire
