// tcon_deskew: Aligns links that are skewed by up to a word. `links_de` and `links_locked` have a
// bit per link.
//
// At the start of each line, the links whose DE rises first are delayed by a clock, so even the
// first line is correct. A larger skew gives short lines, which the core reports. DE is low unless
// every link is locked. Latency: 2 clocks from the earliest link.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_deskew (
    input  wire clk,
    input  wire rst_n,
    input  wire [0:0] links_de,
    input  wire links_hs,
    input  wire links_vs,
    input  wire [23:0] links_pixels,
    input  wire [0:0] links_locked,
    output reg  received_de,
    output wire received_hs,
    output wire received_vs,
    output wire [23:0] received_pixels,
    output reg  received_locked
);

localparam [0:0] EVERY = 1'd1;

reg [0:0] early;
reg [0:0] earlier_de;
wire [0:0] level_de;

assign level_de = (earlier_de & early) | (links_de & ~early);

// The links whose DE rises first are the early ones, and are delayed by a word.
always @(posedge clk, negedge rst_n) begin  // merge
    if (rst_n == 1'b0) begin
        earlier_de <= 1'b0;
        early <= 1'b1;
        received_de <= 1'b0;
        received_locked <= 1'b0;
    end
    else begin
        received_locked <= links_locked == EVERY;
        received_de <= (links_locked == EVERY) && (level_de == EVERY);
        earlier_de <= links_de & links_locked;
        if ((earlier_de == 1'b0) && ((links_de & links_locked) != 0)) begin
            early <= links_de;
        end
    end
end

tcon_link_delay_24 u_link_delay (
    .clk(clk),
    .early(early),
    .word(links_pixels),
    .level(received_pixels)
);

tcon_link_delay_1 u_hs_delay (
    .clk(clk),
    .early(early),
    .word(links_hs),
    .level(received_hs)
);

tcon_link_delay_1 u_vs_delay (
    .clk(clk),
    .early(early),
    .word(links_vs),
    .level(received_vs)
);

endmodule

`default_nettype wire
