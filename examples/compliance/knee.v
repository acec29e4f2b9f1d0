// The threshold policy. After a frame it scans the luma histogram, one bin a clock, and gives the
// duty that just shows the brightest flagged level on a panel of gamma 2.2.
module knee #(
    parameter HIGH = 6,  // pixels that set a level's flag
    parameter LOW = 2    // and that clear it
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       de,
    input  wire [7:0] y,
    input  wire       frame_ends,
    output wire [7:0] target,
    output reg        done
);
    reg [7:0] duty_of [0:255];
    integer g;
    initial for (g = 0; g < 256; g = g + 1) duty_of[g] = $rtoi(255.0 * (g / 255.0) ** 2.2 + 0.5);

    reg [8:0] counts [0:255];
    reg [255:0] flags;
    reg [7:0] bin, top;
    reg scanning, is_real;  // the scan after reset only clears the counts
    wire flag = counts[bin] >= HIGH || (flags[bin] && counts[bin] > LOW);
    assign target = duty_of[top] < 26 ? 26 : duty_of[top];

    always @(posedge clk)
        if (scanning) counts[bin] <= 0;
        else if (de) counts[y] <= counts[y] + 1;

    always @(posedge clk)
        if (!rst_n) begin
            flags <= {256{1'b1}};
            bin <= 0;
            scanning <= 1;
            is_real <= 0;
            done <= 0;
        end else begin
            done <= is_real && bin == 255;
            if (frame_ends) begin
                scanning <= 1;
                is_real <= 1;
                top <= 255;
            end else if (scanning) begin
                bin <= bin + 1;
                scanning <= bin != 255;
                if (is_real) flags[bin] <= flag;
                if (flag) top <= bin;
            end
        end
endmodule
