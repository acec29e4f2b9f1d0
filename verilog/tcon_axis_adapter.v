// tcon_axis_adapter: Adapts two AXI4-Streams to the core, which cannot stall: `video` is its input,
// `shown` its output.
//
// Latency: a line and 6 clocks in, and 4 clocks out.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis_adapter (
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
    output wire video_de,
    output wire [23:0] video_pixels,
    output wire video_locked,
    output wire video_hold,
    input  wire video_ready,
    input  wire [10:0] video_lines,
    input  wire [11:0] video_last_clock,
    input  wire [10:0] video_last_line,
    input  wire shown_de,
    input  wire shown_first,
    input  wire [23:0] shown_pixels
);

wire [23:0] taken_pixels;
wire [23:0] given_pixels;
wire head_valid;
wire head_ready;
wire head_first;
wire head_last;
wire [23:0] head_pixels;
wire has_line;
wire has_room;

assign taken_pixels = {s_axis_tdata[23:16], s_axis_tdata[7:0], s_axis_tdata[15:8]};
assign m_axis_tdata = {given_pixels[23:16], given_pixels[7:0], given_pixels[15:8]};

tcon_axis_input u_axis_input (
    .clk(clk),
    .rst_n(rst_n),
    .stream_valid(s_axis_tvalid),
    .stream_ready(s_axis_tready),
    .stream_first(s_axis_tuser),
    .stream_last(s_axis_tlast),
    .stream_pixels(taken_pixels),
    .head_valid(head_valid),
    .head_ready(head_ready),
    .head_first(head_first),
    .head_last(head_last),
    .head_pixels(head_pixels),
    .has_line(has_line)
);

tcon_axis_pacer u_axis_pacer (
    .clk(clk),
    .rst_n(rst_n),
    .head_valid(head_valid),
    .head_ready(head_ready),
    .head_first(head_first),
    .head_last(head_last),
    .head_pixels(head_pixels),
    .has_line(has_line),
    .has_room(has_room),
    .video_de(video_de),
    .video_pixels(video_pixels),
    .video_locked(video_locked),
    .video_hold(video_hold),
    .video_ready(video_ready),
    .video_lines(video_lines),
    .video_last_clock(video_last_clock),
    .video_last_line(video_last_line)
);

tcon_axis_output u_axis_output (
    .clk(clk),
    .rst_n(rst_n),
    .source_de(shown_de),
    .source_first(shown_first),
    .source_pixels(shown_pixels),
    .stream_valid(m_axis_tvalid),
    .stream_ready(m_axis_tready),
    .stream_first(m_axis_tuser),
    .stream_last(m_axis_tlast),
    .stream_pixels(given_pixels),
    .has_room(has_room)
);

endmodule

`default_nettype wire
