// tcon_events: Pulses the bits of `events`. `de` and `first` are the panel's. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_events (
    input  wire clk,
    input  wire rst_n,
    input  wire [10:0] regs_size_lines,
    input  wire pending,
    input  wire lost,
    input  wire de,
    input  wire first,
    output reg  faults_events_commit_done,
    output reg  faults_events_vblank,
    output reg  faults_events_video_back
);

reg was_pending;
reg was_lost;
reg was_de;
reg [10:0] lines_left;

always @(posedge clk, negedge rst_n) begin  // watch
    if (rst_n == 1'b0) begin
        faults_events_commit_done <= 1'b0;
        faults_events_vblank <= 1'b0;
        faults_events_video_back <= 1'b0;
        lines_left <= 11'd0;
        was_de <= 1'b0;
        was_lost <= 1'b0;
        was_pending <= 1'b0;
    end
    else begin
        was_pending <= pending;
        was_lost <= lost;
        was_de <= de;
        faults_events_commit_done <= was_pending && !pending;
        faults_events_video_back <= was_lost && !lost;
        faults_events_vblank <= was_de && !de && (lines_left == 11'd1);
        if (first) begin
            lines_left <= regs_size_lines;
        end
        else if (was_de && !de) begin
            lines_left <= lines_left - 11'd1;
        end
    end
end

endmodule

`default_nettype wire
