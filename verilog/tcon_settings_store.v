// tcon_settings_store: The registers and tables, and all that writes them: APB, the ROMs and the EEPROM.
//
// `loading` is high while the ROMs are copied, and `booting` until the core has first used them.
// Latency: a write takes effect at the next `commit` after one to `control`.
//
// Generated from MyHDL by myhdl-tcon.

`timescale 1ns/1ps
`default_nettype none

module tcon_settings_store (
    input  wire clk,
    input  wire rst_n,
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
    input  wire commit,
    input  wire booting,
    output wire loading,
    output wire [2:0] regs_source_pattern,
    output wire [11:0] regs_size_active,
    output wire [10:0] regs_size_lines,
    output wire [11:0] regs_total_last_clock,
    output wire [10:0] regs_total_last_line,
    output wire [21:0] regs_frame_clocks,
    output wire [10:0] regs_vs_start,
    output wire [10:0] regs_vs_stop,
    output wire [11:0] regs_hs_start,
    output wire [11:0] regs_hs_stop,
    output wire [11:0] regs_ssp_start,
    output wire [11:0] regs_ssp_stop,
    output wire [11:0] regs_soe_start,
    output wire [11:0] regs_soe_stop,
    output wire [11:0] regs_gsp_start,
    output wire [11:0] regs_gsp_stop,
    output wire [11:0] regs_gsc_start,
    output wire [11:0] regs_gsc_stop,
    output wire [11:0] regs_goe_start,
    output wire [11:0] regs_goe_stop,
    output wire [11:0] regs_pol_start,
    output wire regs_pol_lines,
    output wire regs_pol_columns,
    output wire regs_invert_hs,
    output wire regs_invert_vs,
    output wire regs_invert_ssp,
    output wire regs_invert_soe,
    output wire regs_invert_gsp,
    output wire regs_invert_gsc,
    output wire regs_invert_goe,
    output wire regs_invert_pol,
    output wire regs_invert_ssc,
    output wire [1:0] regs_backlight_policy,
    output wire [1:0] regs_backlight_compensation,
    output wire [7:0] regs_backlight_floor,
    output wire [7:0] regs_backlight_brightness,
    output wire [7:0] regs_backlight_step_frames,
    output wire [21:0] regs_pwm_period,
    output wire regs_pwm_free,
    output wire [9:0] regs_budget_low_bits,
    output wire [20:0] regs_budget_high_bits,
    output wire [7:0] regs_dimming_clip_limit,
    output wire [7:0] regs_dimming_dwell_frames,
    output wire tables_light_write_enable,
    output wire [8:0] tables_light_write_address,
    output wire [23:0] tables_light_write_data,
    output wire tables_light_bank,
    output wire tables_light_changed,
    input  wire readings_status_locked,
    output wire readings_status_booting,
    input  wire readings_status_stopped,
    input  wire readings_status_hsync_level,
    input  wire readings_status_vsync_level,
    input  wire [11:0] readings_measured_active,
    input  wire [10:0] readings_measured_lines,
    input  wire [7:0] readings_frames_count,
    input  wire [31:0] readings_crc_value,
    input  wire [7:0] readings_decision_target,
    input  wire [7:0] readings_decision_duty,
    input  wire [7:0] readings_decision_pin,
    input  wire [7:0] readings_decision_knee,
    input  wire faults_errors_line,
    input  wire faults_errors_height,
    input  wire faults_errors_lock,
    input  wire faults_errors_late,
    output wire faults_errors_table
);

wire apb_rst_n;
wire host_request;
wire host_write;
wire [15:0] host_address;
wire [31:0] host_wdata;
wire host_done;
wire [31:0] host_rdata;
wire host_error;
wire interrupt;
wire take;
wire requests_light;
wire copying_light;
wire incomplete_light;

assign readings_status_booting = booting;
assign loading = |{copying_light};
assign faults_errors_table = |{incomplete_light};

tcon_cdc_reset u_apb_reset (
    .clk(pclk),
    .async_rst_n(presetn),
    .sync_rst_n(apb_rst_n)
);

tcon_apb_bridge u_apb_bridge (
    .clk(clk),
    .rst_n(rst_n),
    .apb_clk(pclk),
    .apb_rst_n(apb_rst_n),
    .psel(psel),
    .penable(penable),
    .pwrite(pwrite),
    .paddr(paddr),
    .pwdata(pwdata),
    .prdata(prdata),
    .pready(pready),
    .pslverr(pslverr),
    .irq(irq),
    .bus_request(host_request),
    .bus_write(host_write),
    .bus_address(host_address),
    .bus_wdata(host_wdata),
    .bus_done(host_done),
    .bus_rdata(host_rdata),
    .bus_error(host_error),
    .alarm(interrupt)
);

tcon_registers u_registers (
    .clk(clk),
    .rst_n(rst_n),
    .bus_request(host_request),
    .bus_write(host_write),
    .bus_address(host_address),
    .bus_wdata(host_wdata),
    .bus_done(host_done),
    .bus_rdata(host_rdata),
    .bus_error(host_error),
    .booting(booting),
    .commit(commit),
    .readings_status_locked(readings_status_locked),
    .readings_status_booting(readings_status_booting),
    .readings_status_stopped(readings_status_stopped),
    .readings_status_hsync_level(readings_status_hsync_level),
    .readings_status_vsync_level(readings_status_vsync_level),
    .readings_measured_active(readings_measured_active),
    .readings_measured_lines(readings_measured_lines),
    .readings_frames_count(readings_frames_count),
    .readings_crc_value(readings_crc_value),
    .readings_decision_target(readings_decision_target),
    .readings_decision_duty(readings_decision_duty),
    .readings_decision_pin(readings_decision_pin),
    .readings_decision_knee(readings_decision_knee),
    .faults_errors_line(faults_errors_line),
    .faults_errors_height(faults_errors_height),
    .faults_errors_lock(faults_errors_lock),
    .faults_errors_late(faults_errors_late),
    .faults_errors_table(faults_errors_table),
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
    .regs_backlight_policy(regs_backlight_policy),
    .regs_backlight_compensation(regs_backlight_compensation),
    .regs_backlight_floor(regs_backlight_floor),
    .regs_backlight_brightness(regs_backlight_brightness),
    .regs_backlight_step_frames(regs_backlight_step_frames),
    .regs_pwm_period(regs_pwm_period),
    .regs_pwm_free(regs_pwm_free),
    .regs_budget_low_bits(regs_budget_low_bits),
    .regs_budget_high_bits(regs_budget_high_bits),
    .regs_dimming_clip_limit(regs_dimming_clip_limit),
    .regs_dimming_dwell_frames(regs_dimming_dwell_frames),
    .requests_light(requests_light),
    .take(take),
    .pending(commit_pending),
    .interrupt(interrupt)
);

tcon_table_loader_light u_light (
    .clk(clk),
    .rst_n(rst_n),
    .request(requests_light),
    .index(host_address[9:2]),
    .data(host_wdata[23:0]),
    .take(take),
    .discard(1'd0),
    .table_write_enable(tables_light_write_enable),
    .table_write_address(tables_light_write_address),
    .table_write_data(tables_light_write_data),
    .table_bank(tables_light_bank),
    .table_changed(tables_light_changed),
    .loading(copying_light),
    .incomplete(incomplete_light)
);

endmodule

`default_nettype wire
