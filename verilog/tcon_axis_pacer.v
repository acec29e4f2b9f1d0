// tcon_axis_pacer: Feeds lines to the core at the configured timing, or later if either stream is
// not ready.
//
// A beat marked `first` ends the previous line and frame. Beats outside a frame are dropped, and
// `video_locked` falls. Before a frame, `video_hold` keeps the core from starting another
// vertical-blanking sequence.
//
// Latency: 2 clocks from `has_line`.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis_pacer (
    input  wire clk,
    input  wire rst_n,
    input  wire head_valid,
    output wire head_ready,
    input  wire head_first,  // of a frame
    input  wire head_last,  // of a line
    input  wire [23:0] head_pixels,
    input  wire has_line,
    input  wire has_room,
    output reg  video_de,
    output reg  [23:0] video_pixels,
    output reg  video_locked,
    output wire video_hold,
    input  wire video_ready,
    input  wire [10:0] video_lines,
    input  wire [11:0] video_last_clock,
    input  wire [10:0] video_last_line
);

localparam [2:0] NOTICE = 3'd7;

// Both count from one, as a line starts.
reg [11:0] x;
reg [10:0] y;

reg due;
reg may_start;
wire starting;
reg in_picture;
reg in_blanking;
reg sending;
reg is_fresh;
reg ran_dry;
reg was_sending;
reg was_ready;
reg is_free;
reg claiming;
reg claimed;
reg [2:0] waited;

assign starting = due && may_start && !sending;
assign head_ready = is_fresh || ((sending || is_free) && !head_first);
assign video_hold = in_picture || sending || claiming;

always @(posedge clk, negedge rst_n) begin  // claim
    if (rst_n == 1'b0) begin
        claimed <= 1'b0;
        claiming <= 1'b0;
        is_free <= 1'b0;
        video_locked <= 1'b0;
        waited <= 3'd0;
        was_ready <= 1'b0;
    end
    else begin
        // An idle core that retries a gamma write is ready for only one clock, unless it is held.
        was_ready <= video_ready;
        is_free <= !sending && (is_free || (video_ready && !was_ready));
        claiming <= is_free && has_line && head_first && has_room;
        claimed <= claiming && (waited == NOTICE);
        if (!(claiming && video_ready)) begin
            waited <= 3'd0;
        end
        else if (waited != NOTICE) begin
            waited <= waited + 3'd1;
        end
        if (claiming) begin
            video_locked <= 1'b1;
        end
        else if (is_free && head_valid && !head_first) begin
            video_locked <= 1'b0;
        end
    end
end

always @(posedge clk, negedge rst_n) begin  // scan
    if (rst_n == 1'b0) begin
        due <= 1'b1;
        in_blanking <= 1'b0;
        in_picture <= 1'b0;
        may_start <= 1'b0;
        was_sending <= 1'b0;
        x <= 12'd0;
        y <= 11'd0;
    end
    else begin
        was_sending <= sending;
        if (in_picture) begin
            may_start <= has_line && has_room && !head_first && !sending && !was_sending;
        end
        else begin
            may_start <= in_blanking || (claimed && video_ready);
        end
        if (starting) begin
            x <= 12'd1;
            y <= y + 11'd1;
            due <= 1'b0;
            if (!in_picture && !in_blanking) begin
                y <= 11'd1;
                in_picture <= 1'b1;
            end
        end
        else if (!due) begin
            x <= x + 12'd1;
            due <= x >= video_last_clock;
            if ((x == 12'd1) && (y > video_last_line)) begin
                in_blanking <= 1'b0;
            end
        end
        if (in_picture && !sending && ((y == video_lines) || (head_valid && head_first))) begin
            in_picture <= 1'b0;
            in_blanking <= 1'b1;
        end
    end
end

always @(posedge clk, negedge rst_n) begin  // send
    if (rst_n == 1'b0) begin
        is_fresh <= 1'b0;
        ran_dry <= 1'b0;
        sending <= 1'b0;
        video_de <= 1'b0;
    end
    else begin
        is_fresh <= starting && !in_blanking;
        video_de <= sending && head_valid && head_ready && !ran_dry;
        ran_dry <= sending && (ran_dry || !head_valid);
        if (starting) begin
            sending <= !in_blanking;
        end
        else if (head_valid && (head_last || !head_ready)) begin
            sending <= 1'b0;
        end
    end
end

always @(posedge clk) begin  // carry
    video_pixels <= head_pixels;
end

endmodule

`default_nettype wire
