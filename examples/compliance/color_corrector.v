// KR20030092562A: corrects each channel to ten bits by the patent's formula, with exact
// division, and dithers back to eight over 2x2 pixels and four frames.
module color_corrector (
    input  wire        clk,
    input  wire        rst,
    input  wire        in_de, in_hs, in_vs,
    input  wire [23:0] in_pixels,
    output reg         out_de, out_hs, out_vs,
    output reg  [7:0]  red, green, blue
);
    reg odd_column, odd_row;
    reg [1:0] frame;
    wire [1:0] dither = {odd_row ^ odd_column, odd_column} + frame;

    // The correction peaks at level 160. It falls in a line to black, and by a fourth power to white.
    function [7:0] corrected(input [7:0] level, input [5:0] peak, input lowers);
        reg [6:0] above;
        reg [5:0] change;
        reg [9:0] code;
        begin
            above = level - 160;
            if (level < 160) change = (peak * level + 80) / 160;
            else change = peak - peak * above ** 4 / 95 ** 4;
            code = lowers ? 4 * level - change : 4 * level + change;
            corrected = (code + dither) >> 2;
        end
    endfunction

    always @(posedge clk) begin
        out_de <= in_de;
        out_hs <= in_hs;
        out_vs <= in_vs;
        if (in_de) begin
            red <= corrected(in_pixels[23:16], 12, 0);
            green <= corrected(in_pixels[15:8], 5, 0);
            blue <= corrected(in_pixels[7:0], 9, 1);
        end
        odd_column <= in_de && !odd_column;
        if (in_vs) odd_row <= 0;
        else if (out_de && !in_de) odd_row <= !odd_row;
        if (rst) frame <= 0;
        else if (in_vs && !out_vs) frame <= frame + 1;
    end
endmodule
