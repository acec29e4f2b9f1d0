// tcon_ram_96x26: A RAM with one write port and one read port. A macro may replace it.
//
// `read_data` holds while `read_enable` is low. No block uses a word that it reads while that
// word is being written, or before it has been written. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_ram_96x26 (
    input  wire clk,
    input  wire write_enable,
    input  wire [6:0] write_address,
    input  wire [25:0] write_data,
    input  wire read_enable,
    input  wire [6:0] read_address,
    output reg  [25:0] read_data
);

(* no_rw_check *) reg [25:0] words [0:95];

always @(posedge clk) begin  // access
    if (write_enable) begin
        words[write_address] <= write_data;
    end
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
