// tcon_cdc_sync_high: A two-flop synchroniser for a level or a Gray code.
//
// `source` must come directly from a register or a pad. Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_cdc_sync_high (
    input  wire clk,
    input  wire rst_n,
    input  wire source,
    output reg  synced
);

reg meta;

always @(posedge clk, negedge rst_n) begin  // settle
    if (rst_n == 1'b0) begin
        meta <= 1'b1;
        synced <= 1'b1;
    end
    else begin
        meta <= source;
        synced <= meta;
    end
end

endmodule

`default_nettype wire
