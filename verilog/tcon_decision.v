// tcon_decision: Applies a duty and its compensation together.
//
// The latest duty is `stepped`, and `chosen` is the compensation selected when it was computed.
// The pair takes effect only when the gamma references of duty `want` are `live`. Latency: 1
// clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_decision (
    input  wire clk,
    input  wire rst_n,
    input  wire steps_decide,
    input  wire steps_adopt,
    input  wire [7:0] stepped,
    input  wire [1:0] chosen,
    input  wire [7:0] live,
    output reg  [7:0] want,
    output reg  [7:0] duty,
    output reg  [1:0] compensation
);

localparam [1:0] COMPENSATE_GAMMA = 2'd1;

reg [1:0] latest;
reg agrees;

// A decision takes effect only if the gamma buffer holds the matching references.
always @(posedge clk, negedge rst_n) begin  // hold_pair
    if (rst_n == 1'b0) begin
        agrees <= 1'b0;
        compensation <= 2'd0;
        duty <= 8'd255;
        latest <= 2'd0;
        want <= 8'd255;
    end
    else begin
        if (steps_decide) begin
            latest <= chosen;
        end
        want <= (latest == COMPENSATE_GAMMA) ? stepped : 8'd255;
        agrees <= want == live;
        if (steps_adopt && agrees) begin
            duty <= stepped;
            compensation <= latest;
        end
    end
end

endmodule

`default_nettype wire
