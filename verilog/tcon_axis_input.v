// tcon_axis_input: Buffers the input stream into lines, because the core cannot stall within a
// line.
//
// `has_line` means that a beat can be read on every clock until the line ends or exceeds the
// maximum length. It lags the head by a clock. Latency: 3 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis_input (
    input  wire clk,
    input  wire rst_n,
    input  wire stream_valid,
    output reg  stream_ready,
    input  wire stream_first,
    input  wire stream_last,
    input  wire [23:0] stream_pixels,
    output wire head_valid,
    input  wire head_ready,
    output wire head_first,  // of a frame
    output wire head_last,  // of a line
    output wire [23:0] head_pixels,
    output reg  has_line
);

localparam [10:0] ACTIVE = 11'd1920;
localparam [10:0] NEARLY_FULL = 11'd1935;

wire tail_valid;
wire [10:0] level;
reg [10:0] ends;
wire end_enters;
wire end_leaves;

assign tail_valid = stream_valid && stream_ready;
assign end_enters = stream_valid && stream_ready && stream_last;
assign end_leaves = head_valid && head_ready && head_last;

always @(posedge clk, negedge rst_n) begin  // count
    if (rst_n == 1'b0) begin
        ends <= 11'd0;
        has_line <= 1'b0;
        stream_ready <= 1'b0;
    end
    else begin
        stream_ready <= level < NEARLY_FULL;
        has_line <= head_valid && ((ends != 11'd0) || (level > ACTIVE));
        if (end_enters && !end_leaves) begin
            ends <= ends + 11'd1;
        end
        else if (end_leaves && !end_enters) begin
            ends <= ends - 11'd1;
        end
    end
end

tcon_axis_fifo_1936 u_axis_fifo (
    .clk(clk),
    .rst_n(rst_n),
    .tail_valid(tail_valid),
    .tail_first(stream_first),
    .tail_last(stream_last),
    .tail_pixels(stream_pixels),
    .head_valid(head_valid),
    .head_ready(head_ready),
    .head_first(head_first),
    .head_last(head_last),
    .head_pixels(head_pixels),
    .level(level)
);

endmodule

`default_nettype wire
