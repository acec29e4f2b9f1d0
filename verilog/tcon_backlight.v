// tcon_backlight: Computes the backlight duty, and drives the PWM, gamma references and level map
// from it.
//
// Latency: a decision takes effect with the next frame, or the one after on a slow gamma bus.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_backlight (
    input  wire clk,
    input  wire rst_n,
    input  wire [21:0] regs_frame_clocks,
    input  wire [1:0] regs_backlight_policy,
    input  wire [1:0] regs_backlight_compensation,
    input  wire [1:0] regs_backlight_delay_quarters,
    input  wire [7:0] regs_backlight_floor,
    input  wire [7:0] regs_backlight_brightness,
    input  wire [7:0] regs_backlight_step_frames,
    input  wire [21:0] regs_pwm_period,
    input  wire regs_pwm_free,
    input  wire [9:0] regs_budget_low_bits,
    input  wire [20:0] regs_budget_high_bits,
    input  wire [7:0] regs_dimming_clip_limit,
    input  wire [7:0] regs_dimming_dwell_frames,
    input  wire [15:0] regs_pwm_pulse_least,
    output wire pwm,
    output wire [7:0] backlight_code,
    output wire frame_sync,
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
    input  wire steps_scan,
    input  wire steps_measure,
    input  wire steps_decide,
    input  wire steps_adopt,
    input  wire steps_build,
    input  wire steps_finish,
    input  wire tables_light_write_enable,
    input  wire [8:0] tables_light_write_address,
    input  wire [23:0] tables_light_write_data,
    input  wire tables_light_bank,
    output wire [1:0] dimming_compensation,
    output wire dimming_levels_enable,
    output wire [7:0] dimming_levels_address,
    output wire [7:0] dimming_levels_data,
    output wire dimming_deferred,
    output wire dimming_needs_pass,
    output wire dimming_busy,
    input  wire panel_dark,  // the backlight must be off
    output wire [7:0] readings_decision_target,
    output wire [7:0] readings_decision_duty,
    output wire [7:0] readings_decision_pin,
    output wire [7:0] readings_decision_knee
);

wire working_policies;
wire working_level_map;
wire [7:0] stepped;
wire [7:0] want_unused;
wire [23:0] knee_light;
wire output_light_enable;
wire [7:0] output_light_address;
wire [23:0] output_light_data;
wire input_light_enable;
wire [7:0] input_light_address;
wire [23:0] input_light_data;
wire [15:0] light_level;

assign dimming_deferred = 1'd0;
assign dimming_needs_pass = 1'd0;
assign dimming_busy = |{working_policies, working_level_map};

tcon_policies u_policies (
    .clk(clk),
    .rst_n(rst_n),
    .regs_backlight_policy(regs_backlight_policy),
    .regs_backlight_floor(regs_backlight_floor),
    .regs_backlight_brightness(regs_backlight_brightness),
    .regs_backlight_step_frames(regs_backlight_step_frames),
    .regs_budget_low_bits(regs_budget_low_bits),
    .regs_budget_high_bits(regs_budget_high_bits),
    .regs_dimming_clip_limit(regs_dimming_clip_limit),
    .regs_dimming_dwell_frames(regs_dimming_dwell_frames),
    .regs_pwm_pulse_least(regs_pwm_pulse_least),
    .source_de(source_de),
    .source_pixels(source_pixels),
    .steps_scan(steps_scan),
    .steps_measure(steps_measure),
    .steps_decide(steps_decide),
    .knee(readings_decision_knee),
    .knee_light(knee_light),
    .stepped(stepped),
    .busy(working_policies),
    .readings_decision_target(readings_decision_target)
);

tcon_level_map u_level_map (
    .clk(clk),
    .rst_n(rst_n),
    .start(steps_build),
    .duty(readings_decision_duty),
    .output_light_enable(output_light_enable),
    .output_light_address(output_light_address),
    .output_light_data(output_light_data),
    .input_light_enable(input_light_enable),
    .input_light_address(input_light_address),
    .input_light_data(input_light_data),
    .levels_enable(dimming_levels_enable),
    .levels_address(dimming_levels_address),
    .levels_data(dimming_levels_data),
    .busy(working_level_map)
);

tcon_light_table u_light_table (
    .clk(clk),
    .write_enable(tables_light_write_enable),
    .write_address(tables_light_write_address),
    .write_data(tables_light_write_data),
    .bank(tables_light_bank),
    .walking(working_level_map),
    .output_light_enable(output_light_enable),
    .output_light_address(output_light_address),
    .output_light_data(output_light_data),
    .input_light_enable(input_light_enable),
    .input_light_address(input_light_address),
    .input_light_data(input_light_data),
    .knee(readings_decision_knee),
    .knee_light(knee_light)
);

tcon_decision u_decision (
    .clk(clk),
    .rst_n(rst_n),
    .steps_decide(steps_decide),
    .steps_adopt(steps_adopt),
    .stepped(stepped),
    .chosen(regs_backlight_compensation),
    .live(8'd255),
    .want(want_unused),
    .duty(readings_decision_duty),
    .compensation(dimming_compensation)
);

tcon_brightness u_brightness (
    .clk(clk),
    .rst_n(rst_n),
    .regs_backlight_brightness(regs_backlight_brightness),
    .regs_pwm_pulse_least(regs_pwm_pulse_least),
    .take(steps_finish),
    .duty(readings_decision_duty),
    .light_level(light_level),
    .light_code(readings_decision_pin)
);

tcon_pwm_lock u_pwm_lock (
    .clk(clk),
    .rst_n(rst_n),
    .regs_frame_clocks(regs_frame_clocks),
    .regs_backlight_delay_quarters(regs_backlight_delay_quarters),
    .regs_pwm_period(regs_pwm_period),
    .regs_pwm_free(regs_pwm_free),
    .compensation(regs_backlight_compensation),
    .first(source_first),
    .light_level(light_level),
    .light_code(readings_decision_pin),
    .dark(panel_dark),
    .pwm(pwm),
    .backlight_code(backlight_code),
    .frame_sync(frame_sync)
);

endmodule

`default_nettype wire
