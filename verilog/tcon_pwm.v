// tcon_pwm: Drives `out` high for level/65025 of each period, rounded up to a clock.
//
// `period` (256 clocks or more) and `level` are sampled on a period's last clock, so no pulse is
// truncated. `credit` starts at their product, and each high clock takes 65025 from it. The
// product takes a clock, but a period's first clock is high at any level above 0.
//
// `guard_dark` holds `out` low. A period that exceeds `guard_frame` by more than 255 clocks
// belongs to a previous timing, and ends a clock after `guard_frame_starts`. Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_pwm (
    input  wire clk,
    input  wire rst_n,
    input  wire [21:0] period,
    input  wire [15:0] level,
    input  wire guard_dark,
    input  wire [21:0] guard_frame,
    input  wire guard_frame_starts,
    output reg  out
);

localparam [37:0] FULL_PWM_LEVEL = 38'd65025;  // the duty times the brightness
localparam [21:0] PERIOD_AT_RESET = 22'd618750;

reg [33:0] low;
reg [19:0] high;
reg [37:0] credit;
wire has_credit;
reg [21:0] left;
reg [21:0] excess;
reg is_first;
reg is_on;
wire ends;
reg is_last;
reg is_stale;

assign ends = is_stale || is_last;
assign has_credit = credit > FULL_PWM_LEVEL;

always @(posedge clk, negedge rst_n) begin  // keep_time
    if (rst_n == 1'b0) begin
        excess <= 22'd618494;
        high <= 20'd130050;
        is_first <= 1'b1;
        is_last <= 1'b0;
        is_on <= 1'b1;
        is_stale <= 1'b0;
        left <= PERIOD_AT_RESET;
        low <= 34'd6142391550;
    end
    else begin
        is_stale <= guard_frame_starts && (excess >= guard_frame) && !ends;
        is_last <= (left == 22'd2) && !ends;
        is_first <= ends;
        low <= period[17:0] * level;
        high <= period[21:18] * level;
        is_on <= level != 16'd0;
        if (ends) begin
            left <= period;
            excess <= period - 22'd256;
        end
        else begin
            left <= left - 22'd1;
        end
    end
end

always @(posedge clk, negedge rst_n) begin  // pulse
    if (rst_n == 1'b0) begin
        credit <= 38'd0;
        out <= 1'b0;
    end
    else begin
        if (is_first) begin
            out <= is_on && !guard_dark;
            credit <= {4'd0, low} + {high, 18'h0};
        end
        else if (has_credit) begin
            out <= !guard_dark;
            credit <= credit - FULL_PWM_LEVEL;
        end
        else begin
            out <= 1'b0;
        end
    end
end

endmodule

`default_nettype wire
