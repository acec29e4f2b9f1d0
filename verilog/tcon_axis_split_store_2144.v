// tcon_axis_split_store_2144: A RAM with an output register, split in two to meet timing on an
// FPGA.
//
// A deep RAM's output multiplexer is too slow before the register, so it is placed after it.
// Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis_split_store_2144 (
    input  wire clk,
    input  wire rst_n,
    input  wire write_enable,
    input  wire [11:0] write_address,
    input  wire [25:0] write_data,
    input  wire reading,
    input  wire [11:0] address,
    input  wire taking,
    output wire [25:0] front
);

wire [25:0] fronts0;
wire [25:0] fronts1;
wire [1:0] writes;
wire [1:0] reads;
reg is_upper;
reg was_upper;

assign writes = {write_enable && write_address[11], write_enable && !write_address[11]};
assign reads = {reading && address[11], reading && !address[11]};
assign front = was_upper ? fronts1 : fronts0;

always @(posedge clk, negedge rst_n) begin  // follow
    if (rst_n == 1'b0) begin
        is_upper <= 1'b0;
        was_upper <= 1'b0;
    end
    else begin
        if (reading) begin
            is_upper <= address[11];
        end
        if (taking) begin
            was_upper <= is_upper;
        end
    end
end

tcon_axis_store_2048 u_part0 (
    .clk(clk),
    .rst_n(rst_n),
    .write_enable(writes[0]),
    .write_address(write_address[10:0]),
    .write_data(write_data),
    .reading(reads[0]),
    .address(address[10:0]),
    .taking(taking),
    .front(fronts0)
);

tcon_axis_store_96 u_part1 (
    .clk(clk),
    .rst_n(rst_n),
    .write_enable(writes[1]),
    .write_address(write_address[6:0]),
    .write_data(write_data),
    .reading(reads[1]),
    .address(address[6:0]),
    .taking(taking),
    .front(fronts1)
);

endmodule

`default_nettype wire
