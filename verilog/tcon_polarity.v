// tcon_polarity: Selects each frame's polarity: the opposite of the previous frame's, unless DC
// would build up.
//
// `excess` is the clocks spent in odd frames minus those in even frames, saturating at eight frame
// times either way. A frame repeats the previous polarity when the other leads by more than half a
// frame time, which never happens with frames of equal length. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_polarity (
    input  wire clk,
    input  wire rst_n,
    input  wire [21:0] regs_frame_clocks,
    input  wire regs_dc_balance_enable,
    input  wire frame_starts,
    input  wire is_black,
    output reg  odd_frame
);

reg [26:0] excess;
wire [25:0] size;
reg has_begun;
reg is_large;
reg at_limit;
wire is_growing;

assign size = excess[26] ? ~excess[25:0] : excess[25:0];
assign is_growing = odd_frame != excess[26];

// `excess` counts the clocks spent in one polarity, less those in the other.
always @(posedge clk, negedge rst_n) begin  // balance
    if (rst_n == 1'b0) begin
        at_limit <= 1'b0;
        excess <= 27'd0;
        has_begun <= 1'b0;
        is_large <= 1'b0;
        odd_frame <= 1'b1;
    end
    else begin
        is_large <= size > {5'd0, regs_frame_clocks[21:1]};
        at_limit <= size[25:3] >= {1'd0, regs_frame_clocks};
        if (!regs_dc_balance_enable) begin
            excess <= 27'd0;
        end
        else if (has_begun && !(at_limit && is_growing)) begin
            if (odd_frame) begin
                excess <= excess + 27'd1;
            end
            else begin
                excess <= excess - 27'd1;
            end
        end
        if (frame_starts) begin
            has_begun <= 1'b1;
            if (is_black || is_growing || !is_large) begin
                odd_frame <= !odd_frame;
            end
        end
    end
end

endmodule

`default_nettype wire
