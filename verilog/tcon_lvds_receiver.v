// tcon_lvds_receiver: The 7:1 LVDS receiver: serial lanes to parallel video, one pixel per link on
// every clock.
//
// The mapping, slot order, polarities, clock pattern and link order are hard-wired. `received_de`
// is active high, and low while `received_locked` is low; the pixels are valid only with DE. The
// syncs come from the link with the first pixel, and are valid only while locked.
//
// Latency: 3 clocks after the deserialiser.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_lvds_receiver (
    input  wire clk,
    input  wire rst_n,
    input  wire bit_clk,
    input  wire [4:0] lanes,
    output wire received_de,
    output wire received_hs,
    output wire received_vs,
    output wire [23:0] received_pixels,
    output wire received_locked
);

wire valid;
wire [0:0] links_de;
wire links_hs;
wire links_vs;
wire [23:0] links_pixels;
wire [0:0] links_locked;
wire [27:0] aligned0;
wire [34:0] upright;
wire [0:0] spare_unused;

assign links_pixels = {aligned0[22:21], aligned0[5:0], aligned0[24:23], aligned0[11:6],
        aligned0[26:25], aligned0[17:12]};
assign links_de = aligned0[20];
assign links_hs = aligned0[18];
assign links_vs = aligned0[19];
assign spare_unused = aligned0[27];

tcon_deserialiser u_deserialiser (
    .clk(clk),
    .rst_n(rst_n),
    .bit_clk(bit_clk),
    .lanes(lanes),
    .words(upright),
    .valid(valid)
);

tcon_word_aligner u_word_aligner (
    .clk(clk),
    .rst_n(rst_n),
    .valid(valid),
    .clock_word(upright[34:28]),
    .data_words(upright[27:0]),
    .aligned(aligned0),
    .locked(links_locked)
);

tcon_deskew u_deskew (
    .clk(clk),
    .rst_n(rst_n),
    .links_de(links_de),
    .links_hs(links_hs),
    .links_vs(links_vs),
    .links_pixels(links_pixels),
    .links_locked(links_locked),
    .received_de(received_de),
    .received_hs(received_hs),
    .received_vs(received_vs),
    .received_pixels(received_pixels),
    .received_locked(received_locked)
);

endmodule

`default_nettype wire
