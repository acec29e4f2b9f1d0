// tcon_pixel_path: The pixel blocks of this build, in order. A block that is off passes pixels
// unchanged.
//
// Latency: the sum of theirs.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_pixel_path (
    input  wire clk,
    input  wire rst_n,
    input  wire [1:0] dimming_compensation,
    input  wire dimming_levels_enable,
    input  wire [7:0] dimming_levels_address,
    input  wire [7:0] dimming_levels_data,
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
    output wire sink_de,
    output wire sink_first,
    output wire [23:0] sink_pixels,
    output wire busy
);

wire after_channel_map_de;
wire after_channel_map_first;
wire [23:0] after_channel_map_pixels;

assign busy = |{1'd0};
assign sink_de = after_channel_map_de;
assign sink_first = after_channel_map_first;
assign sink_pixels = after_channel_map_pixels;

tcon_channel_map u_channel_map (
    .clk(clk),
    .rst_n(rst_n),
    .compensation(dimming_compensation),
    .levels_enable(dimming_levels_enable),
    .levels_address(dimming_levels_address),
    .levels_data(dimming_levels_data),
    .source_de(source_de),
    .source_first(source_first),
    .source_pixels(source_pixels),
    .sink_de(after_channel_map_de),
    .sink_first(after_channel_map_first),
    .sink_pixels(after_channel_map_pixels)
);

endmodule

`default_nettype wire
