// tcon_axis: The timing controller, with AXI4-Stream video in and out, both on `clk`.
//
// TUSER starts a frame and TLAST ends a line. TDATA has a pixel for each link, the leftmost
// lowest, as R, B, G from the top. Either stream may stall on any clock.
//
// Latency: a line and 10 clocks, plus the core's.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis (
    input  wire clk,
    input  wire rst_n,
    input  wire [23:0] s_axis_tdata,
    input  wire s_axis_tuser,
    input  wire s_axis_tlast,
    input  wire s_axis_tvalid,
    output wire s_axis_tready,
    output wire [23:0] m_axis_tdata,
    output wire m_axis_tuser,
    output wire m_axis_tlast,
    output wire m_axis_tvalid,
    input  wire m_axis_tready,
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

wire video_de;
wire [23:0] video_pixels;
wire video_locked;
wire video_hold;
wire video_ready;
wire [10:0] video_lines;
wire [11:0] video_last_clock;
wire [10:0] video_last_line;
wire shown_de;
wire shown_first;
wire [23:0] shown_pixels;
wire pixel_rst_n;

tcon_cdc_reset u_pixel_reset (
    .clk(clk),
    .async_rst_n(rst_n),
    .sync_rst_n(pixel_rst_n)
);

tcon_axis_adapter u_axis_adapter (
    .clk(clk),
    .rst_n(pixel_rst_n),
    .s_axis_tdata(s_axis_tdata),
    .s_axis_tuser(s_axis_tuser),
    .s_axis_tlast(s_axis_tlast),
    .s_axis_tvalid(s_axis_tvalid),
    .s_axis_tready(s_axis_tready),
    .m_axis_tdata(m_axis_tdata),
    .m_axis_tuser(m_axis_tuser),
    .m_axis_tlast(m_axis_tlast),
    .m_axis_tvalid(m_axis_tvalid),
    .m_axis_tready(m_axis_tready),
    .video_de(video_de),
    .video_pixels(video_pixels),
    .video_locked(video_locked),
    .video_hold(video_hold),
    .video_ready(video_ready),
    .video_lines(video_lines),
    .video_last_clock(video_last_clock),
    .video_last_line(video_last_line),
    .shown_de(shown_de),
    .shown_first(shown_first),
    .shown_pixels(shown_pixels)
);

tcon_core_stream u_core (
    .clk(clk),
    .rst_n(rst_n),
    .in_de(video_de),
    .in_hs(1'd0),
    .in_vs(1'd0),
    .in_pixels(video_pixels),
    .in_locked(video_locked),
    .in_hold(video_hold),
    .in_ready(video_ready),
    .in_lines(video_lines),
    .in_last_clock(video_last_clock),
    .in_last_line(video_last_line),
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
    .pictures_de(shown_de),
    .pictures_first(shown_first),
    .pictures_pixels(shown_pixels)
);

endmodule

`default_nettype wire
