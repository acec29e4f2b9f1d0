// tcon_top: The timing controller, with LVDS in. Latency: the receiver's and the core's.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_top (
    input  wire clk,
    input  wire rst_n,
    input  wire bit_clk,
    input  wire [4:0] lvds_lanes,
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

wire received_de;
wire received_hs;
wire received_vs;
wire [23:0] received_pixels;
wire received_locked;
wire pixel_rst_n;
wire core_in_ready_unused;
wire [10:0] core_in_lines_unused;
wire [11:0] core_in_last_clock_unused;
wire [10:0] core_in_last_line_unused;

tcon_cdc_reset u_pixel_reset (
    .clk(clk),
    .async_rst_n(rst_n),
    .sync_rst_n(pixel_rst_n)
);

tcon_lvds_receiver u_lvds_receiver (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .bit_clk(bit_clk),
    .lanes(lvds_lanes),
    .received_de(received_de),
    .received_hs(received_hs),
    .received_vs(received_vs),
    .received_pixels(received_pixels),
    .received_locked(received_locked)
);

tcon_core u_core (
    .clk(clk),
    .rst_n(rst_n),
    .in_de(received_de),
    .in_hs(received_hs),
    .in_vs(received_vs),
    .in_pixels(received_pixels),
    .in_locked(received_locked),
    .in_hold(1'd0),
    .in_ready(core_in_ready_unused),
    .in_lines(core_in_lines_unused),
    .in_last_clock(core_in_last_clock_unused),
    .in_last_line(core_in_last_line_unused),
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
    .commit_pending(commit_pending)
);

endmodule

`default_nettype wire
