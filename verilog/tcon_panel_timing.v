// tcon_panel_timing: Outputs the pixels (zero in blanking), the syncs, and the source and gate
// driver controls.
//
// Every line gets each of its pulses and every frame its VS, late if necessary. `misfits_blanking`
// pulses when the source's blanking was too short for one, and `misfits_timing` when the
// programmed timing was. `swept` is high from when a frame's last row has been driven until the
// next frame. The gates are off in reset. Latency: 6 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_panel_timing (
    input  wire clk,
    input  wire rst_n,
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
    input  wire regs_dc_balance_enable,
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
    input  wire is_black,
    input  wire may_change,
    output reg  out_de,
    output wire out_hs,
    output wire out_vs,
    output reg  out_first,
    output reg  out_black,
    output reg  [23:0] out_pixels,
    output wire ssp,
    output wire ssc,
    output wire soe,
    output wire pol,
    output wire pol_columns,
    output wire gsp,
    output wire gsc,
    output wire goe,
    output reg  misfits_timing,
    output reg  misfits_blanking,
    output wire swept
);

wire [11:0] at_line_x;
wire [10:0] at_y;
wire at_frame_starts;
wire at_is_top;
wire at_is_active;
wire at_counts;
wire at_was_cut;
wire level_hs;
reg level_vs;
wire level_ssp;
wire level_soe;
wire level_gsp;
wire level_gsc;
wire level_goe;
reg level_pol;
wire rises_hs;
wire rises_ssp_unused;
wire rises_soe_unused;
wire rises_gsp_unused;
wire rises_gsc_unused;
wire rises_goe_unused;
wire misfit_hs;
wire misfit_ssp;
wire misfit_soe;
wire misfit_gsp;
wire misfit_gsc;
wire misfit_goe;
wire [11:0] hs_line_x;
wire hs_line_ends;
wire hs_line_closes;
wire pol_now;
wire pol_late;
wire any_misfit;
reg was_black;
wire odd_frame;
reg odd_line;
reg has_synced;
wire [7:0] levels;
wire [7:0] inverts;
reg [7:0] driven;
wire late_de;
wire late_first;
wire [23:0] late_pixels;
wire late_black;
reg has_scanned;

always @(posedge clk, negedge rst_n) begin  // follow_lines
    if (rst_n == 1'b0) begin
        has_synced <= 1'b1;
        level_pol <= 1'b0;
        level_vs <= 1'b0;
        misfits_blanking <= 1'b0;
        misfits_timing <= 1'b0;
        odd_line <= 1'b0;
        was_black <= 1'b0;
    end
    else begin
        was_black <= is_black;
        if (rises_hs) begin
            if (at_y == regs_vs_start) begin
                level_vs <= 1'b1;
                has_synced <= 1'b1;
            end
            else if ((at_y == regs_vs_stop) || at_is_active) begin
                level_vs <= 1'b0;
            end
        end
        if (pol_now || pol_late) begin
            level_pol <= odd_frame != (odd_line && regs_pol_lines);
            odd_line <= !odd_line;
        end
        if (at_frame_starts) begin
            odd_line <= 1'b0;
            has_synced <= 1'b0;
            if (!has_synced) begin
                level_vs <= 1'b1;
            end
        end
        misfits_timing <= any_misfit && !at_was_cut;
        misfits_blanking <= (any_misfit && at_was_cut) || (at_frame_starts && !has_synced);
    end
end

always @(posedge clk, negedge rst_n) begin  // drive
    if (rst_n == 1'b0) begin
        driven <= 8'd64;
        has_scanned <= 1'b0;
        out_black <= 1'b0;
        out_de <= 1'b0;
        out_first <= 1'b0;
        out_pixels <= 24'd0;
    end
    else begin
        // The gates stay off until GOE's first pulse.
        has_scanned <= has_scanned || level_goe;
        driven <= levels ^ inverts;
        if (!has_scanned) begin
            driven[6] <= !regs_invert_goe;
        end
        out_de <= late_de;
        out_first <= late_first;
        out_black <= late_black;
        out_pixels <= (late_de && !late_black) ? late_pixels : 24'd0;
    end
end

assign any_misfit = |{pol_late, misfit_hs, misfit_ssp, misfit_soe, misfit_gsp, misfit_gsc,
        misfit_goe};
assign levels = {level_pol, level_goe, level_gsc, level_gsp, level_soe, level_ssp, level_vs,
        level_hs};
assign inverts = {regs_invert_pol, regs_invert_goe, regs_invert_gsc, regs_invert_gsp,
        regs_invert_soe, regs_invert_ssp, regs_invert_vs, regs_invert_hs};
assign out_hs = driven[0];
assign out_vs = driven[1];
assign ssp = driven[2];
assign soe = driven[3];
assign gsp = driven[4];
assign gsc = driven[5];
assign goe = driven[6];
assign pol = driven[7];
assign pol_columns = regs_pol_columns;

tcon_scan u_scan (
    .clk(clk),
    .rst_n(rst_n),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .regs_hs_start(regs_hs_start),
    .regs_hs_stop(regs_hs_stop),
    .source_de(source_de),
    .source_first(source_first),
    .may_change(may_change),
    .at_line_x(at_line_x),
    .at_line_ends(hs_line_ends),
    .at_line_closes(hs_line_closes),
    .at_hs_x(hs_line_x),
    .at_y(at_y),
    .at_frame_starts(at_frame_starts),
    .at_is_top(at_is_top),
    .at_is_active(at_is_active),
    .at_counts(at_counts),
    .at_was_cut(at_was_cut),
    .at_swept(swept)
);

tcon_line_pulse u_hs (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(hs_line_x),
    .line_ends(hs_line_ends),
    .line_closes(hs_line_closes),
    .start(regs_hs_start),
    .stop(regs_hs_stop),
    .allowed(at_counts),
    .level(level_hs),
    .rises(rises_hs),
    .misfit(misfit_hs)
);

tcon_line_pulse u_ssp (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(at_line_x),
    .line_ends(hs_line_ends),
    .line_closes(hs_line_closes),
    .start(regs_ssp_start),
    .stop(regs_ssp_stop),
    .allowed(at_is_active),
    .level(level_ssp),
    .rises(rises_ssp_unused),
    .misfit(misfit_ssp)
);

tcon_line_pulse u_soe (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(at_line_x),
    .line_ends(hs_line_ends),
    .line_closes(hs_line_closes),
    .start(regs_soe_start),
    .stop(regs_soe_stop),
    .allowed(at_is_active),
    .level(level_soe),
    .rises(rises_soe_unused),
    .misfit(misfit_soe)
);

tcon_line_pulse u_gsp (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(at_line_x),
    .line_ends(hs_line_ends),
    .line_closes(hs_line_closes),
    .start(regs_gsp_start),
    .stop(regs_gsp_stop),
    .allowed(at_is_top),
    .level(level_gsp),
    .rises(rises_gsp_unused),
    .misfit(misfit_gsp)
);

tcon_line_pulse u_gsc (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(at_line_x),
    .line_ends(hs_line_ends),
    .line_closes(hs_line_closes),
    .start(regs_gsc_start),
    .stop(regs_gsc_stop),
    .allowed(at_counts),
    .level(level_gsc),
    .rises(rises_gsc_unused),
    .misfit(misfit_gsc)
);

tcon_line_pulse u_goe (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(at_line_x),
    .line_ends(hs_line_ends),
    .line_closes(hs_line_closes),
    .start(regs_goe_start),
    .stop(regs_goe_stop),
    .allowed(at_counts),
    .level(level_goe),
    .rises(rises_goe_unused),
    .misfit(misfit_goe)
);

tcon_line_event u_pol (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(at_line_x),
    .line_ends(hs_line_ends),
    .line_closes(hs_line_closes),
    .position(regs_pol_start),
    .allowed(at_counts),
    .now(pol_now),
    .late(pol_late)
);

tcon_polarity u_polarity (
    .clk(clk),
    .rst_n(rst_n),
    .regs_frame_clocks(regs_frame_clocks),
    .regs_dc_balance_enable(regs_dc_balance_enable),
    .frame_starts(at_frame_starts),
    .is_black(was_black),
    .odd_frame(odd_frame)
);

tcon_delay_1x5_reset u_de_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(source_de),
    .delayed(late_de)
);

tcon_delay_1x5_reset u_first_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(source_first),
    .delayed(late_first)
);

tcon_delay_1x5_reset u_black_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(is_black),
    .delayed(late_black)
);

tcon_delay_24x5 u_pixel_delay (
    .clk(clk),
    .source(source_pixels),
    .delayed(late_pixels)
);

tcon_clock_out u_clock_out (
    .clk(clk),
    .invert(regs_invert_ssc),
    .forwarded(ssc)
);

endmodule

`default_nettype wire
