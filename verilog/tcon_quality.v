// tcon_quality: Finds the lowest knee (clipping level) whose squared error stays within the budget.
//
// The error grows monotonically as the knee falls, so the knee is 255 minus the number of steps
// within budget. Each step with an error clips one more grey level from the brightest sub-pixel,
// and at most `clip_limit` such steps are allowed. Latency: 5 clocks after the last bin.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_quality (
    input  wire clk,
    input  wire rst_n,
    input  wire [1:0] regs_backlight_policy,
    input  wire [9:0] regs_budget_low_bits,
    input  wire [20:0] regs_budget_high_bits,
    input  wire [7:0] regs_dimming_clip_limit,
    input  wire start,
    input  wire bins_valid,
    input  wire bins_last,
    input  wire [22:0] bins_count,
    output reg  [7:0] knee,
    output reg  busy
);

localparam [1:0] POLICY_QUALITY = 2'd3;

wire [22:0] sums_pixels_unused;
wire [30:0] sums_distances_unused;
wire [38:0] sums_squares;
wire sums_stepped;
wire sums_done;
reg fits;
reg clips;
reg [7:0] spare_greys;

// The knee falls while the error is within budget. A step that clips counts towards the limit.
always @(posedge clk, negedge rst_n) begin  // lower_knee
    if (rst_n == 1'b0) begin
        busy <= 1'b0;
        clips <= 1'b0;
        fits <= 1'b0;
        knee <= 8'd255;
        spare_greys <= 8'd0;
    end
    else begin
        fits <= sums_stepped && (sums_squares <= {8'd0, regs_budget_high_bits,
                regs_budget_low_bits});
        clips <= sums_squares != 39'd0;
        if (start && (regs_backlight_policy == POLICY_QUALITY)) begin
            busy <= 1'b1;
            knee <= 8'd255;
            spare_greys <= regs_dimming_clip_limit;
        end
        else if (busy) begin
            busy <= !sums_done;
            if (fits && !clips) begin
                knee <= knee - 8'd1;
            end
            else if (fits && (spare_greys != 8'd0)) begin
                knee <= knee - 8'd1;
                spare_greys <= spare_greys - 8'd1;
            end
        end
    end
end

tcon_moments_23 u_moments (
    .clk(clk),
    .rst_n(rst_n),
    .start(start),
    .bins_valid(bins_valid),
    .bins_last(bins_last),
    .bins_count(bins_count),
    .sums_pixels(sums_pixels_unused),
    .sums_distances(sums_distances_unused),
    .sums_squares(sums_squares),
    .sums_stepped(sums_stepped),
    .sums_done(sums_done)
);

endmodule

`default_nettype wire
