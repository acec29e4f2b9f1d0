// tcon_line_pulse: Drives a pulse from position `start` of an allowed line to the next `stop`.
//
// A pulse within one line also ends with the line, so that the next pulse has its own leading
// edge. If the line closes before `start`, a two-clock pulse is sent at once. `misfit` pulses
// after a line that truncated or moved its pulse. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_line_pulse (
    input  wire clk,
    input  wire rst_n,
    input  wire [11:0] line_x,
    input  wire line_ends,
    input  wire line_closes,
    input  wire [11:0] start,
    input  wire [11:0] stop,
    input  wire allowed,
    output reg  level,
    output wire rises,
    output wire misfit
);

wire in_order;
reg within_line;
wire is_cut;
wire starts;
wire stops;
wire missed;
reg was_lost;
reg was_short;
wire is_owed;
reg [1:0] since_owed;

assign in_order = start < stop;
assign is_cut = line_ends && within_line;
assign stops = line_x == stop;
assign is_owed = missed || was_lost;

assign rises = is_owed || (starts && !is_cut);
assign misfit = is_owed || was_short;

always @(posedge clk, negedge rst_n) begin  // switch
    if (rst_n == 1'b0) begin
        level <= 1'b0;
        since_owed <= 2'd0;
        was_lost <= 1'b0;
        was_short <= 1'b0;
        within_line <= 1'b0;
    end
    else begin
        within_line <= in_order;
        was_lost <= line_closes && within_line && starts;
        was_short <= line_closes && within_line && level && !stops;
        // A late pulse that rises at `stop` would otherwise last the whole line.
        since_owed <= {since_owed[0], is_owed && (within_line || stops)};
        if (rises) begin
            level <= 1'b1;
        end
        else if (is_cut || stops || since_owed[1]) begin
            level <= 1'b0;
        end
    end
end

tcon_line_event u_start (
    .clk(clk),
    .rst_n(rst_n),
    .line_x(line_x),
    .line_ends(line_ends),
    .line_closes(line_closes),
    .position(start),
    .allowed(allowed),
    .now(starts),
    .late(missed)
);

endmodule

`default_nettype wire
