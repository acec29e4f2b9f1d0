// tcon_core_stream: The logic of the timing controller, which all three top modules contain.
//
// It has the ports of `tcon_core`, and also outputs `pictures`: the processed video before the
// fail-safe and the power clamps. Latency: as `tcon_core`.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_core_stream (
    input  wire clk,
    input  wire rst_n,
    input  wire in_de,
    input  wire in_hs,
    input  wire in_vs,
    input  wire [23:0] in_pixels,
    input  wire in_locked,
    input  wire in_hold,
    output wire in_ready,
    output wire [10:0] in_lines,
    output wire [11:0] in_last_clock,
    output wire [10:0] in_last_line,
    output wire out_de,
    output wire out_hs,
    output wire out_vs,
    output wire out_first,
    output wire out_black,
    output wire [23:0] out_pixels,
    output wire ssp,
    output wire ssc,
    output wire soe,
    output wire pol,
    output wire pol_columns,
    output wire gsp,
    output wire gsc,
    output wire goe,
    output wire pwm,
    output wire [7:0] backlight_code,
    output wire frame_sync,
    input  wire pclk,
    input  wire presetn,
    input  wire psel,
    input  wire penable,
    input  wire pwrite,
    input  wire [15:0] paddr,
    input  wire [31:0] pwdata,
    output wire [31:0] prdata,
    output wire pready,
    output wire pslverr,
    output wire irq,
    output wire commit_pending,
    output wire pictures_de,
    output wire pictures_first,
    output wire [23:0] pictures_pixels
);

wire state_shown_unused;
wire state_dark;
wire [15:0] regs_interrupt_enable_unused;
wire regs_override_backlight_off;
wire [2:0] regs_source_pattern;
wire [11:0] regs_size_active;
wire [10:0] regs_size_lines;
wire [11:0] regs_total_last_clock;
wire [10:0] regs_total_last_line;
wire [21:0] regs_frame_clocks;
wire [10:0] regs_vs_start;
wire [10:0] regs_vs_stop;
wire [11:0] regs_hs_start;
wire [11:0] regs_hs_stop;
wire [11:0] regs_ssp_start;
wire [11:0] regs_ssp_stop;
wire [11:0] regs_soe_start;
wire [11:0] regs_soe_stop;
wire [11:0] regs_gsp_start;
wire [11:0] regs_gsp_stop;
wire [11:0] regs_gsc_start;
wire [11:0] regs_gsc_stop;
wire [11:0] regs_goe_start;
wire [11:0] regs_goe_stop;
wire [11:0] regs_pol_start;
wire regs_pol_lines;
wire regs_pol_columns;
wire regs_invert_hs;
wire regs_invert_vs;
wire regs_invert_ssp;
wire regs_invert_soe;
wire regs_invert_gsp;
wire regs_invert_gsc;
wire regs_invert_goe;
wire regs_invert_pol;
wire regs_invert_ssc;
wire regs_fail_safe_enable;
wire [7:0] regs_fail_safe_lost_after;
wire regs_dc_balance_enable;
wire [1:0] regs_backlight_policy;
wire [1:0] regs_backlight_compensation;
wire [1:0] regs_backlight_delay_quarters;
wire [7:0] regs_backlight_floor;
wire [7:0] regs_backlight_brightness;
wire [7:0] regs_backlight_step_frames;
wire [21:0] regs_pwm_period;
wire regs_pwm_free;
wire [9:0] regs_budget_low_bits;
wire [20:0] regs_budget_high_bits;
wire [7:0] regs_dimming_clip_limit;
wire [7:0] regs_dimming_dwell_frames;
wire [15:0] regs_pwm_pulse_least;
wire [21:0] regs_shadow_frame_clocks;
wire readings_status_locked;
wire readings_status_booting_unused;
wire readings_status_stopped;
wire readings_status_hsync_level;
wire readings_status_vsync_level;
wire readings_status_lost;
wire [11:0] readings_measured_active;
wire [10:0] readings_measured_lines;
wire [7:0] readings_frames_count;
wire [31:0] readings_crc_value;
wire [7:0] readings_decision_target;
wire [7:0] readings_decision_duty;
wire [7:0] readings_decision_pin;
wire [7:0] readings_decision_knee;
wire [11:0] readings_measured_total_clocks;
wire [10:0] readings_measured_total_lines;
wire [7:0] readings_bus_check_failures_unused;
wire [15:0] readings_bus_check_signature_unused;
wire faults_errors_line;
wire faults_errors_height;
wire faults_errors_lock;
wire faults_errors_late;
wire faults_errors_table_unused;
wire faults_errors_panel;
wire faults_errors_lost;
wire faults_errors_timing;
wire faults_errors_blanking;
wire faults_events_commit_done;
wire faults_events_vblank;
wire faults_events_video_back;
wire tables_light_write_enable;
wire [8:0] tables_light_write_address;
wire [23:0] tables_light_write_data;
wire tables_light_bank;
wire tables_light_changed_unused;
wire steps_stop_unused;
wire steps_commit;
wire steps_scan;
wire steps_measure;
wire steps_decide;
wire steps_gamma_unused;
wire steps_adopt;
wire steps_build;
wire steps_finish;
wire steps_overdue_unused;
wire booting;
wire loading;
wire chosen_de;
wire chosen_hs;
wire chosen_vs;
wire chosen_locked;
wire chosen_hold;
wire [23:0] chosen_pixels;
wire framed_de;
wire framed_first;
wire [23:0] framed_pixels;
wire frames_ended;
wire frames_complete;
wire frames_open_unused;
wire frames_idle_unused;
wire [1:0] dimming_compensation;
wire dimming_levels_enable;
wire [7:0] dimming_levels_address;
wire [7:0] dimming_levels_data;
wire dimming_deferred;
wire dimming_needs_pass;
wire dimming_busy;
wire working_pixels;
wire work_wanted;
wire work_busy;
wire pixel_rst_n;

assign faults_errors_panel = |{faults_errors_lost, faults_errors_timing, faults_errors_blanking};
assign in_lines = regs_size_lines;
assign in_last_clock = regs_total_last_clock;
assign in_last_line = regs_total_last_line;
assign work_busy = |{dimming_busy, working_pixels};
assign work_wanted = |{commit_pending, dimming_needs_pass};

tcon_cdc_reset u_pixel_reset (
    .clk(clk),
    .async_rst_n(rst_n),
    .sync_rst_n(pixel_rst_n)
);

tcon_settings_store u_settings_store (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .pclk(pclk),
    .presetn(presetn),
    .psel(psel),
    .penable(penable),
    .pwrite(pwrite),
    .paddr(paddr),
    .pwdata(pwdata),
    .prdata(prdata),
    .pready(pready),
    .pslverr(pslverr),
    .irq(irq),
    .commit_pending(commit_pending),
    .commit(steps_commit),
    .booting(booting),
    .loading(loading),
    .regs_interrupt_enable(regs_interrupt_enable_unused),
    .regs_override_backlight_off(regs_override_backlight_off),
    .regs_source_pattern(regs_source_pattern),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .regs_frame_clocks(regs_frame_clocks),
    .regs_vs_start(regs_vs_start),
    .regs_vs_stop(regs_vs_stop),
    .regs_hs_start(regs_hs_start),
    .regs_hs_stop(regs_hs_stop),
    .regs_ssp_start(regs_ssp_start),
    .regs_ssp_stop(regs_ssp_stop),
    .regs_soe_start(regs_soe_start),
    .regs_soe_stop(regs_soe_stop),
    .regs_gsp_start(regs_gsp_start),
    .regs_gsp_stop(regs_gsp_stop),
    .regs_gsc_start(regs_gsc_start),
    .regs_gsc_stop(regs_gsc_stop),
    .regs_goe_start(regs_goe_start),
    .regs_goe_stop(regs_goe_stop),
    .regs_pol_start(regs_pol_start),
    .regs_pol_lines(regs_pol_lines),
    .regs_pol_columns(regs_pol_columns),
    .regs_invert_hs(regs_invert_hs),
    .regs_invert_vs(regs_invert_vs),
    .regs_invert_ssp(regs_invert_ssp),
    .regs_invert_soe(regs_invert_soe),
    .regs_invert_gsp(regs_invert_gsp),
    .regs_invert_gsc(regs_invert_gsc),
    .regs_invert_goe(regs_invert_goe),
    .regs_invert_pol(regs_invert_pol),
    .regs_invert_ssc(regs_invert_ssc),
    .regs_fail_safe_enable(regs_fail_safe_enable),
    .regs_fail_safe_lost_after(regs_fail_safe_lost_after),
    .regs_dc_balance_enable(regs_dc_balance_enable),
    .regs_backlight_policy(regs_backlight_policy),
    .regs_backlight_compensation(regs_backlight_compensation),
    .regs_backlight_delay_quarters(regs_backlight_delay_quarters),
    .regs_backlight_floor(regs_backlight_floor),
    .regs_backlight_brightness(regs_backlight_brightness),
    .regs_backlight_step_frames(regs_backlight_step_frames),
    .regs_pwm_period(regs_pwm_period),
    .regs_pwm_free(regs_pwm_free),
    .regs_budget_low_bits(regs_budget_low_bits),
    .regs_budget_high_bits(regs_budget_high_bits),
    .regs_dimming_clip_limit(regs_dimming_clip_limit),
    .regs_dimming_dwell_frames(regs_dimming_dwell_frames),
    .regs_pwm_pulse_least(regs_pwm_pulse_least),
    .regs_shadow_frame_clocks(regs_shadow_frame_clocks),
    .tables_light_write_enable(tables_light_write_enable),
    .tables_light_write_address(tables_light_write_address),
    .tables_light_write_data(tables_light_write_data),
    .tables_light_bank(tables_light_bank),
    .tables_light_changed(tables_light_changed_unused),
    .readings_status_locked(readings_status_locked),
    .readings_status_booting(readings_status_booting_unused),
    .readings_status_stopped(readings_status_stopped),
    .readings_status_hsync_level(readings_status_hsync_level),
    .readings_status_vsync_level(readings_status_vsync_level),
    .readings_status_lost(readings_status_lost),
    .readings_measured_active(readings_measured_active),
    .readings_measured_lines(readings_measured_lines),
    .readings_frames_count(readings_frames_count),
    .readings_crc_value(readings_crc_value),
    .readings_decision_target(readings_decision_target),
    .readings_decision_duty(readings_decision_duty),
    .readings_decision_pin(readings_decision_pin),
    .readings_decision_knee(readings_decision_knee),
    .readings_measured_total_clocks(readings_measured_total_clocks),
    .readings_measured_total_lines(readings_measured_total_lines),
    .readings_bus_check_failures(readings_bus_check_failures_unused),
    .readings_bus_check_signature(readings_bus_check_signature_unused),
    .faults_errors_line(faults_errors_line),
    .faults_errors_height(faults_errors_height),
    .faults_errors_lock(faults_errors_lock),
    .faults_errors_late(faults_errors_late),
    .faults_errors_table(faults_errors_table_unused),
    .faults_errors_panel(faults_errors_panel),
    .faults_errors_lost(faults_errors_lost),
    .faults_errors_timing(faults_errors_timing),
    .faults_errors_blanking(faults_errors_blanking),
    .faults_events_commit_done(faults_events_commit_done),
    .faults_events_vblank(faults_events_vblank),
    .faults_events_video_back(faults_events_video_back)
);

tcon_delay_1x1_reset u_lock_register (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .source(in_locked),
    .delayed(readings_status_locked)
);

tcon_pattern u_pattern (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .regs_source_pattern(regs_source_pattern),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .live_de(in_de),
    .live_hs(in_hs),
    .live_vs(in_vs),
    .live_locked(in_locked),
    .live_hold(in_hold),
    .live_pixels(in_pixels),
    .chosen_de(chosen_de),
    .chosen_hs(chosen_hs),
    .chosen_vs(chosen_vs),
    .chosen_locked(chosen_locked),
    .chosen_hold(chosen_hold),
    .chosen_pixels(chosen_pixels)
);

tcon_backlight u_backlight (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .regs_frame_clocks(regs_frame_clocks),
    .regs_backlight_policy(regs_backlight_policy),
    .regs_backlight_compensation(regs_backlight_compensation),
    .regs_backlight_delay_quarters(regs_backlight_delay_quarters),
    .regs_backlight_floor(regs_backlight_floor),
    .regs_backlight_brightness(regs_backlight_brightness),
    .regs_backlight_step_frames(regs_backlight_step_frames),
    .regs_pwm_period(regs_pwm_period),
    .regs_pwm_free(regs_pwm_free),
    .regs_budget_low_bits(regs_budget_low_bits),
    .regs_budget_high_bits(regs_budget_high_bits),
    .regs_dimming_clip_limit(regs_dimming_clip_limit),
    .regs_dimming_dwell_frames(regs_dimming_dwell_frames),
    .regs_pwm_pulse_least(regs_pwm_pulse_least),
    .pwm(pwm),
    .backlight_code(backlight_code),
    .frame_sync(frame_sync),
    .source_de(framed_de),
    .source_first(framed_first),
    .source_pixels(framed_pixels),
    .steps_scan(steps_scan),
    .steps_measure(steps_measure),
    .steps_decide(steps_decide),
    .steps_adopt(steps_adopt),
    .steps_build(steps_build),
    .steps_finish(steps_finish),
    .tables_light_write_enable(tables_light_write_enable),
    .tables_light_write_address(tables_light_write_address),
    .tables_light_write_data(tables_light_write_data),
    .tables_light_bank(tables_light_bank),
    .dimming_compensation(dimming_compensation),
    .dimming_levels_enable(dimming_levels_enable),
    .dimming_levels_address(dimming_levels_address),
    .dimming_levels_data(dimming_levels_data),
    .dimming_deferred(dimming_deferred),
    .dimming_needs_pass(dimming_needs_pass),
    .dimming_busy(dimming_busy),
    .panel_dark(state_dark),
    .readings_decision_target(readings_decision_target),
    .readings_decision_duty(readings_decision_duty),
    .readings_decision_pin(readings_decision_pin),
    .readings_decision_knee(readings_decision_knee)
);

tcon_pixel_path u_pixel_path (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .dimming_compensation(dimming_compensation),
    .dimming_levels_enable(dimming_levels_enable),
    .dimming_levels_address(dimming_levels_address),
    .dimming_levels_data(dimming_levels_data),
    .source_de(framed_de),
    .source_first(framed_first),
    .source_pixels(framed_pixels),
    .sink_de(pictures_de),
    .sink_first(pictures_first),
    .sink_pixels(pictures_pixels),
    .busy(working_pixels)
);

tcon_panel u_panel (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .regs_override_backlight_off(regs_override_backlight_off),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .regs_frame_clocks(regs_frame_clocks),
    .regs_vs_start(regs_vs_start),
    .regs_vs_stop(regs_vs_stop),
    .regs_hs_start(regs_hs_start),
    .regs_hs_stop(regs_hs_stop),
    .regs_ssp_start(regs_ssp_start),
    .regs_ssp_stop(regs_ssp_stop),
    .regs_soe_start(regs_soe_start),
    .regs_soe_stop(regs_soe_stop),
    .regs_gsp_start(regs_gsp_start),
    .regs_gsp_stop(regs_gsp_stop),
    .regs_gsc_start(regs_gsc_start),
    .regs_gsc_stop(regs_gsc_stop),
    .regs_goe_start(regs_goe_start),
    .regs_goe_stop(regs_goe_stop),
    .regs_pol_start(regs_pol_start),
    .regs_pol_lines(regs_pol_lines),
    .regs_pol_columns(regs_pol_columns),
    .regs_invert_hs(regs_invert_hs),
    .regs_invert_vs(regs_invert_vs),
    .regs_invert_ssp(regs_invert_ssp),
    .regs_invert_soe(regs_invert_soe),
    .regs_invert_gsp(regs_invert_gsp),
    .regs_invert_gsc(regs_invert_gsc),
    .regs_invert_goe(regs_invert_goe),
    .regs_invert_pol(regs_invert_pol),
    .regs_invert_ssc(regs_invert_ssc),
    .regs_fail_safe_enable(regs_fail_safe_enable),
    .regs_fail_safe_lost_after(regs_fail_safe_lost_after),
    .regs_dc_balance_enable(regs_dc_balance_enable),
    .regs_pwm_period(regs_pwm_period),
    .frames_ended(frames_ended),
    .frames_complete(frames_complete),
    .frames_stored(1'd0),
    .steps_commit(steps_commit),
    .source_de(pictures_de),
    .source_first(pictures_first),
    .source_pixels(pictures_pixels),
    .out_de(out_de),
    .out_hs(out_hs),
    .out_vs(out_vs),
    .out_first(out_first),
    .out_black(out_black),
    .out_pixels(out_pixels),
    .ssp(ssp),
    .ssc(ssc),
    .soe(soe),
    .pol(pol),
    .pol_columns(pol_columns),
    .gsp(gsp),
    .gsc(gsc),
    .goe(goe),
    .state_shown(state_shown_unused),
    .state_dark(state_dark),
    .readings_status_lost(readings_status_lost),
    .readings_frames_count(readings_frames_count),
    .readings_crc_value(readings_crc_value),
    .faults_errors_lost(faults_errors_lost),
    .faults_errors_timing(faults_errors_timing),
    .faults_errors_blanking(faults_errors_blanking)
);

tcon_events u_events (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .regs_size_lines(regs_size_lines),
    .pending(commit_pending),
    .lost(readings_status_lost),
    .de(out_de),
    .first(out_first),
    .faults_events_commit_done(faults_events_commit_done),
    .faults_events_vblank(faults_events_vblank),
    .faults_events_video_back(faults_events_video_back)
);

tcon_frame_control u_frame_control (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .regs_source_pattern(regs_source_pattern),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .regs_shadow_frame_clocks(regs_shadow_frame_clocks),
    .raw_de(chosen_de),
    .raw_hs(chosen_hs),
    .raw_vs(chosen_vs),
    .raw_locked(chosen_locked),
    .raw_hold(chosen_hold),
    .raw_pixels(chosen_pixels),
    .work_pending(commit_pending),
    .work_stored(1'd1),
    .work_loading(loading),
    .work_booting(booting),
    .work_wanted(work_wanted),
    .work_deferred(dimming_deferred),
    .work_busy(work_busy),
    .sink_de(framed_de),
    .sink_first(framed_first),
    .sink_pixels(framed_pixels),
    .can_start(in_ready),
    .frames_ended(frames_ended),
    .frames_complete(frames_complete),
    .frames_open(frames_open_unused),
    .frames_idle(frames_idle_unused),
    .steps_stop(steps_stop_unused),
    .steps_commit(steps_commit),
    .steps_scan(steps_scan),
    .steps_measure(steps_measure),
    .steps_decide(steps_decide),
    .steps_gamma(steps_gamma_unused),
    .steps_adopt(steps_adopt),
    .steps_build(steps_build),
    .steps_finish(steps_finish),
    .steps_overdue(steps_overdue_unused),
    .readings_status_stopped(readings_status_stopped),
    .readings_status_hsync_level(readings_status_hsync_level),
    .readings_status_vsync_level(readings_status_vsync_level),
    .readings_measured_active(readings_measured_active),
    .readings_measured_lines(readings_measured_lines),
    .readings_measured_total_clocks(readings_measured_total_clocks),
    .readings_measured_total_lines(readings_measured_total_lines),
    .faults_errors_line(faults_errors_line),
    .faults_errors_height(faults_errors_height),
    .faults_errors_lock(faults_errors_lock),
    .faults_errors_late(faults_errors_late)
);

endmodule

`default_nettype wire
