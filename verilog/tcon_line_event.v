// tcon_line_event: Pulses `now` at a given position in each allowed line.
//
// If the line closes before that position, `late` pulses on the next clock instead. Latency: none.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_line_event (
    input  wire clk,
    input  wire rst_n,
    input  wire [11:0] line_x,
    input  wire line_ends,
    input  wire line_closes,
    input  wire [11:0] position,
    input  wire allowed,
    output wire now,
    output reg  late
);

reg has_come;

assign now = allowed && (line_x == position);

always @(posedge clk, negedge rst_n) begin  // remember
    if (rst_n == 1'b0) begin
        has_come <= 1'b0;
        late <= 1'b0;
    end
    else begin
        has_come <= !line_ends && (has_come || now);
        late <= line_closes && allowed && !(has_come || now);
    end
end

endmodule

`default_nettype wire
