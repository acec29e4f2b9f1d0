// tcon_cdc_reset: Makes the reset `rst_n` of the domain of `clk` from `reset_n`, which may move at any time.
//
// Latency: 2 clocks to release. To assert: none if the build's reset is asynchronous, else 2.
//
// Generated from MyHDL by myhdl-tcon.

`timescale 1ns/1ps
`default_nettype none

module tcon_cdc_reset (
    input  wire clk,
    output reg  rst_n,
    input  wire reset_n
);

reg meta;

always @(posedge clk, negedge reset_n) begin: release_in_step
    if (!reset_n) begin
        meta <= 1'b0;
        rst_n <= 1'b0;
    end
    else begin
        meta <= 1'b1;
        rst_n <= meta;
    end
end

endmodule

`default_nettype wire
