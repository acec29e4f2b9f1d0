// tcon_panel: Drives the panel's pins from the processed frames, or with black frames when video is
// lost.
//
// The backlight is off until every row has been driven once, and whenever even black frames cannot
// be scanned. Latency: 6 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_panel (
    input  wire clk,
    input  wire rst_n,
    input  wire regs_override_backlight_off,
    input  wire [11:0] regs_size_active,
    input  wire [10:0] regs_size_lines,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
    input  wire [21:0] regs_frame_clocks,
    input  wire [10:0] regs_vs_start,
    input  wire [10:0] regs_vs_stop,
    input  wire [11:0] regs_hs_start,
    input  wire [11:0] regs_hs_stop,
    input  wire [11:0] regs_ssp_start,
    input  wire [11:0] regs_ssp_stop,
    input  wire [11:0] regs_soe_start,
    input  wire [11:0] regs_soe_stop,
    input  wire [11:0] regs_gsp_start,
    input  wire [11:0] regs_gsp_stop,
    input  wire [11:0] regs_gsc_start,
    input  wire [11:0] regs_gsc_stop,
    input  wire [11:0] regs_goe_start,
    input  wire [11:0] regs_goe_stop,
    input  wire [11:0] regs_pol_start,
    input  wire regs_pol_lines,
    input  wire regs_pol_columns,
    input  wire regs_invert_hs,
    input  wire regs_invert_vs,
    input  wire regs_invert_ssp,
    input  wire regs_invert_soe,
    input  wire regs_invert_gsp,
    input  wire regs_invert_gsc,
    input  wire regs_invert_goe,
    input  wire regs_invert_pol,
    input  wire regs_invert_ssc,
    input  wire regs_fail_safe_enable,
    input  wire [7:0] regs_fail_safe_lost_after,
    input  wire regs_dc_balance_enable,
    input  wire [21:0] regs_pwm_period,
    input  wire frames_ended,
    input  wire frames_complete,
    input  wire frames_stored,
    input  wire steps_commit,
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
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
    output wire state_shown,  // pulse: a complete frame has been sent to the panel
    output reg  state_dark,  // the backlight must be off
    output wire readings_status_lost,
    output wire [7:0] readings_frames_count,
    output wire [31:0] readings_crc_value,
    output wire faults_errors_lost,
    output wire faults_errors_timing,
    output wire faults_errors_blanking
);

wire scanned_de;
wire scanned_first;
wire [23:0] scanned_pixels;
wire is_black;
wire is_wrong;
wire cannot_scan;
wire swept;
wire misfits_timing;

// A power sequence holds the backlight off for longer, after every power-up.
reg has_image;

always @(posedge clk, negedge rst_n) begin  // darken
    if (rst_n == 1'b0) begin
        has_image <= 1'b0;
        state_dark <= 1'b1;
    end
    else begin
        has_image <= has_image || swept;
        state_dark <= regs_override_backlight_off || !has_image ||
                (readings_status_lost && cannot_scan && regs_fail_safe_enable);
    end
end

assign faults_errors_timing = |{is_wrong, misfits_timing};

tcon_fail_safe u_fail_safe (
    .clk(clk),
    .rst_n(rst_n),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .regs_fail_safe_enable(regs_fail_safe_enable),
    .regs_fail_safe_lost_after(regs_fail_safe_lost_after),
    .frames_ended(frames_ended),
    .frames_complete(frames_complete),
    .frames_stored(frames_stored),
    .cannot_scan(cannot_scan),
    .blank(1'd0),
    .source_de(source_de),
    .source_first(source_first),
    .source_pixels(source_pixels),
    .sink_de(scanned_de),
    .sink_first(scanned_first),
    .sink_pixels(scanned_pixels),
    .is_black(is_black),
    .shown(state_shown),
    .lost(readings_status_lost),
    .began(faults_errors_lost)
);

tcon_panel_timing u_panel_timing (
    .clk(clk),
    .rst_n(rst_n),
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
    .regs_dc_balance_enable(regs_dc_balance_enable),
    .source_de(scanned_de),
    .source_first(scanned_first),
    .source_pixels(scanned_pixels),
    .is_black(is_black),
    .may_change(steps_commit),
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
    .misfits_timing(misfits_timing),
    .misfits_blanking(faults_errors_blanking),
    .swept(swept)
);

tcon_frame_crc u_frame_crc (
    .clk(clk),
    .rst_n(rst_n),
    .de(source_de),
    .pixels(source_pixels),
    .finish(steps_commit),
    .readings_frames_count(readings_frames_count),
    .readings_crc_value(readings_crc_value)
);

tcon_timing_check u_timing_check (
    .clk(clk),
    .rst_n(rst_n),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .regs_frame_clocks(regs_frame_clocks),
    .regs_vs_start(regs_vs_start),
    .regs_vs_stop(regs_vs_stop),
    .regs_pwm_period(regs_pwm_period),
    .cannot_scan(cannot_scan),
    .is_wrong(is_wrong)
);

endmodule

`default_nettype wire
