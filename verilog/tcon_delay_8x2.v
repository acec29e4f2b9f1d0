// tcon_delay_8x2: A shift register. Latency: the second number in its name.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_delay_8x2 (
    input  wire clk,
    input  wire [7:0] source,
    output wire [7:0] delayed
);

reg [15:0] stages;

always @(posedge clk) begin  // shift
    stages <= {stages[7:0], source};
end

assign delayed = stages[15:8];

endmodule

`default_nettype wire
