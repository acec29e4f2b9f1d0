// tcon_core: The timing controller, with parallel video in.
//
// It comes out of reset running the settings that it was generated with.
// Latency: 9 clocks plus the pixel blocks'; a frame more through the frame buffer.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_core (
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
    output wire commit_pending
);

wire pictures_de_unused;
wire pictures_first_unused;
wire [23:0] pictures_pixels_unused;

tcon_core_stream u_stream (
    .clk(clk),
    .rst_n(rst_n),
    .in_de(in_de),
    .in_hs(in_hs),
    .in_vs(in_vs),
    .in_pixels(in_pixels),
    .in_locked(in_locked),
    .in_hold(in_hold),
    .in_ready(in_ready),
    .in_lines(in_lines),
    .in_last_clock(in_last_clock),
    .in_last_line(in_last_line),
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
    .pwm(pwm),
    .backlight_code(backlight_code),
    .frame_sync(frame_sync),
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
    .pictures_de(pictures_de_unused),
    .pictures_first(pictures_first_unused),
    .pictures_pixels(pictures_pixels_unused)
);

endmodule

`default_nettype wire
