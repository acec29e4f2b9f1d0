// tcon_clock_out: The source driver's clock, rising in the middle of its data unless inverted.
//
// Replace it with the process's clock cell, or an FPGA's DDR output. Latency: none.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_clock_out (
    input  wire clk,
    input  wire invert,
    output wire forwarded
);

assign forwarded = clk == invert;

endmodule

`default_nettype wire
