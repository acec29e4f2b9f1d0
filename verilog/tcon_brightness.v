// tcon_brightness: Scales the duty by the user's brightness, and clamps it to the floor. Brightness
// 0 is off.
//
// The inputs must be stable for 3 clocks before `take`. Latency: 1 clock from `take`.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_brightness (
    input  wire clk,
    input  wire rst_n,
    input  wire [7:0] regs_backlight_floor,
    input  wire [7:0] regs_backlight_brightness,
    input  wire take,
    input  wire [7:0] duty,
    output reg  [7:0] pin_duty
);

localparam [7:0] AT_RESET = 8'd255;

reg [15:0] product;
reg [15:0] rounded;
reg [15:0] scaled;

always @(posedge clk) begin  // scale
    product <= duty * regs_backlight_brightness;
    rounded <= product + 16'd128;
    scaled <= rounded + {8'd0, rounded[15:8]};  // its top byte is the product over 255
end

// A brightness of 0 turns the light off, whatever the floor.
always @(posedge clk, negedge rst_n) begin  // limit
    if (rst_n == 1'b0) begin
        pin_duty <= AT_RESET;
    end
    else begin
        if (take) begin
            if (regs_backlight_brightness == 8'd0) begin
                pin_duty <= 8'd0;
            end
            else if (scaled[15:8] < regs_backlight_floor) begin
                pin_duty <= regs_backlight_floor;
            end
            else begin
                pin_duty <= scaled[15:8];
            end
        end
    end
end

wire [7:0] scaled_0_unused = scaled[7:0];

endmodule

`default_nettype wire
