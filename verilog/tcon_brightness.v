// tcon_brightness: Scales the duty by the user's brightness, to no less than the shortest pulse. 0
// is off.
//
// The inputs must be stable for 4 clocks before `take`. Latency: 1 clock from `take`.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_brightness (
    input  wire clk,
    input  wire rst_n,
    input  wire [7:0] regs_backlight_brightness,
    input  wire [15:0] regs_pwm_pulse_least,
    input  wire take,
    input  wire [7:0] duty,
    output reg  [15:0] light_level,
    output reg  [7:0] light_code
);

localparam [15:0] AT_RESET = 16'd65025;

reg [15:0] product;
reg [15:0] limited;
reg [15:0] rounded;
reg [15:0] scaled;

always @(posedge clk) begin  // scale
    product <= duty * regs_backlight_brightness;
    limited <= (product > regs_pwm_pulse_least) ? product : regs_pwm_pulse_least;
    rounded <= limited + 16'd128;
    scaled <= rounded + {8'd0, rounded[15:8]};  // its top byte is the level over 255
end

// The code is 0 only when the light is off.
always @(posedge clk, negedge rst_n) begin  // hold
    if (rst_n == 1'b0) begin
        light_code <= 8'd255;
        light_level <= AT_RESET;
    end
    else begin
        if (take) begin
            if (regs_backlight_brightness == 8'd0) begin
                light_level <= 16'd0;
                light_code <= 8'd0;
            end
            else begin
                light_level <= limited;
                light_code <= (scaled[15:8] == 8'd0) ? 8'd1 : scaled[15:8];
            end
        end
    end
end

wire [7:0] scaled_0_unused = scaled[7:0];

endmodule

`default_nettype wire
