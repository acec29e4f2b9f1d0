// tcon_pwm_lock: Drives the backlight pins: frame-locked or free-running PWM, and the duty as a
// code.
//
// A counter holds the clocks until the next frame is due, with or without video. The last full
// period before then is extended to the frame boundary, so that the next period starts with the
// frame and its duty. If a new frame time is less than the remaining count, a frame is due at
// once. `dark` turns both pins off. Latency: 5 clocks from `first`.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_pwm_lock (
    input  wire clk,
    input  wire rst_n,
    input  wire [21:0] regs_frame_clocks,
    input  wire [21:0] regs_pwm_period,
    input  wire regs_pwm_free,
    input  wire first,
    input  wire [7:0] duty,
    input  wire dark,
    output wire pwm,
    output reg  [7:0] backlight_code,
    output wire frame_sync
);

localparam [7:0] DUTY_AT_RESET = 8'd255;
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
reg [7:0] code;
reg [7:0] late_code;
wire lit;

always @(posedge clk, negedge rst_n) begin  // keep_time
    if (rst_n == 1'b0) begin
        backlight_code <= DUTY_AT_RESET;
        code <= DUTY_AT_RESET;
        is_due <= 1'b0;
        is_overlong <= 1'b0;
        late_code <= DUTY_AT_RESET;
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
        if (reloaded[1]) begin
            code <= duty;
        end
        late_code <= code;
        backlight_code <= dark ? 8'd0 : late_code;
    end
end

assign pwm = lit;

tcon_pwm u_pwm (
    .clk(clk),
    .rst_n(rst_n),
    .period(period),
    .duty(code),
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
