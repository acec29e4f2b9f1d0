// tcon_framer: Detects frames from DE alone, and forces every line to the configured width.
//
// A frame ends after two line times without DE. A frame that starts before `work_done` is dropped.
// A frame is truncated when DE stays high for a frame time beyond the line counter's range, or
// when a commit is `overdue`. For any input, `sink` obeys the video stream protocol. Latency: 2
// clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_framer (
    input  wire clk,
    input  wire rst_n,
    input  wire [2:0] regs_source_pattern,
    input  wire [11:0] regs_size_active,
    input  wire [10:0] regs_size_lines,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
    input  wire raw_de,
    input  wire raw_hs,
    input  wire raw_vs,
    input  wire raw_locked,
    input  wire raw_hold,
    input  wire [23:0] raw_pixels,
    input  wire work_done,
    input  wire overdue,
    output reg  sink_de,
    output reg  sink_first,
    output reg  [23:0] sink_pixels,
    output reg  can_start,
    output reg  events_ended,
    output reg  events_complete,
    output wire events_open,  // from a frame's start until just before `ended`
    output reg  events_idle,  // no input, and no frame is about to start
    output wire readings_status_stopped,
    output reg  readings_status_hsync_level,
    output reg  readings_status_vsync_level,
    output reg  [11:0] readings_measured_active,
    output reg  [10:0] readings_measured_lines,
    output wire [11:0] readings_measured_total_clocks,
    output wire [10:0] readings_measured_total_lines,
    output reg  faults_errors_line,
    output reg  faults_errors_height,
    output reg  faults_errors_lock,
    output reg  faults_errors_late
);

localparam [11:0] LONGEST_RUN = 12'd4095;
localparam [10:0] MOST_LINES = 11'd2047;

reg de;
reg rise;
reg locked;
reg hs;
reg vs;
reg [23:0] pixels;
reg [11:0] gap_clocks;
reg [10:0] gap_lines;
reg line_passed;
reg in_gap;
reg in_frame;
reg stopped;
reg overflowed;
reg [10:0] lines;
reg has_all_lines;
reg is_stuck;
reg [11:0] run;
reg was_de;
reg [11:0] left;
reg [2:0] recent;
wire is_video;
wire is_expected;
wire is_free;
wire is_wrong_width;
wire frame_starts;
wire line_starts;
wire frame_ends;
wire has_stopped;
wire is_cut;
wire restarts;

assign is_video = raw_de && raw_locked;
assign is_expected = raw_hold || (in_gap && (raw_de || de));
assign is_free = work_done && (regs_source_pattern == 3'd0) && !(in_frame || events_ended);
assign is_wrong_width = was_de && !de && (run != regs_size_active);
assign frame_starts = rise && in_gap;
assign line_starts = rise && in_frame;
assign is_cut = is_stuck || (overdue && !sink_de);
assign restarts = rise || (de && !(raw_de && raw_locked && (run == LONGEST_RUN)));
assign has_stopped = overflowed || (line_passed && (gap_lines >= regs_total_last_line));

assign frame_ends = in_frame && (in_gap || overflowed || is_cut);

always @(posedge clk) begin  // carry
    pixels <= raw_pixels;
    hs <= raw_hs;
    vs <= raw_vs;
    if (de) begin
        sink_pixels <= pixels;
    end
    else begin
        sink_pixels <= 24'd0;
    end
end

always @(posedge clk, negedge rst_n) begin  // watch
    if (rst_n == 1'b0) begin
        can_start <= 1'b0;
        de <= 1'b0;
        events_idle <= 1'b0;
        faults_errors_lock <= 1'b0;
        is_stuck <= 1'b0;
        locked <= 1'b0;
        rise <= 1'b0;
        run <= 12'd0;
        was_de <= 1'b0;
    end
    else begin
        de <= is_video;
        rise <= is_video && !de;
        was_de <= de;
        locked <= raw_locked;
        faults_errors_lock <= locked && !raw_locked;
        // Falls a clock before a frame can be accepted, so the sequencer never starts during one.
        events_idle <= stopped && !is_expected;
        can_start <= in_gap && is_free && !de && !overdue;
        is_stuck <= de && has_stopped && !(rise || overflowed);
        if (rise) begin
            run <= 12'd1;
        end
        else if (de && (run != LONGEST_RUN)) begin
            run <= run + 12'd1;
        end
    end
end

// Frames are delimited by DE alone: a gap is two line times without DE.
always @(posedge clk, negedge rst_n) begin  // time_gap
    if (rst_n == 1'b0) begin
        gap_clocks <= 12'd0;
        gap_lines <= 11'd0;
        in_gap <= 1'b0;
        line_passed <= 1'b0;
        stopped <= 1'b1;
    end
    else begin
        line_passed <= 1'b0;
        if (restarts || raw_hold) begin
            gap_clocks <= 12'd0;
            gap_lines <= 11'd0;
        end
        else begin
            gap_clocks <= gap_clocks + 12'd1;
            if (gap_clocks >= regs_total_last_clock) begin
                gap_clocks <= 12'd0;
                line_passed <= 1'b1;
            end
            if (line_passed) begin
                gap_lines <= gap_lines + 11'd1;
            end
        end
        if (de) begin
            in_gap <= 1'b0;
        end
        else if (line_passed && gap_lines[0]) begin
            in_gap <= 1'b1;
        end
        if (frame_starts) begin
            stopped <= 1'b0;
        end
        else if (has_stopped) begin
            stopped <= 1'b1;
        end
    end
end

// Each output line has the configured width, whatever its input width.
always @(posedge clk, negedge rst_n) begin  // follow_frame
    if (rst_n == 1'b0) begin
        events_complete <= 1'b0;
        events_ended <= 1'b0;
        faults_errors_height <= 1'b0;
        faults_errors_late <= 1'b0;
        faults_errors_line <= 1'b0;
        has_all_lines <= 1'b0;
        in_frame <= 1'b0;
        left <= 12'd0;
        lines <= 11'd0;
        overflowed <= 1'b0;
        readings_measured_active <= 12'd0;
        readings_measured_lines <= 11'd0;
        readings_status_hsync_level <= 1'b0;
        readings_status_vsync_level <= 1'b0;
        recent <= 3'd0;
        sink_de <= 1'b0;
        sink_first <= 1'b0;
    end
    else begin
        sink_first <= 1'b0;
        events_ended <= 1'b0;
        faults_errors_late <= 1'b0;
        faults_errors_height <= 1'b0;
        faults_errors_line <= in_frame && (is_wrong_width || is_stuck);
        has_all_lines <= lines >= regs_size_lines;
        // With a wrong timing in the registers a gap may never come, but a commit must still
        // complete.
        overflowed <= in_frame && (lines == MOST_LINES);
        recent <= {recent[1:0], sink_de};
        if (faults_errors_line || faults_errors_lock) begin
            events_complete <= events_complete && !in_frame;
        end
        if (sink_de) begin
            left <= left - 12'd1;
            sink_de <= left != 12'd1;
        end
        else begin
            left <= regs_size_active;
        end
        if (frame_ends) begin
            in_frame <= 1'b0;
            events_ended <= 1'b1;
            readings_measured_active <= run;
            readings_measured_lines <= lines;
            if ((lines != regs_size_lines) || is_cut) begin
                faults_errors_height <= 1'b1;
                events_complete <= 1'b0;
            end
            faults_errors_late <= frame_starts;
        end
        else if (frame_starts) begin
            if (work_done && !(events_ended || overdue)) begin
                in_frame <= 1'b1;
                events_complete <= 1'b1;
                lines <= 11'd1;
                sink_de <= 1'b1;
                sink_first <= 1'b1;
                readings_status_hsync_level <= hs;
                readings_status_vsync_level <= vs;
            end
            else begin
                faults_errors_late <= 1'b1;
            end
        end
        else if (line_starts) begin
            lines <= lines + 11'd1;
            if (sink_de || (recent != 3'd0)) begin
                faults_errors_line <= 1'b1;
            end
            else if (!has_all_lines) begin
                sink_de <= 1'b1;
            end
        end
    end
end

assign readings_status_stopped = stopped;
assign events_open = in_frame;

tcon_totals u_totals (
    .clk(clk),
    .rst_n(rst_n),
    .rise(rise),
    .in_gap(in_gap),
    .readings_measured_total_clocks(readings_measured_total_clocks),
    .readings_measured_total_lines(readings_measured_total_lines)
);

endmodule

`default_nettype wire
