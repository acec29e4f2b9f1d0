// KR20090031199A: ramps the backlight over four frames, and writes the gamma references that
// restore the light to two AD5628 DACs. The pixels pass through.
module gamma_dimmer #(
    parameter COUNTS = 256, CENTRED = 0
) (
    input  wire        clk,
    input  wire        rst_n,
    input  wire        in_de, in_hs, in_vs,
    input  wire [23:0] in_pixels,
    output reg         out_de, out_hs, out_vs,
    output reg  [23:0] out_pixels,
    output wire        pwm,
    output reg         spi_sclk, spi_mosi,
    output reg  [1:0]  spi_cs_n
);
    wire [7:0] y, target;
    wire decided;
    reg [7:0] duty, origin, goal;
    reg [2:0] steps;
    reg has_pixels, has_decided;
    luma luma (.pixel(in_pixels), .y(y));
    knee #(.HIGH(6), .LOW(2)) knee (
        .clk(clk), .rst_n(rst_n), .de(in_de), .y(y), .frame_ends(in_vs && !out_vs && has_pixels),
        .target(target), .done(decided)
    );
    pwm #(COUNTS, CENTRED) backlight (.clk(clk), .rst_n(rst_n), .duty(duty), .out(pwm));

    // The duty is a weighted mean of where the ramp began and where it ends.
    wire is_new = target != goal;
    wire [7:0] from = is_new ? duty : origin;
    wire [2:0] step = !has_decided ? 4 : is_new ? 1 : steps + (steps < 4);
    always @(posedge clk) begin
        out_de <= in_de;
        out_hs <= in_hs;
        out_vs <= in_vs;
        out_pixels <= in_pixels;
        if (!rst_n) begin
            duty <= 255;
            goal <= 0;
            has_pixels <= 0;
            has_decided <= 0;
        end else if (decided) begin
            duty <= (from * (4 - step) + target * step + 2) >> 2;
            origin <= from;
            goal <= target;
            steps <= step;
            has_decided <= 1;
        end else if (in_de)
            has_pixels <= 1;
    end

    // The cell's voltage in twelve-bit codes of 15 V, for a duty and a tap from black to white
    localparam [63:0] TAPS = {8'd255, 8'd254, 8'd224, 8'd192, 8'd128, 8'd64, 8'd32, 8'd0};
    reg [10:0] swing_of [0:2047];
    integer n;
    real light;
    initial for (n = 8; n < 2048; n = n + 1) begin
        light = (TAPS[8 * (n % 8) +: 8] / 255.0) ** 2.2 * 255.0 / (n / 8);
        light = light > 1.0 ? 1.0 : light;
        swing_of[n] = $rtoi(4096.0 / 15.0 * (1.0 + 5.5 * $asin($sqrt(light)) / $asin(1.0)) + 0.5);
    end

    // A word is 32 bits of two clocks each, and four clocks of rest. A DAC's last updates it.
    reg [3:0] channel;
    reg [6:0] phase;
    reg sending;
    wire [10:0] swing = swing_of[{duty, channel[3] ? channel[2:0] : ~channel[2:0]}];
    wire [11:0] code = channel[3] ? 2048 - swing : 2048 + swing;
    wire [31:0] word = {6'd0, channel[2:0] == 7, 2'd0, channel[2:0], code, 8'd0};
    always @(posedge clk)
        if (!rst_n) begin
            sending <= 0;
            channel <= 0;
            phase <= 0;
            spi_cs_n <= 3;
            spi_sclk <= 0;
            spi_mosi <= 0;
        end else if (sending) begin
            spi_cs_n <= phase > 64 ? 3 : channel[3] ? 1 : 2;
            spi_sclk <= phase < 64 && !phase[0];
            spi_mosi <= word[~phase[5:1]];
            phase <= phase == 67 ? 0 : phase + 1;
            if (phase == 67) channel <= channel + 1;
            if (phase == 67 && channel == 15) sending <= 0;
        end else
            sending <= decided;
endmodule
