// tcon_black_frames: Counts frame times from `restart`, and generates a frame's timing when one is
// `wanted`.
//
// `lap_ends` pulses a line before each frame would start, and `wanted` is sampled then. `scanning`
// is high from there until two lines after the active area. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_black_frames (
    input  wire clk,
    input  wire rst_n,
    input  wire [11:0] regs_size_active,
    input  wire [10:0] regs_size_lines,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
    input  wire restart,
    input  wire wanted,
    output wire lap_ends,
    output wire scanning,
    output reg  black_de,
    output reg  black_first
);

// Both count from one, so that they compare directly with the size registers.
reg [11:0] x;
reg [10:0] y;

reg line_over;
reg is_last_line;
reg is_next_last;
reg is_last_row;
reg has_rows;
reg [1:0] since_rows;

assign lap_ends = line_over && is_next_last && !is_last_line;
assign scanning = has_rows || (since_rows != 2'd0);

always @(posedge clk, negedge rst_n) begin  // count
    if (rst_n == 1'b0) begin
        is_last_line <= 1'b0;
        is_last_row <= 1'b0;
        is_next_last <= 1'b0;
        line_over <= 1'b0;
        x <= 12'd1;
        y <= 11'd1;
    end
    else begin
        x <= x + 12'd1;
        line_over <= (x >= regs_total_last_clock) && !line_over;
        is_next_last <= y >= regs_total_last_line;
        is_last_row <= y >= regs_size_lines;
        if (line_over) begin
            x <= 12'd1;
            y <= is_last_line ? 11'd1 : (y + 11'd1);
            is_last_line <= lap_ends;
        end
        if (restart) begin
            x <= 12'd1;
            y <= 11'd1;
            line_over <= 1'b0;
            is_last_line <= 1'b0;
        end
    end
end

always @(posedge clk, negedge rst_n) begin  // draw
    if (rst_n == 1'b0) begin
        black_de <= 1'b0;
        black_first <= 1'b0;
        has_rows <= 1'b0;
        since_rows <= 2'd0;
    end
    else begin
        black_first <= 1'b0;
        if (x == regs_size_active) begin
            black_de <= 1'b0;
        end
        if (line_over) begin
            since_rows <= {since_rows[0], has_rows};
            has_rows <= has_rows && (is_last_line || !is_last_row);
            black_first <= has_rows && is_last_line;
            // DE must fall even if the width is never reached.
            black_de <= has_rows && (is_last_line || !is_last_row) && !black_de;
            if (lap_ends) begin
                has_rows <= wanted;
                black_de <= 1'b0;
            end
        end
    end
end

endmodule

`default_nettype wire
