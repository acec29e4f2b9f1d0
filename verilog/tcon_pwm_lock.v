// tcon_pwm_lock: Drives the backlight pins: frame-locked or free-running PWM, and the 8-bit code.
//
// A counter holds the clocks until the next frame is due, with or without video. The last full
// period before then is extended to the frame boundary, so that the next period starts with the
// frame. If a new frame time is less than the remaining count, a frame is due at once. `dark`
// turns both pins off. Latency: 5 clocks from `first`, and the light's delay.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_pwm_lock (
    input  wire clk,
    input  wire rst_n,
    input  wire [21:0] regs_frame_clocks,
    input  wire [1:0] regs_backlight_delay_quarters,
    input  wire [21:0] regs_pwm_period,
    input  wire regs_pwm_free,
    input  wire [1:0] compensation,
    input  wire first,
    input  wire [15:0] light_level,
    input  wire [7:0] light_code,
    input  wire dark,
    output wire pwm,
    output reg  [7:0] backlight_code,
    output wire frame_sync
);

localparam [21:0] FRAME_AT_RESET = 22'd2475000;
localparam [21:0] MIN_PWM_CLOCKS = 22'd256;
localparam [21:0] PERIOD_AT_RESET = 22'd618750;

reg [21:0] left;
reg [21:0] was_left;
reg is_due;
reg [1:0] reloaded;
reg takes_rest;
reg is_overlong;
reg [21:0] period;
wire [15:0] shown_level;
wire [7:0] shown_code;
reg [7:0] late_code;
wire lit;

always @(posedge clk, negedge rst_n) begin  // keep_time
    if (rst_n == 1'b0) begin
        backlight_code <= 8'd0;
        is_due <= 1'b0;
        is_overlong <= 1'b0;
        late_code <= 8'd255;
        left <= FRAME_AT_RESET;
        period <= PERIOD_AT_RESET;
        reloaded <= 2'd0;
        takes_rest <= 1'b0;
        was_left <= 22'd0;
    end
    else begin
        is_overlong <= (left > regs_frame_clocks) && !(first || is_due || is_overlong);
        is_due <= ((left == 22'd2) || is_overlong) && !(first || is_due);
        if (first || is_due) begin
            left <= regs_frame_clocks;
        end
        else begin
            left <= left - 22'd1;
        end
        reloaded <= {reloaded[0], first || is_due};
        was_left <= left;
        takes_rest <= !regs_pwm_free && (left >= MIN_PWM_CLOCKS) &&
                ({1'd0, left[21:1]} < regs_pwm_period);
        period <= takes_rest ? was_left : regs_pwm_period;
        late_code <= shown_code;
        backlight_code <= dark ? 8'd0 : late_code;
    end
end

assign pwm = lit;

tcon_light_delay u_light_delay (
    .clk(clk),
    .rst_n(rst_n),
    .regs_frame_clocks(regs_frame_clocks),
    .regs_backlight_delay_quarters(regs_backlight_delay_quarters),
    .compensation(compensation),
    .frame_starts(reloaded[1]),
    .ready_level(light_level),
    .ready_code(light_code),
    .shown_level(shown_level),
    .shown_code(shown_code)
);

tcon_pwm u_pwm (
    .clk(clk),
    .rst_n(rst_n),
    .period(period),
    .level(shown_level),
    .guard_dark(dark),
    .guard_frame(regs_frame_clocks),
    .guard_frame_starts(reloaded[1]),
    .out(lit)
);

tcon_delay_1x5_reset u_sync_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(first),
    .delayed(frame_sync)
);

endmodule

`default_nettype wire
