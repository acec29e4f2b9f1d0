// tcon_table_loader_light: Fills a table's inactive bank: from ROM after reset, and then from the
// bus.
//
// A commit (`take`) swaps the banks if every entry was written in order from the first, and pulses
// `incomplete` if only some were. Latency: 2 clocks; one clock per entry from the ROM.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_table_loader_light (
    input  wire clk,
    input  wire rst_n,
    input  wire request,
    input  wire [7:0] index,
    input  wire [23:0] data,
    input  wire take,
    input  wire discard,
    output reg  table_write_enable,
    output reg  [8:0] table_write_address,
    output reg  [23:0] table_write_data,
    output reg  table_bank,  // the active bank
    output reg  table_changed,
    output reg  loading,
    output reg  incomplete
);

localparam [7:0] LAST = 8'd255;

reg [7:0] rom_index;
wire [23:0] rom_data;
reg reading;
reg has_read;
wire [7:0] late_index;
wire [23:0] late_data;
reg has_word;
reg [7:0] expected;
reg in_order;
reg is_touched;
reg is_complete;

always @(posedge clk) begin  // fill
    table_write_enable <= has_word || request;
    table_write_address[0] <= !table_bank;
    table_write_address[8:1] <= has_word ? late_index : index;
    table_write_data <= has_word ? late_data : data;
end

always @(posedge clk, negedge rst_n) begin  // boot
    if (rst_n == 1'b0) begin
        has_read <= 1'b0;
        has_word <= 1'b0;
        loading <= 1'b1;
        reading <= 1'b1;
        rom_index <= 8'd0;
    end
    else begin
        if (reading) begin
            rom_index <= rom_index + 8'd1;
            reading <= rom_index != LAST;
        end
        has_read <= reading;
        has_word <= has_read;
        loading <= reading;
    end
end

// The banks swap only if every entry was written, in order from the first.
always @(posedge clk, negedge rst_n) begin  // track
    if (rst_n == 1'b0) begin
        expected <= 8'd0;
        in_order <= 1'b0;
        incomplete <= 1'b0;
        is_complete <= 1'b1;
        is_touched <= 1'b0;
        table_bank <= 1'b0;
        table_changed <= 1'b0;
    end
    else begin
        table_changed <= 1'b0;
        incomplete <= 1'b0;
        if (request) begin
            expected <= index + 8'd1;
            in_order <= (index == 8'd0) || (in_order && (index == expected));
            is_complete <= in_order && (index == expected) && (index == LAST);
            is_touched <= 1'b1;
        end
        else if (discard || (take && is_complete)) begin
            table_bank <= table_bank == discard;
            table_changed <= !discard;
            in_order <= 1'b0;
            is_complete <= 1'b0;
            is_touched <= 1'b0;
        end
        else if (take) begin
            incomplete <= is_touched;
        end
    end
end

tcon_rom_light u_rom (
    .clk(clk),
    .enable(reading),
    .address(rom_index),
    .data(rom_data)
);

tcon_delay_8x2 u_index_delay (
    .clk(clk),
    .source(rom_index),
    .delayed(late_index)
);

tcon_delay_24x1 u_rom_register (
    .clk(clk),
    .source(rom_data),
    .delayed(late_data)
);

endmodule

`default_nettype wire
