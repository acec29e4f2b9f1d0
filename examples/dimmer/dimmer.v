// A small backlight dimmer in plain Verilog. It shares nothing with the generated controller.
//
// One link of JEIDA LVDS comes in. Each frame's brightest luma sets the next frame's backlight,
// and the pixels are raised to compensate, for a panel of gamma 2.

`timescale 1ns/1ps

module dimmer #(
    parameter BUG = 0  // 1 forgets to clear the peak, so the backlight never falls again
) (
    input  wire        clk,
    input  wire        bit_clk,  // seven times clk
    input  wire        rst_n,
    input  wire [4:0]  lanes,    // lane 4 is the link's clock
    output reg         de,
    output reg  [23:0] pixels,
    output reg         pwm
);
    localparam FLOOR = 26;

    // A word is complete when the clock lane has sent 1100011.
    reg [6:0] lane0, lane1, lane2, lane3, marker;
    reg [25:0] word;
    always @(posedge bit_clk) begin
        lane0 <= {lane0[5:0], lanes[0]};
        lane1 <= {lane1[5:0], lanes[1]};
        lane2 <= {lane2[5:0], lanes[2]};
        lane3 <= {lane3[5:0], lanes[3]};
        marker <= {marker[5:0], lanes[4]};
        if (!rst_n)
            word <= 0;
        else if (marker == 7'b1100011)
            word <= {lane2[6:5],
                     lane0[5:0], lane3[1:0],
                     lane1[4:0], lane0[6], lane3[3:2],
                     lane2[3:0], lane1[6:5], lane3[5:4]};
    end

    reg in_de, in_vs;
    reg [7:0] red, green, blue;
    always @(posedge clk) {in_de, in_vs, red, green, blue} <= word;

    // The luminance of the brightest pixel is the next duty.
    wire [7:0] luma = (19595 * red + 38470 * green + 7471 * blue + 32768) >> 16;
    reg [7:0] peak, duty;
    reg has_pixels;
    wire [7:0] needed = (peak * peak + 254) / 255;
    always @(posedge clk)
        if (!rst_n) begin
            {peak, has_pixels} <= 0;
            duty <= 255;
        end else if (in_de) begin
            has_pixels <= 1;
            if (luma > peak) peak <= luma;
        end else if (in_vs && has_pixels) begin
            duty <= needed < FLOOR ? FLOOR : needed;
            has_pixels <= 0;
            if (!BUG) peak <= 0;
        end

    // Each channel rises by the square root of 255 / duty, which has nine fraction bits.
    function [10:0] root(input [21:0] square);
        integer place;
        begin
            root = 0;
            for (place = 10; place >= 0; place = place - 1)
                if ((root + (1 << place)) ** 2 <= square) root[place] = 1;
        end
    endfunction

    function [7:0] raised(input [7:0] grey, input [10:0] by);
        reg [9:0] whole;
        begin
            whole = (grey * by + 256) >> 9;
            raised = whole > 255 ? 255 : whole;
        end
    endfunction

    wire [10:0] gain = root((255 << 18) / duty);
    always @(posedge clk) begin
        de <= rst_n && in_de;
        pixels <= {raised(red, gain), raised(green, gain), raised(blue, gain)};
    end

    // A period is 255 clocks, and latches the duty at its start.
    reg [7:0] count, high;
    always @(posedge clk)
        if (!rst_n) begin
            {count, pwm} <= 0;
            high <= 255;
        end else begin
            count <= count == 254 ? 0 : count + 1;
            if (count == 254) high <= duty;
            pwm <= count < high;
        end
endmodule
