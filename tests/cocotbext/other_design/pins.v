// A free-running 8x4 picture in a 20x8 raster, and bare pins, laid out as other designs have them.
`timescale 1ns/1ps

module pins (
    input wire clk, bit_clk, de_in, hs_in, vs_in,
    input wire [4:0] sent,
    input wire [4:0] r5, b5,
    input wire [5:0] g6,
    input wire [15:0] rgb16, r16, g16, b16,
    input wire [17:0] rgb18,
    input wire [29:0] rgb30,
    input wire [35:0] rgb36,
    input wire [2:0] data3,
    input wire [7:0] data8,
    input wire [1:0] clocks,
    input wire clock
);
    reg [4:0] x = 0;
    reg [2:0] y = 4;
    always @(posedge clk) begin
        x <= x == 19 ? 0 : x + 1;
        if (x == 19) y <= y + 1;
    end
    wire de = x < 8 && y < 4, de_n = !de;
    wire hs_n = x < 12 || x > 15, vs_n = y != 5, stuck_high = 1, stuck_low = 0;
    wire hs_in_picture_n = hs_n || y > 3;
    wire [7:0] r = x * 32, g = y * 64, b = 128;
    wire [23:0] rgb = {r, g, b};
    wire [17:0] rgb666 = {r[7:2], g[7:2], b[7:2]};
    wire [7:0] port = {x[2:0], 4'b0, x < 5};

    wire [4:0] three_pairs = {sent[4], 1'bz, sent[2:0]};
    wire [4:0] no_clock = {1'bz, sent[3:0]};
    wire [9:0] one_dead_link = {5'b0, sent};
    wire [3:0] data_p = sent[3:0];
    wire clock_p = sent[4];
endmodule
