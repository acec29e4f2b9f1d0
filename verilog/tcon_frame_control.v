// tcon_frame_control: Alternates between accepting frames and running the vertical-blanking
// sequence.
//
// No input can block a commit indefinitely. Latency: the framer's.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_frame_control (
    input  wire clk,
    input  wire rst_n,
    input  wire [2:0] regs_source_pattern,
    input  wire [11:0] regs_size_active,
    input  wire [10:0] regs_size_lines,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
    input  wire [21:0] regs_shadow_frame_clocks,
    input  wire raw_de,
    input  wire raw_hs,
    input  wire raw_vs,
    input  wire raw_locked,
    input  wire raw_hold,
    input  wire [23:0] raw_pixels,
    input  wire work_pending,
    input  wire work_stored,
    input  wire work_loading,
    output wire work_booting,
    input  wire work_wanted,
    input  wire work_deferred,
    input  wire work_busy,
    output wire sink_de,
    output wire sink_first,
    output wire [23:0] sink_pixels,
    output wire can_start,
    output wire frames_ended,
    output wire frames_complete,
    output wire frames_open,  // from a frame's start until just before `ended`
    output wire frames_idle,  // no input, and no frame is about to start
    output wire steps_stop,  // the input frame has ended
    output wire steps_commit,  // the output frame has ended too
    output wire steps_scan,  // read and clear the histograms
    output wire steps_measure,  // with `scan`, if the frame was complete
    output wire steps_decide,  // only if the frame was complete
    output wire steps_gamma,
    output wire steps_adopt,  // the latest decision takes effect
    output wire steps_build,  // its look-up tables are filled
    output wire steps_finish,
    output wire steps_overdue,  // a level: a commit is overdue, so no step may wait for a bus
    output wire readings_status_stopped,
    output wire readings_status_hsync_level,
    output wire readings_status_vsync_level,
    output wire [11:0] readings_measured_active,
    output wire [10:0] readings_measured_lines,
    output wire [11:0] readings_measured_total_clocks,
    output wire [10:0] readings_measured_total_lines,
    output wire faults_errors_line,
    output wire faults_errors_height,
    output wire faults_errors_lock,
    output wire faults_errors_late
);

wire idle;

tcon_commit_deadline u_commit_deadline (
    .clk(clk),
    .rst_n(rst_n),
    .regs_shadow_frame_clocks(regs_shadow_frame_clocks),
    .pending(work_pending),
    .hold(raw_hold),
    .de(sink_de),
    .overdue(steps_overdue)
);

tcon_framer u_framer (
    .clk(clk),
    .rst_n(rst_n),
    .regs_source_pattern(regs_source_pattern),
    .regs_size_active(regs_size_active),
    .regs_size_lines(regs_size_lines),
    .regs_total_last_clock(regs_total_last_clock),
    .regs_total_last_line(regs_total_last_line),
    .raw_de(raw_de),
    .raw_hs(raw_hs),
    .raw_vs(raw_vs),
    .raw_locked(raw_locked),
    .raw_hold(raw_hold),
    .raw_pixels(raw_pixels),
    .work_done(idle),
    .overdue(steps_overdue),
    .sink_de(sink_de),
    .sink_first(sink_first),
    .sink_pixels(sink_pixels),
    .can_start(can_start),
    .events_ended(frames_ended),
    .events_complete(frames_complete),
    .events_open(frames_open),
    .events_idle(frames_idle),
    .readings_status_stopped(readings_status_stopped),
    .readings_status_hsync_level(readings_status_hsync_level),
    .readings_status_vsync_level(readings_status_vsync_level),
    .readings_measured_active(readings_measured_active),
    .readings_measured_lines(readings_measured_lines),
    .readings_measured_total_clocks(readings_measured_total_clocks),
    .readings_measured_total_lines(readings_measured_total_lines),
    .faults_errors_line(faults_errors_line),
    .faults_errors_height(faults_errors_height),
    .faults_errors_lock(faults_errors_lock),
    .faults_errors_late(faults_errors_late)
);

tcon_sequencer u_sequencer (
    .clk(clk),
    .rst_n(rst_n),
    .frames_ended(frames_ended),
    .frames_complete(frames_complete),
    .frames_open(frames_open),
    .frames_idle(frames_idle),
    .stored(work_stored),
    .loading(work_loading),
    .wants_pass(work_wanted),
    .deferred(work_deferred),
    .busy(work_busy),
    .steps_stop(steps_stop),
    .steps_commit(steps_commit),
    .steps_scan(steps_scan),
    .steps_measure(steps_measure),
    .steps_decide(steps_decide),
    .steps_gamma(steps_gamma),
    .steps_adopt(steps_adopt),
    .steps_build(steps_build),
    .steps_finish(steps_finish),
    .steps_overdue(steps_overdue),
    .booting(work_booting),
    .idle(idle)
);

endmodule

`default_nettype wire
