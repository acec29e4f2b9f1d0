// tcon_dwell: Follows a rising target at once, and a falling one after `dwell_frames` lower targets
// in a row.
//
// The output then falls to the highest of those targets and the count restarts, so no per-frame
// history is stored. `target` must be stable while `busy`. Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_dwell (
    input  wire clk,
    input  wire rst_n,
    input  wire [7:0] regs_dimming_dwell_frames,
    input  wire start,
    input  wire [7:0] target,
    output reg  [7:0] held,
    output reg  done,
    output reg  busy
);

reg choosing;
reg is_off;
reg is_reached;
reg is_over;
reg [7:0] frame;  // the next target's index in the run of lower ones
reg [7:0] highest_before;  // maximum of that run, excluding the target
reg [7:0] highest;  // the same, including the target

always @(posedge clk) begin  // compare
    is_off <= regs_dimming_dwell_frames[7:1] == 7'd0;
    is_reached <= target >= held;
    is_over <= frame >= regs_dimming_dwell_frames;
    highest <= (target > highest_before) ? target : highest_before;
end

// A higher target is taken at once. After a run of lower ones, their maximum is taken.
always @(posedge clk, negedge rst_n) begin  // hold
    if (rst_n == 1'b0) begin
        busy <= 1'b0;
        choosing <= 1'b0;
        done <= 1'b0;
        frame <= 8'd1;
        held <= 8'd0;
        highest_before <= 8'd0;
    end
    else begin
        choosing <= start;
        done <= choosing;
        busy <= start || choosing;
        if (choosing) begin
            if (is_reached || is_over) begin
                held <= is_off ? target : highest;
                highest_before <= 8'd0;
                frame <= 8'd1;
            end
            else begin
                highest_before <= highest;
                frame <= frame + 8'd1;
            end
        end
    end
end

endmodule

`default_nettype wire
