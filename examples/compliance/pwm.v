// High for `duty` of every COUNTS clocks. The duty is latched as a period starts.
module pwm #(
    parameter COUNTS = 255,
    parameter CENTRED = 0
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire [7:0] duty,
    output reg        out
);
    reg [7:0] count, width;
    wire [7:0] start = CENTRED ? (COUNTS - width) >> 1 : 0;
    wire [7:0] elapsed = count - start;

    always @(posedge clk)
        if (!rst_n) begin
            count <= 0;
            width <= 255;
            out <= 0;
        end else begin
            count <= count == COUNTS - 1 ? 0 : count + 1;
            if (count == COUNTS - 1) width <= duty;
            out <= elapsed < width;
        end
endmodule
