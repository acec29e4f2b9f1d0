// tcon_delay_24x5: A shift register. Latency: the second number in its name.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_delay_24x5 (
    input  wire clk,
    input  wire [23:0] source,
    output wire [23:0] delayed
);

reg [119:0] stages;

always @(posedge clk) begin  // shift
    stages <= {stages[95:0], source};
end

assign delayed = stages[119:96];

endmodule

`default_nettype wire
