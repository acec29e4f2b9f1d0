// tcon_panel_timing: The pixels, zero in blanking, with the syncs and the controls of the panel's drivers.
//
// Its counters follow DE, and run on by themselves where there is none. Latency: 6 clocks.
//
// Generated from MyHDL by myhdl-tcon.

`timescale 1ns/1ps
`default_nettype none

module tcon_panel_timing (
    input  wire clk,
    input  wire rst_n,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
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
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
    output reg  out_de,
    output wire out_hs,
    output wire out_vs,
    output reg  out_first,
    output reg  [23:0] out_pixels,
    output wire ssp,
    output wire ssc,
    output wire soe,
    output wire pol,
    output wire pol_columns,
    output wire gsp,
    output wire gsc,
    output wire goe
);

reg frame_starts;
reg is_active;
reg is_top;
wire level_hs;
reg level_vs;
wire level_ssp;
wire level_soe;
wire level_gsp;
wire level_gsc;
wire level_goe;
reg level_pol;
reg line_starts;
reg odd_frame;
reg odd_line;
reg was_de;
reg [11:0] x;
reg [10:0] y;
reg [7:0] driven;
wire [7:0] inverts;
wire late_de;
wire late_first;
wire [23:0] late_pixels;
wire [7:0] levels;

always @(posedge clk, negedge rst_n) begin  // count
    if (rst_n == 1'b0) begin
        frame_starts <= 1'b0;
        is_active <= 1'b0;
        is_top <= 1'b0;
        level_pol <= 1'b0;
        level_vs <= 1'b0;
        line_starts <= 1'b0;
        odd_frame <= 1'b1;
        odd_line <= 1'b0;
        was_de <= 1'b0;
        x <= 12'd0;
        y <= 11'd0;
    end
    else begin
        was_de <= source_de;
        line_starts <= source_de && !was_de;
        frame_starts <= source_first;
        x <= x + 12'd1;
        if (line_starts || (x >= regs_total_last_clock)) begin
            x <= 12'd0;
            is_active <= line_starts;
            is_top <= frame_starts;
        end
        if (x == regs_hs_start) begin
            y <= (y >= regs_total_last_line) ? 11'd0 : (y + 11'd1);
            if (y == regs_vs_start) begin
                level_vs <= 1'b1;
            end
            else if ((y == regs_vs_stop) || is_top) begin
                level_vs <= 1'b0;
            end
        end
        if (x == regs_pol_start) begin
            level_pol <= odd_frame != (odd_line && regs_pol_lines);
            odd_line <= !odd_line;
        end
        if (frame_starts) begin
            y <= 11'd0;
            odd_line <= 1'b0;
            odd_frame <= !odd_frame;
        end
    end
end

always @(posedge clk, negedge rst_n) begin  // drive
    if (rst_n == 1'b0) begin
        driven <= 8'd0;
        out_de <= 1'b0;
        out_first <= 1'b0;
        out_pixels <= 24'd0;
    end
    else begin
        driven <= levels ^ inverts;
        out_de <= late_de;
        out_first <= late_first;
        out_pixels <= late_de ? late_pixels : 24'd0;
    end
end

assign levels = {level_pol, level_goe, level_gsc, level_gsp, level_soe, level_ssp, level_vs, level_hs};
assign inverts = {regs_invert_pol, regs_invert_goe, regs_invert_gsc, regs_invert_gsp, regs_invert_soe, regs_invert_ssp, regs_invert_vs, regs_invert_hs};
assign out_hs = driven[0];
assign out_vs = driven[1];
assign ssp = driven[2];
assign soe = driven[3];
assign gsp = driven[4];
assign gsc = driven[5];
assign goe = driven[6];
assign pol = driven[7];
assign pol_columns = regs_pol_columns;

tcon_line_pulse u_hs (
    .clk(clk),
    .rst_n(rst_n),
    .x(x),
    .restart(line_starts),
    .start(regs_hs_start),
    .stop(regs_hs_stop),
    .allowed(1'd1),
    .level(level_hs)
);

tcon_line_pulse u_ssp (
    .clk(clk),
    .rst_n(rst_n),
    .x(x),
    .restart(line_starts),
    .start(regs_ssp_start),
    .stop(regs_ssp_stop),
    .allowed(is_active),
    .level(level_ssp)
);

tcon_line_pulse u_soe (
    .clk(clk),
    .rst_n(rst_n),
    .x(x),
    .restart(line_starts),
    .start(regs_soe_start),
    .stop(regs_soe_stop),
    .allowed(is_active),
    .level(level_soe)
);

tcon_line_pulse u_gsp (
    .clk(clk),
    .rst_n(rst_n),
    .x(x),
    .restart(line_starts),
    .start(regs_gsp_start),
    .stop(regs_gsp_stop),
    .allowed(is_top),
    .level(level_gsp)
);

tcon_line_pulse u_gsc (
    .clk(clk),
    .rst_n(rst_n),
    .x(x),
    .restart(line_starts),
    .start(regs_gsc_start),
    .stop(regs_gsc_stop),
    .allowed(1'd1),
    .level(level_gsc)
);

tcon_line_pulse u_goe (
    .clk(clk),
    .rst_n(rst_n),
    .x(x),
    .restart(line_starts),
    .start(regs_goe_start),
    .stop(regs_goe_stop),
    .allowed(1'd1),
    .level(level_goe)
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
