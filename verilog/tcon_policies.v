// tcon_policies: Computes the next duty from a frame's statistics: policy, target, dwell and
// stepping.
//
// Latency: under 330 clocks of the vertical-blanking sequence.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_policies (
    input  wire clk,
    input  wire rst_n,
    input  wire [1:0] regs_backlight_policy,
    input  wire [7:0] regs_backlight_floor,
    input  wire [7:0] regs_backlight_brightness,
    input  wire [7:0] regs_backlight_step_frames,
    input  wire [9:0] regs_budget_low_bits,
    input  wire [20:0] regs_budget_high_bits,
    input  wire [7:0] regs_dimming_clip_limit,
    input  wire [7:0] regs_dimming_dwell_frames,
    input  wire [15:0] regs_pwm_pulse_least,
    input  wire source_de,
    input  wire [23:0] source_pixels,
    input  wire steps_scan,
    input  wire steps_measure,
    input  wire steps_decide,
    output wire [7:0] knee,
    input  wire [23:0] knee_light,
    output wire [7:0] stepped,
    output wire busy,
    output wire [7:0] readings_decision_target
);

wire [7:0] found_quality_knee;
wire working_floor;
wire working_target;
wire working_dwell;
wire working_stepping;
wire working_quality;
wire working_histogram;
wire channel_bins_valid;
wire channel_bins_last;
wire [7:0] channel_bins_grey_unused;
wire [22:0] channel_bins_count;
wire has_target;
wire [7:0] floor;
wire [7:0] held;
wire has_held;

assign busy = |{working_floor, working_target, working_dwell, working_stepping, working_quality,
        working_histogram};

tcon_histogram_channels u_histogram (
    .clk(clk),
    .rst_n(rst_n),
    .source_de(source_de),
    .source_pixels(source_pixels),
    .steps_scan(steps_scan),
    .steps_measure(steps_measure),
    .bins_valid(channel_bins_valid),
    .bins_last(channel_bins_last),
    .bins_grey(channel_bins_grey_unused),
    .bins_count(channel_bins_count),
    .busy(working_histogram)
);

tcon_quality u_quality (
    .clk(clk),
    .rst_n(rst_n),
    .regs_backlight_policy(regs_backlight_policy),
    .regs_budget_low_bits(regs_budget_low_bits),
    .regs_budget_high_bits(regs_budget_high_bits),
    .regs_dimming_clip_limit(regs_dimming_clip_limit),
    .start(steps_measure),
    .bins_valid(channel_bins_valid),
    .bins_last(channel_bins_last),
    .bins_count(channel_bins_count),
    .knee(found_quality_knee),
    .busy(working_quality)
);

tcon_dimming_floor u_dimming_floor (
    .clk(clk),
    .rst_n(rst_n),
    .regs_backlight_floor(regs_backlight_floor),
    .regs_backlight_brightness(regs_backlight_brightness),
    .regs_pwm_pulse_least(regs_pwm_pulse_least),
    .start(steps_measure),
    .floor(floor),
    .busy(working_floor)
);

tcon_target u_target (
    .clk(clk),
    .rst_n(rst_n),
    .regs_backlight_policy(regs_backlight_policy),
    .start(steps_decide),
    .found_threshold_knee(8'd255),
    .found_quality_knee(found_quality_knee),
    .found_level(8'd255),
    .floor(floor),
    .knee(knee),
    .knee_light(knee_light),
    .duty(readings_decision_target),
    .done(has_target),
    .busy(working_target)
);

tcon_dwell u_dwell (
    .clk(clk),
    .rst_n(rst_n),
    .regs_dimming_dwell_frames(regs_dimming_dwell_frames),
    .start(has_target),
    .target(readings_decision_target),
    .held(held),
    .done(has_held),
    .busy(working_dwell)
);

tcon_stepping u_stepping (
    .clk(clk),
    .rst_n(rst_n),
    .regs_backlight_policy(regs_backlight_policy),
    .regs_backlight_step_frames(regs_backlight_step_frames),
    .start(has_held),
    .target(held),
    .duty(stepped),
    .busy(working_stepping)
);

endmodule

`default_nettype wire
