// tcon_cdc_ram_8x35: A RAM with a write port and a read port on different clocks. A macro may
// replace it.
//
// `read_data` holds while `read_enable` is low. No word is read as it is written.
// Latency: 1 read clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_cdc_ram_8x35 (
    input  wire write_clk,
    input  wire write_enable,
    input  wire [2:0] write_address,
    input  wire [34:0] write_data,
    input  wire read_clk,
    input  wire read_enable,
    input  wire [2:0] read_address,
    output reg  [34:0] read_data
);

(* no_rw_check *) reg [34:0] words [0:7];

always @(posedge write_clk) begin  // store
    if (write_enable) begin
        words[write_address] <= write_data;
    end
end

always @(posedge read_clk) begin  // fetch
    if (read_enable) begin
        read_data <= words[read_address];
`ifdef TCON_COLLISION_MASK
        // For simulation: a word read as it is written comes back spoiled, as it may from a macro.
        // verilator coverage_off
        if (write_enable)
            if (write_address == read_address)
                read_data <= words[read_address] ^ (`TCON_COLLISION_MASK);
        // verilator coverage_on
`endif
    end
end

endmodule

`default_nettype wire
