// tcon_light_table: Q(d), the panel's light at each grey level, for the level map's two readers and
// the knee.
//
// The knee shares a RAM with `input_light`, and reads it while the map is not `walking`. Latency:
// 1 clock for the readers, 3 for the knee.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_light_table (
    input  wire clk,
    input  wire write_enable,
    input  wire [8:0] write_address,
    input  wire [23:0] write_data,
    input  wire bank,
    input  wire walking,
    input  wire output_light_enable,
    input  wire [7:0] output_light_address,
    output wire [23:0] output_light_data,
    input  wire input_light_enable,
    input  wire [7:0] input_light_address,
    output wire [23:0] input_light_data,
    input  wire [7:0] knee,
    output wire [23:0] knee_light
);

wire [7:0] held_knee;
wire enable;
wire [8:0] shared_address;
wire [8:0] output_address;

assign enable = input_light_enable || !walking;
assign shared_address = walking ? {input_light_address, bank} : {held_knee, bank};

assign output_address = {output_light_address, bank};

tcon_delay_8x1 u_knee_register (
    .clk(clk),
    .source(knee),
    .delayed(held_knee)
);

tcon_ram_512x24 u_input_side (
    .clk(clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_enable(enable),
    .read_address(shared_address),
    .read_data(input_light_data)
);

tcon_delay_24x1 u_light_register (
    .clk(clk),
    .source(input_light_data),
    .delayed(knee_light)
);

tcon_ram_512x24 u_output_side (
    .clk(clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_enable(output_light_enable),
    .read_address(output_address),
    .read_data(output_light_data)
);

endmodule

`default_nettype wire
