// tcon_moments_23: Running sums of the counts, of their distances from a falling grey level, and of
// the squares.
//
// Each sum accumulates the previous one, so no multiplier is needed. Latency: 4 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_moments_23 (
    input  wire clk,
    input  wire rst_n,
    input  wire start,
    input  wire bins_valid,
    input  wire bins_last,
    input  wire [22:0] bins_count,
    output reg  [22:0] sums_pixels,
    output reg  [30:0] sums_distances,
    output reg  [38:0] sums_squares,
    output reg  sums_stepped,
    output wire sums_done
);

reg counted;
reg [30:0] earlier;
reg [31:0] growth;
reg moved;
reg grown;

always @(posedge clk) begin  // add_counts
    counted <= bins_valid && !bins_last;
    if (start) begin
        sums_pixels <= 23'd0;
        sums_distances <= 31'd0;
    end
    else begin
        if (bins_valid) begin
            sums_pixels <= sums_pixels + bins_count;
        end
        if (counted) begin
            sums_distances <= sums_distances + {8'd0, sums_pixels};
        end
    end
end

always @(posedge clk) begin  // add_squares
    // (d + 1)^2 is d^2 + d + (d + 1).
    earlier <= sums_distances;
    moved <= counted;
    growth <= {1'd0, earlier} + {1'd0, sums_distances};
    grown <= moved;
    sums_stepped <= grown;
    if (start) begin
        sums_squares <= 39'd0;
    end
    else if (grown) begin
        sums_squares <= sums_squares + {7'd0, growth};
    end
end

tcon_delay_1x4_reset u_done_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(bins_last),
    .delayed(sums_done)
);

endmodule

`default_nettype wire
