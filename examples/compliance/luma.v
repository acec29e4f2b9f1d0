// The luma of a pixel. The weights must sum to 2**BITS.
module luma #(
    parameter BITS = 8, RED = 77, GREEN = 150, BLUE = 29,
    parameter ROUND = 0  // 0 truncates
) (
    input  wire [23:0] pixel,
    output wire [7:0]  y
);
    assign y = (RED * pixel[23:16] + GREEN * pixel[15:8] + BLUE * pixel[7:0]
                + (ROUND << (BITS - 1))) >> BITS;
endmodule
