// tcon_delay_1x5_reset: A shift register. Latency: the second number in its name.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_delay_1x5_reset (
    input  wire clk,
    input  wire rst_n,
    input  wire source,
    output wire delayed
);

reg [4:0] stages;

always @(posedge clk, negedge rst_n) begin  // shift
    if (rst_n == 1'b0) begin
        stages <= 5'd0;
    end
    else begin
        stages <= {stages[3:0], source};
    end
end

assign delayed = stages[4];

endmodule

`default_nettype wire
