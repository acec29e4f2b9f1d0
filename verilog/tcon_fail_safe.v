// tcon_fail_safe: Passes frames to the panel, and substitutes black frames while the video is
// `lost`.
//
// Video is lost `fail_safe_lost_after` frame times after the last complete frame. A frame in
// progress then gets one more frame time, unless the frames before it were corrupt. A frame is
// passed entirely or not at all: it is blocked if it starts during a black frame, or while corrupt
// frames keep arriving. `shown` pulses for each complete frame passed, and `began` when black
// frames start.
//
// `blank` blocks every new frame, and black frames follow after one to two frame times. They do
// not count as lost video, and do not depend on `fail_safe_enable`.
//
// Latency: none.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_fail_safe (
    input  wire clk,
    input  wire rst_n,
    input  wire [11:0] regs_size_active,
    input  wire [10:0] regs_size_lines,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
    input  wire regs_fail_safe_enable,
    input  wire [7:0] regs_fail_safe_lost_after,
    input  wire frames_ended,
    input  wire frames_complete,
    input  wire frames_stored,
    input  wire cannot_scan,
    input  wire blank,
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
    output wire sink_de,
    output wire sink_first,
    output wire [23:0] sink_pixels,
    output wire is_black,
    output reg  shown,
    output reg  lost,
    output reg  began
);

wire black_de;
wire black_first;
wire lap_ends;
wire scanning;
wire restart;
reg [7:0] laps;
reg is_due;
reg was_fed;
reg under_way;
reg has_had_grace;
reg passing;
reg shows_black;
reg has_scanned;
reg [1:0] recent_corrupt;  // a corrupt frame within the last two frame times
wire is_fed;
wire gets_grace;
wire gives_up;
wire wanted;
wire may_pass;
wire passes;
reg was_blank;  // at the last lap's end, so a frame in progress has had its time

assign is_fed = frames_ended && frames_complete &&
        (under_way || (frames_stored && (lost || !has_scanned)));
assign gets_grace = (under_way || source_first) && (recent_corrupt == 2'd0) && !has_had_grace;
assign may_pass = !(blank || scanning ||
        (shows_black && (recent_corrupt != 2'd0) && regs_fail_safe_enable));
assign restart = was_fed && !(scanning || blank);

assign gives_up = is_due && !(gets_grace || is_fed || was_fed);
assign passes = source_first ? may_pass : passing;

assign wanted = (was_blank || (gives_up && regs_fail_safe_enable)) && !cannot_scan;
assign sink_de = (source_de && passes) || black_de;
assign sink_first = (source_first && may_pass) || black_first;

always @(posedge clk, negedge rst_n) begin  // watch
    if (rst_n == 1'b0) begin
        began <= 1'b0;
        has_had_grace <= 1'b0;
        has_scanned <= 1'b0;
        is_due <= 1'b0;
        laps <= 8'd1;
        lost <= 1'b0;
        recent_corrupt <= 2'd0;
        shown <= 1'b0;
        under_way <= 1'b0;
        was_blank <= 1'b0;
        was_fed <= 1'b0;
    end
    else begin
        is_due <= laps >= regs_fail_safe_lost_after;
        // A frame that is only stored ends a loss, but must not put off a picture's refresh.
        has_scanned <= has_scanned || under_way;
        was_fed <= is_fed || (was_fed && scanning);
        under_way <= source_first || (under_way && !frames_ended);
        shown <= is_fed && under_way && passing;
        began <= black_first && !(shows_black || blank);
        was_blank <= blank && (was_blank || lap_ends);
        if (lap_ends) begin
            recent_corrupt <= {1'd0, recent_corrupt[1:1]};
            if (is_due && gets_grace) begin
                has_had_grace <= 1'b1;
            end
            if (gives_up) begin
                lost <= 1'b1;
            end
            if (!is_due) begin
                laps <= laps + 8'd1;
            end
        end
        if (frames_ended) begin
            recent_corrupt <= frames_complete ? 2'd0 : 2'd3;
            has_had_grace <= 1'b0;
        end
        if (is_fed || was_fed) begin
            laps <= 8'd1;
            lost <= 1'b0;
        end
    end
end

always @(posedge clk, negedge rst_n) begin  // switch
    if (rst_n == 1'b0) begin
        passing <= 1'b0;
        shows_black <= 1'b0;
    end
    else begin
        // A line in progress is finished during the lead-in line of a black frame.
        passing <= passes && (source_de || !scanning);
        if (black_first) begin
            shows_black <= 1'b1;
        end
        else if (source_first && may_pass) begin
            shows_black <= 1'b0;
        end
    end
end

assign sink_pixels = source_pixels;
assign is_black = black_de;

tcon_black_frames u_black_frames (
    .clk(clk),
    .rst_n(rst_n),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .restart(restart),
    .wanted(wanted),
    .lap_ends(lap_ends),
    .scanning(scanning),
    .black_de(black_de),
    .black_first(black_first)
);

endmodule

`default_nettype wire
