// tcon_axis_output: Buffers the core's output, which cannot stall within a line, as an AXI4-Stream.
//
// `has_room` means that another line may enter the core: the FIFO has room for it and for all data
// in flight. Only a test pattern ignores it; if a pattern line does not fit, the rest of that
// frame is dropped. Latency: 4 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis_output (
    input  wire clk,
    input  wire rst_n,
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
    output wire stream_valid,
    input  wire stream_ready,
    output wire stream_first,
    output wire stream_last,
    output wire [23:0] stream_pixels,
    output reg  has_room
);

localparam [11:0] IN_FLIGHT = 12'd112;  // beats between the pacer's decision and `level`
localparam [11:0] LINE_FITS = 12'd224;

wire tail_valid;
reg tail_first;
wire tail_last;
reg [23:0] tail_pixels;
wire [11:0] level;
reg fits;
reg skipping;
reg was_de;

assign tail_valid = was_de && !skipping;
assign tail_last = !source_de;

always @(posedge clk) begin  // carry
    tail_first <= source_first;
    tail_pixels <= source_pixels;
end

// A line that does not fit is dropped, and so is the rest of its frame.
always @(posedge clk, negedge rst_n) begin  // admit
    if (rst_n == 1'b0) begin
        fits <= 1'b0;
        has_room <= 1'b0;
        skipping <= 1'b0;
        was_de <= 1'b0;
    end
    else begin
        was_de <= source_de;
        has_room <= level <= IN_FLIGHT;
        fits <= level <= LINE_FITS;
        if (source_de && !was_de) begin
            skipping <= !fits || (skipping && !source_first);
        end
    end
end

tcon_axis_fifo_2144 u_axis_fifo (
    .clk(clk),
    .rst_n(rst_n),
    .tail_valid(tail_valid),
    .tail_first(tail_first),
    .tail_last(tail_last),
    .tail_pixels(tail_pixels),
    .head_valid(stream_valid),
    .head_ready(stream_ready),
    .head_first(stream_first),
    .head_last(stream_last),
    .head_pixels(stream_pixels),
    .level(level)
);

endmodule

`default_nettype wire
