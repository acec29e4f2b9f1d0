// tcon_cdc_fifo_8x35: An asynchronous FIFO with Gray-coded pointers.
//
// Do not write when full or read when empty; each side's status is conservative. Reset both sides
// together. `read_data` follows `read_enable` by a clock, and then holds.
//
// Latency: a word shows in `read_empty` after 2 read clocks, and in `read_passed` after 3.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_cdc_fifo_8x35 (
    input  wire write_clk,
    input  wire write_rst_n,
    input  wire read_clk,
    input  wire read_rst_n,
    input  wire write_enable,
    input  wire [34:0] write_data,
    output wire write_full,
    input  wire read_enable,
    output wire [34:0] read_data,
    output wire read_empty
);

localparam LAP = 12;  // in Gray code, one wrap ahead differs in the top two bits

wire [2:0] write_address;
wire [2:0] read_address;
wire [3:0] write_gray;
wire [3:0] read_gray;
wire [3:0] read_seen;
wire [3:0] write_seen;

assign write_full = (write_gray ^ read_seen) == LAP;

assign read_empty = read_gray == write_seen;

tcon_gray_pointer_4_async u_write_pointer (
    .clk(write_clk),
    .rst_n(write_rst_n),
    .step(write_enable),
    .address(write_address),
    .gray(write_gray)
);

tcon_gray_pointer_4_async u_read_pointer (
    .clk(read_clk),
    .rst_n(read_rst_n),
    .step(read_enable),
    .address(read_address),
    .gray(read_gray)
);

tcon_cdc_ram_8x35 u_cdc_ram (
    .write_clk(write_clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_clk(read_clk),
    .read_enable(read_enable),
    .read_address(read_address),
    .read_data(read_data)
);

tcon_cdc_sync_4_async u_read_sync (
    .clk(write_clk),
    .rst_n(write_rst_n),
    .source(read_gray),
    .synced(read_seen)
);

tcon_cdc_sync_4_async u_write_sync (
    .clk(read_clk),
    .rst_n(read_rst_n),
    .source(write_gray),
    .synced(write_seen)
);

endmodule

`default_nettype wire
