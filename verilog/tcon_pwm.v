// tcon_pwm: Drives `out` high for duty/255 of each period, rounded up to a clock.
//
// `period` (256 clocks or more) and `duty` are sampled on a period's last clock, so no pulse is
// truncated. `level` ramps from 0 to 254 over the period by Bresenham's algorithm, which needs no
// multiplier.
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
    input  wire [7:0] duty,
    input  wire guard_dark,
    input  wire [21:0] guard_frame,
    input  wire guard_frame_starts,
    output reg  out
);

localparam [7:0] DUTY_AT_RESET = 8'd255;
localparam [22:0] PERIOD_AT_RESET = 23'd618750;

reg [22:0] error;
reg [22:0] rewind;
reg [7:0] level;
reg at_top;
reg [7:0] held;
wire ends;
reg is_stale;
wire [22:0] spare;

assign ends = is_stale || (at_top && !error[22]);
assign spare = rewind + {1'd0, guard_frame};

// Each clock adds 255 to `error`, and each increment of `level` subtracts a period.
always @(posedge clk, negedge rst_n) begin  // climb
    if (rst_n == 1'b0) begin
        at_top <= 1'b0;
        error <= 23'd255 - PERIOD_AT_RESET;
        held <= DUTY_AT_RESET;
        is_stale <= 1'b0;
        level <= 8'd0;
        out <= 1'b1;
        rewind <= 23'd255 - PERIOD_AT_RESET;
    end
    else begin
        out <= (level < held) && !guard_dark;
        is_stale <= guard_frame_starts && rewind[22] && spare[22] && !ends;
        if (ends) begin
            error <= 23'd255 - {1'd0, period};
            rewind <= 23'd255 - {1'd0, period};
            held <= duty;
            level <= 8'd0;
            at_top <= 1'b0;
        end
        else if (error[22]) begin
            error <= error + 23'd255;
        end
        else begin
            error <= error + rewind;
            level <= level + 8'd1;
            at_top <= level == 8'd253;
        end
    end
end

wire [21:0] spare_0_unused = spare[21:0];

endmodule

`default_nettype wire
