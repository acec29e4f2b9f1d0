// tcon_channel_map: Puts each channel through the level map.
//
// Under another compensation its RAMs are filled with the identity. Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_channel_map (
    input  wire clk,
    input  wire rst_n,
    input  wire [1:0] compensation,
    input  wire levels_enable,
    input  wire [7:0] levels_address,
    input  wire [7:0] levels_data,
    input  wire source_de,
    input  wire source_first,
    input  wire [23:0] source_pixels,
    output wire sink_de,
    output wire sink_first,
    output wire [23:0] sink_pixels
);

localparam [1:0] COMPENSATE_CHANNEL = 2'd3;

reg write_enable;
reg [7:0] write_address;
reg [7:0] write_data;
wire [7:0] red0_read_data;
wire [7:0] green0_read_data;
wire [7:0] blue0_read_data;

always @(posedge clk) begin  // fill
    write_enable <= levels_enable;
    write_address <= levels_address;
    write_data <= (compensation == COMPENSATE_CHANNEL) ? levels_data : levels_address;
end

tcon_ram_256x8 u_red0 (
    .clk(clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_enable(1'd1),
    .read_address(source_pixels[23:16]),
    .read_data(red0_read_data)
);

tcon_delay_8x1 u_red0_register (
    .clk(clk),
    .source(red0_read_data),
    .delayed(sink_pixels[23:16])
);

tcon_ram_256x8 u_green0 (
    .clk(clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_enable(1'd1),
    .read_address(source_pixels[15:8]),
    .read_data(green0_read_data)
);

tcon_delay_8x1 u_green0_register (
    .clk(clk),
    .source(green0_read_data),
    .delayed(sink_pixels[15:8])
);

tcon_ram_256x8 u_blue0 (
    .clk(clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_enable(1'd1),
    .read_address(source_pixels[7:0]),
    .read_data(blue0_read_data)
);

tcon_delay_8x1 u_blue0_register (
    .clk(clk),
    .source(blue0_read_data),
    .delayed(sink_pixels[7:0])
);

tcon_delay_1x2_reset u_de_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(source_de),
    .delayed(sink_de)
);

tcon_delay_1x2_reset u_first_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(source_first),
    .delayed(sink_first)
);

endmodule

`default_nettype wire
