// tcon_pattern: Passes the input through, or replaces it with a test pattern at the configured
// timing.
//
// A pattern starts with vertical blanking. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_pattern (
    input  wire clk,
    input  wire rst_n,
    input  wire [2:0] regs_source_pattern,
    input  wire [11:0] regs_size_active,
    input  wire [10:0] regs_size_lines,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
    input  wire live_de,
    input  wire live_hs,
    input  wire live_vs,
    input  wire live_locked,
    input  wire live_hold,
    input  wire [23:0] live_pixels,
    output reg  chosen_de,
    output wire chosen_hs,
    output wire chosen_vs,
    output reg  chosen_locked,
    output wire chosen_hold,
    output wire [23:0] chosen_pixels
);

localparam [2:0] LIVE = 3'd0;

// Both count from one, so that they compare directly with the size registers.
reg [11:0] x;
reg [10:0] y;

reg line_over;
reg frame_over;
reg visible;
reg de;
reg [7:0] count;
reg [3:0] row;
wire [7:0] columns0;

always @(posedge clk, negedge rst_n) begin  // scan
    if (rst_n == 1'b0) begin
        chosen_de <= 1'b0;
        chosen_locked <= 1'b0;
        count <= 8'd0;
        de <= 1'b0;
        frame_over <= 1'b0;
        line_over <= 1'b0;
        row <= 4'd0;
        visible <= 1'b0;
        x <= 12'd0;
        y <= 11'd0;
    end
    else begin
        if (regs_source_pattern == LIVE) begin
            x <= 12'd1;
            y <= regs_size_lines;
            line_over <= 1'b0;
            frame_over <= 1'b0;
            visible <= 1'b0;
            chosen_de <= live_de;
            chosen_locked <= live_locked;
        end
        else begin
            chosen_de <= de;
            chosen_locked <= 1'b1;
            x <= x + 12'd1;
            count <= count + 8'd1;
            line_over <= (x >= regs_total_last_clock) && !line_over;
            if (x == regs_size_active) begin
                de <= 1'b0;
                if (y == regs_size_lines) begin
                    visible <= 1'b0;
                end
            end
            if (line_over) begin
                x <= 12'd1;
                count <= 8'd0;
                y <= y + 11'd1;
                row <= row + 4'd1;
                frame_over <= (y >= regs_total_last_line) && !frame_over;
                // DE must fall even if the width is never reached, or no commit could correct the
                // timing.
                de <= (visible || frame_over) && !de;
                if (frame_over) begin
                    y <= 11'd1;
                    row <= 4'd0;
                    visible <= 1'b1;
                end
            end
        end
    end
end

assign chosen_hold = live_hold && (regs_source_pattern == LIVE);

assign columns0 = count;

tcon_delay_1x1 u_hs_delay (
    .clk(clk),
    .source(live_hs),
    .delayed(chosen_hs)
);

tcon_delay_1x1 u_vs_delay (
    .clk(clk),
    .source(live_vs),
    .delayed(chosen_vs)
);

tcon_pattern_pixel u_pattern_pixel (
    .clk(clk),
    .kind(regs_source_pattern),
    .column(columns0),
    .odd_band(row[3]),
    .live(live_pixels),
    .pixel(chosen_pixels)
);

endmodule

`default_nettype wire
