// tcon_cdc_reset: A reset synchroniser: makes `sync_rst_n` for `clk`. `async_rst_n` may change at
// any time.
//
// Latency: 2 clocks to release. To assert: none if the build's reset is asynchronous, else 2.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_cdc_reset (
    input  wire clk,
    input  wire async_rst_n,
    output reg  sync_rst_n
);

reg meta;

always @(posedge clk, negedge async_rst_n) begin  // release_in_step
    if (!async_rst_n) begin
        meta <= 1'b0;
        sync_rst_n <= 1'b0;
    end
    else begin
        meta <= 1'b1;
        sync_rst_n <= meta;
    end
end

endmodule

`default_nettype wire
