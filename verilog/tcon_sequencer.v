// tcon_sequencer: Runs the vertical-blanking sequence. Each step lasts until no block is `busy`.
//
// The sequence also runs once the tables are loaded, while the input is idle and `wants_pass` is
// high, and whenever a commit is overdue. A frame that was not `stored` counts as corrupt. When
// `deferred`, a new decision is computed after the previous one is applied instead of before.
// Latency: 130 clocks, plus the blocks' time.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_sequencer (
    input  wire clk,
    input  wire rst_n,
    input  wire frames_ended,
    input  wire frames_complete,
    input  wire frames_open,  // from a frame's start until just before `ended`
    input  wire frames_idle,  // no input, and no frame is about to start
    input  wire stored,
    input  wire loading,
    input  wire wants_pass,
    input  wire deferred,
    input  wire busy,
    output reg  steps_stop,  // the input frame has ended
    output reg  steps_commit,  // the output frame has ended too
    output reg  steps_scan,  // read and clear the histograms
    output reg  steps_measure,  // with `scan`, if the frame was complete
    output reg  steps_decide,  // only if the frame was complete
    output reg  steps_gamma,
    output reg  steps_adopt,  // the latest decision takes effect
    output reg  steps_build,  // its look-up tables are filled
    output reg  steps_finish,
    input  wire steps_overdue,  // a level: a commit is overdue, so no step may wait for a bus
    output reg  booting,
    output reg  idle
);

localparam [6:0] DRAIN = 7'd72;  // longer than the longest pixel path, excluding line buffers
localparam [6:0] SETTLE = 7'd3;  // from a step's pulse until its blocks assert busy
localparam [3:0] Step_BOOT = 4'd0;
localparam [3:0] Step_DRAIN = 4'd1;
localparam [3:0] Step_COMMIT = 4'd2;
localparam [3:0] Step_SCAN = 4'd3;
localparam [3:0] Step_DECIDE = 4'd4;
localparam [3:0] Step_GAMMA = 4'd5;
localparam [3:0] Step_ADOPT = 4'd6;
localparam [3:0] Step_BUILD = 4'd7;
localparam [3:0] Step_FINISH = 4'd8;

reg [3:0] state;
reg [6:0] timer;
reg entered;
reg moves_on;
reg was_busy;
reg is_complete;
reg decides_last;
wire [3:0] entering;
wire is_held;
wire is_called;

assign entering = entered ? state : Step_BOOT;  // which has no pulse
assign is_held = was_busy || loading || moves_on || idle;
assign is_called = (frames_idle && wants_pass) || (steps_overdue && !frames_open);

always @(posedge clk, negedge rst_n) begin  // pulse
    if (rst_n == 1'b0) begin
        steps_adopt <= 1'b0;
        steps_build <= 1'b0;
        steps_commit <= 1'b0;
        steps_decide <= 1'b0;
        steps_finish <= 1'b0;
        steps_gamma <= 1'b0;
        steps_measure <= 1'b0;
        steps_scan <= 1'b0;
        steps_stop <= 1'b0;
    end
    else begin
        steps_stop <= entering == Step_DRAIN;
        steps_commit <= entering == Step_COMMIT;
        steps_scan <= entering == Step_SCAN;
        steps_measure <= (entering == Step_SCAN) && is_complete;
        steps_decide <= (entering == Step_DECIDE) && is_complete;
        steps_gamma <= entering == Step_GAMMA;
        steps_adopt <= entering == Step_ADOPT;
        steps_build <= entering == Step_BUILD;
        steps_finish <= entering == Step_FINISH;
    end
end

always @(posedge clk, negedge rst_n) begin  // advance
    if (rst_n == 1'b0) begin
        booting <= 1'b1;
        decides_last <= 1'b0;
        entered <= 1'b0;
        idle <= 1'b0;
        is_complete <= 1'b0;
        moves_on <= 1'b0;
        state <= Step_BOOT;
        timer <= 7'd0;
        was_busy <= 1'b0;
    end
    else begin
        was_busy <= busy;
        entered <= 1'b0;
        moves_on <= (timer == 7'd0) && !is_held;
        if (timer != 7'd0) begin
            timer <= timer - 7'd1;
        end
        if (idle) begin
            if (frames_ended || is_called) begin
                idle <= 1'b0;
                is_complete <= frames_ended && frames_complete;
                state <= Step_DRAIN;
                entered <= 1'b1;
                timer <= DRAIN;
            end
        end
        else if (moves_on) begin
            entered <= 1'b1;
            timer <= SETTLE;
            if (state == Step_BOOT) begin
                state <= Step_COMMIT;
            end
            else if (state == Step_DRAIN) begin
                is_complete <= is_complete && stored;
                state <= Step_COMMIT;
            end
            else if (state == Step_COMMIT) begin
                decides_last <= deferred;
                state <= deferred ? Step_GAMMA : Step_SCAN;
            end
            else if (state == Step_SCAN) begin
                state <= Step_DECIDE;
            end
            else if (state == Step_DECIDE) begin
                state <= decides_last ? Step_FINISH : Step_GAMMA;
            end
            else if (state == Step_GAMMA) begin
                state <= Step_ADOPT;
            end
            else if (state == Step_ADOPT) begin
                state <= Step_BUILD;
            end
            else if (state == Step_BUILD) begin
                state <= decides_last ? Step_SCAN : Step_FINISH;
            end
            else begin
                entered <= 1'b0;
                booting <= 1'b0;
                idle <= 1'b1;
            end
        end
    end
end

endmodule

`default_nettype wire
