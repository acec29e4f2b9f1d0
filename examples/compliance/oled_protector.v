// KR101936679B1: narrows the range by two weighted averages of the last frame's luma, and
// sharpens within it. The picture is kept with four fraction bits, and leaves a line late.
module oled_protector (
    input  wire        clk,
    input  wire        rst_n,
    input  wire        in_de, in_hs, in_vs,
    input  wire [23:0] in_pixels,
    output reg         out_de, out_hs, out_vs,
    output reg  [23:0] out_pixels
);
    localparam WIDTH = 16, HEIGHT = 8, LINE = 24;  // LINE is in clocks, with blanking

    wire [7:0] y;
    wire [7:0] dark = 255 - y;
    luma #(.RED(54), .GREEN(183), .BLUE(19)) luma (.pixel(in_pixels), .y(y));

    // Both averages have the form sum(v * v) / sum(v), and the shift is symmetric.
    function [7:0] shift(input [22:0] squares, input [14:0] sum);
        reg [7:0] average;
        begin
            average = sum == 0 ? 0 : squares / sum;
            shift = (30 * (average < 128 ? average : 255 - average) + 127) / 255;
        end
    endfunction

    reg [22:0] bright_squares, dark_squares;
    reg [14:0] bright_sum, dark_sum;
    reg [7:0] low, high;
    always @(posedge clk)
        if (!rst_n || (out_vs && bright_sum + dark_sum != 0)) begin
            low <= rst_n ? shift(dark_squares, dark_sum) : 0;
            high <= rst_n ? 255 - shift(bright_squares, bright_sum) : 255;
            {bright_squares, dark_squares, bright_sum, dark_sum} <= 0;
        end else if (in_de) begin
            bright_squares <= bright_squares + y * y;
            dark_squares <= dark_squares + dark * dark;
            bright_sum <= bright_sum + y;
            dark_sum <= dark_sum + dark;
        end

    function [11:0] narrowed(input [7:0] level);
        narrowed = 16 * low + 16 * (high - low) * level / 255;
    endfunction

    // Four line buffers, written at the input's position and read a line and two clocks later
    reg [35:0] lines [0:4*WIDTH-1];
    reg [LINE+1:0] de, hs, vs;
    reg [3:0] in_x, x;
    reg [2:0] in_row, row;
    always @(posedge clk) begin
        de <= rst_n ? {de, in_de} : 0;
        hs <= {hs, in_hs};
        vs <= rst_n ? {vs, in_vs} : 0;
        if (in_de)
            lines[{in_row[1:0], in_x}] <=
                {narrowed(in_pixels[23:16]), narrowed(in_pixels[15:8]), narrowed(in_pixels[7:0])};
        if (!rst_n) {in_row, in_x, row, x} <= 0;
        else begin
            {in_row, in_x} <= {in_row, in_x} + in_de;
            {row, x} <= {row, x} + de[LINE+1];
        end
    end

    wire [1:0] above = row == 0 ? row : row - 1;
    wire [1:0] below = row == HEIGHT - 1 ? row : row + 1;
    wire [3:0] left = x == 0 ? x : x - 1;
    wire [3:0] right = x == WIDTH - 1 ? x : x + 1;

    function [13:0] three(input [1:0] line, input [4:0] channel);
        three = lines[{line, left}][channel +: 12] + lines[{line, x}][channel +: 12]
                + lines[{line, right}][channel +: 12];
    endfunction

    function [7:0] sharpened(input [4:0] channel);
        integer centre, detail, tried, halvings;
        begin
            centre = lines[{row[1:0], x}][channel +: 12];
            detail = three(above, channel) + three(row[1:0], channel) + three(below, channel);
            detail = centre - detail / 9;
            sharpened = (centre + 8) >> 4;
            for (halvings = 3; halvings > 0; halvings = halvings - 1) begin
                tried = (centre + (detail >>> halvings) + 8) >>> 4;
                if (tried >= low && tried <= high) sharpened = tried;
            end
        end
    endfunction

    always @(posedge clk) begin
        out_de <= de[LINE+1];
        out_hs <= hs[LINE+1];
        out_vs <= vs[LINE+1];
        if (de[LINE+1]) out_pixels <= {sharpened(24), sharpened(12), sharpened(0)};
    end
endmodule
