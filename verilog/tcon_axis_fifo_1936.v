// tcon_axis_fifo_1936: A synchronous FIFO of beats. `tail_valid` pushes one, and must be low when
// `level` is `depth`.
//
// `level` excludes the two beats nearest the head. Latency: 3 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis_fifo_1936 (
    input  wire clk,
    input  wire rst_n,
    input  wire tail_valid,
    input  wire tail_first,  // of a frame
    input  wire tail_last,  // of a line
    input  wire [23:0] tail_pixels,
    output reg  head_valid,
    input  wire head_ready,
    output wire head_first,  // of a frame
    output wire head_last,  // of a line
    output wire [23:0] head_pixels,
    output reg  [10:0] level
);

localparam [10:0] TOP = 11'd1935;

wire write_enable;
reg [10:0] write_address;
wire [25:0] write_data;
reg [10:0] read_address;
wire [25:0] front;
wire advance;
wire reading;
reg fetched;
wire taking;
reg has_stored;

assign advance = head_ready || !head_valid;
assign reading = has_stored && (head_ready || !head_valid || !fetched);
assign taking = fetched && (head_ready || !head_valid);

// Two beats wait beyond the RAM: one in its output register, and one at the head.
always @(posedge clk, negedge rst_n) begin  // count
    if (rst_n == 1'b0) begin
        fetched <= 1'b0;
        has_stored <= 1'b0;
        head_valid <= 1'b0;
        level <= 11'd0;
        read_address <= 11'd0;
        write_address <= 11'd0;
    end
    else begin
        if (tail_valid) begin
            write_address <= (write_address == TOP) ? 11'd0 : (write_address + 11'd1);
        end
        if (reading) begin
            read_address <= (read_address == TOP) ? 11'd0 : (read_address + 11'd1);
        end
        if (tail_valid && !reading) begin
            level <= level + 11'd1;
            has_stored <= 1'b1;
        end
        else if (reading && !tail_valid) begin
            level <= level - 11'd1;
            has_stored <= level != 11'd1;
        end
        fetched <= reading || (fetched && !advance);
        if (advance) begin
            head_valid <= fetched;
        end
    end
end

assign write_enable = tail_valid;
assign write_data = {tail_first, tail_last, tail_pixels};
assign head_first = front[25];
assign head_last = front[24];
assign head_pixels = front[23:0];

tcon_axis_split_store_1936 u_store (
    .clk(clk),
    .rst_n(rst_n),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .reading(reading),
    .address(read_address),
    .taking(taking),
    .front(front)
);

endmodule

`default_nettype wire
