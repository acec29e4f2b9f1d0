// CN101388183A: dims the backlight, and multiplies each pixel by a gain that restores its light.
// On a panel of gamma 2.2 the gain depends only on the duty, until the luma would pass white.
module data_dimmer #(
    parameter FRACTION = 8,  // bits of the gain
    parameter LUMA_BITS = 8, RED = 77, GREEN = 150, BLUE = 29, ROUND = 0,
    parameter COUNTS = 255, CENTRED = 0
) (
    input  wire        clk,
    input  wire        rst_n,
    input  wire        de_i, hs_i, vs_i,
    input  wire [7:0]  r, g, b,
    output reg         de_o, hs_o, vs_o,
    output reg  [23:0] px_o,
    output wire        pwm
);
    wire [7:0] y, target;
    wire decided;
    reg [7:0] duty;
    reg has_pixels;
    luma #(LUMA_BITS, RED, GREEN, BLUE, ROUND) luma (.pixel({r, g, b}), .y(y));
    knee #(.HIGH(6), .LOW(5)) knee (
        .clk(clk), .rst_n(rst_n), .de(de_i), .y(y), .frame_ends(vs_i && !vs_o && has_pixels),
        .target(target), .done(decided)
    );
    pwm #(COUNTS, CENTRED) backlight (.clk(clk), .rst_n(rst_n), .duty(duty), .out(pwm));

    reg [FRACTION+3:0] gain_of [0:255];
    integer d;
    initial for (d = 1; d < 256; d = d + 1)
        gain_of[d] = $rtoi(2.0 ** FRACTION * (255.0 / d) ** (1 / 2.2) + 0.5);

    wire [31:0] white = 255 << FRACTION;
    wire [31:0] gain = gain_of[duty] * y > white ? white / y : gain_of[duty];

    function [7:0] raised(input [7:0] level);
        reg [11:0] whole;
        begin
            whole = (level * gain + (ROUND << (FRACTION - 1))) >> FRACTION;
            raised = whole > 255 ? 255 : whole;
        end
    endfunction

    always @(posedge clk) begin
        de_o <= de_i;
        hs_o <= hs_i;
        vs_o <= vs_i;
        if (de_i) px_o <= {raised(r), raised(g), raised(b)};
        if (!rst_n) begin
            duty <= 255;
            has_pixels <= 0;
        end else begin
            if (de_i) has_pixels <= 1;
            if (decided) duty <= target;
        end
    end
endmodule
