// tcon_pattern_pixel: One lane of the test pattern, or of the input. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_pattern_pixel (
    input  wire clk,
    input  wire [2:0] kind,
    input  wire [7:0] column,
    input  wire odd_band,
    input  wire [23:0] live,
    output reg  [23:0] pixel
);

localparam [2:0] BARS = 3'd1;
localparam [2:0] CHECKER = 3'd3;
localparam [2:0] LIVE = 3'd0;
localparam [2:0] RAMP = 3'd2;
localparam [23:0] WHITE = 24'hffffff;

always @(posedge clk) begin  // paint
    case (kind)
        LIVE: begin
            pixel <= live;
        end
        RAMP: begin
            pixel <= {column, column, column};
        end
        default: begin
            pixel <= WHITE;
            if ((kind == CHECKER) && (column[3] == odd_band)) begin
                pixel <= 24'd0;
            end
            if (kind == BARS) begin
                if (column[6]) begin
                    pixel[23:16] <= 8'd0;
                end
                if (column[7]) begin
                    pixel[15:8] <= 8'd0;
                end
                if (column[5]) begin
                    pixel[7:0] <= 8'd0;
                end
            end
        end
    endcase
end

endmodule

`default_nettype wire
