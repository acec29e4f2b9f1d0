// tcon_totals: Measures the source's horizontal and vertical totals.
//
// `rise` starts a line, and also a frame while `in_gap`. In vertical blanking, lines are counted
// at the period of the last two. Latency: 1 clock from the next frame's start.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_totals (
    input  wire clk,
    input  wire rst_n,
    input  wire rise,
    input  wire in_gap,
    output reg  [11:0] readings_measured_total_clocks,
    output reg  [10:0] readings_measured_total_lines
);

localparam [11:0] LONGEST = 12'd4095;
localparam [10:0] MOST = 11'd2047;

reg [11:0] age;
reg [11:0] period;
reg [11:0] phase;
reg [10:0] rows;
reg [10:0] lines;

// Blank lines have no DE, so they are counted by the period of the lines before them.
always @(posedge clk, negedge rst_n) begin  // measure
    if (rst_n == 1'b0) begin
        age <= 12'd0;
        lines <= 11'd0;
        period <= 12'd0;
        phase <= 12'd0;
        readings_measured_total_clocks <= 12'd0;
        readings_measured_total_lines <= 11'd0;
        rows <= 11'd0;
    end
    else begin
        if (age != LONGEST) begin
            age <= age + 12'd1;
        end
        phase <= phase + 12'd1;
        if (rise) begin
            age <= 12'd1;
            phase <= 12'd1;
            if (in_gap) begin
                readings_measured_total_clocks <= period;
                readings_measured_total_lines <= lines;
                rows <= 11'd1;
                lines <= 11'd1;
            end
            else begin
                period <= age;
                if (rows != MOST) begin
                    rows <= rows + 11'd1;
                    lines <= rows + 11'd1;
                end
            end
        end
        else if (phase == period) begin
            phase <= 12'd1;
            if ((lines != MOST) && (period != 12'd0)) begin
                lines <= lines + 11'd1;
            end
        end
    end
end

endmodule

`default_nettype wire
