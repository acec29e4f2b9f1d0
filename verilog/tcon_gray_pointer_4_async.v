// tcon_gray_pointer_4_async: Counts `step` in binary and, with one more bit, in Gray code. Latency:
// 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_gray_pointer_4_async (
    input  wire clk,
    input  wire rst_n,
    input  wire step,
    output reg  [2:0] address,
    output reg  [3:0] gray
);

reg [3:0] ahead;

always @(posedge clk, negedge rst_n) begin  // count
    if (rst_n == 1'b0) begin
        address <= 3'd0;
        ahead <= 4'd1;
        gray <= 4'd0;
    end
    else begin
        if (step) begin
            ahead <= ahead + 4'd1;
            address <= ahead[2:0];
            gray <= ahead ^ (ahead >> 1);
        end
    end
end

endmodule

`default_nettype wire
