// tcon_axis_store_1024: A RAM with an output register. Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_axis_store_1024 (
    input  wire clk,
    input  wire rst_n,
    input  wire write_enable,
    input  wire [9:0] write_address,
    input  wire [25:0] write_data,
    input  wire reading,
    input  wire [9:0] address,
    input  wire taking,
    output reg  [25:0] front
);

wire [25:0] word;

always @(posedge clk, negedge rst_n) begin  // take
    if (rst_n == 1'b0) begin
        front <= 26'd0;
    end
    else begin
        if (taking) begin
            front <= word;
        end
    end
end

tcon_ram_1024x26 u_ram (
    .clk(clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_enable(reading),
    .read_address(address),
    .read_data(word)
);

endmodule

`default_nettype wire
