// CN100435202C: one of three backlight levels, from the mode or the mean of the luma, and a
// contrast stretch. A frame has 256 pixels, so the equalisation counts the levels that occur.
module region_dimmer #(
    parameter COUNTS = 256, CENTRED = 1
) (
    input  wire        clk,
    input  wire        rst_n,
    input  wire        in_de, in_hs, in_vs,
    input  wire [23:0] in_pixels,
    output reg         out_de, out_hs, out_vs,
    output reg  [23:0] out_pixels,
    output wire        pwm,
    output reg  [7:0]  backlight_code
);
    wire [7:0] y;
    luma luma (.pixel(in_pixels), .y(y));
    pwm #(COUNTS, CENTRED) backlight (.clk(clk), .rst_n(rst_n), .duty(backlight_code), .out(pwm));

    // The mode is tracked as the pixels arrive. The scan in blanking clears the counts.
    reg [8:0] counts [0:255];
    reg [7:0] rank_of [0:255];  // the levels from 1 up to each that occurred
    reg [8:0] fullest;
    reg [15:0] sum;
    reg [7:0] mode, bin, levels;
    reg scanning, has_curve;
    wire [8:0] count = counts[y] + 1;
    wire [7:0] feature = fullest >= 103 ? mode : sum[15:8];
    wire [7:0] rank = bin == 0 ? 0 : levels + (counts[bin] != 0);

    always @(posedge clk)
        if (!rst_n) begin
            backlight_code <= 255;
            fullest <= 0;
            sum <= 0;
            bin <= 0;
            scanning <= 1;
            has_curve <= 0;
        end else if (scanning) begin
            counts[bin] <= 0;
            rank_of[bin] <= rank;
            levels <= rank;
            bin <= bin + 1;
            scanning <= bin != 255;
        end else if (in_de) begin
            counts[y] <= count;
            sum <= sum + y;
            if (count > fullest || (count == fullest && y > mode)) begin
                fullest <= count;
                mode <= y;
            end
        end else if (in_vs && fullest != 0) begin
            if (feature < 64) backlight_code <= 128;
            if (feature > 96 && feature < 160) backlight_code <= 191;
            if (feature > 190) backlight_code <= 255;
            fullest <= 0;
            sum <= 0;
            scanning <= 1;
            has_curve <= 1;
        end

    // Half of the way to the equalised level. 257 / 65536 stands for 1 / 255.
    wire [15:0] straight = (y * levels * 257) >> 8;
    wire signed [9:0] offset = $signed({1'b0, rank_of[y], 8'd0} - straight + 256) >>> 9;

    function [7:0] moved(input [7:0] level);
        reg signed [9:0] whole;
        begin
            whole = level + offset;
            moved = whole < 0 ? 0 : whole > 255 ? 255 : whole;
        end
    endfunction

    always @(posedge clk) begin
        out_de <= in_de;
        out_hs <= in_hs;
        out_vs <= in_vs;
        if (in_de && has_curve)
            out_pixels <= {moved(in_pixels[23:16]), moved(in_pixels[15:8]), moved(in_pixels[7:0])};
        else
            out_pixels <= in_pixels;
    end
endmodule
