// tcon_dimming_floor: Raises the floor to the lowest duty whose pulse, at this brightness, is not
// too short.
//
// It divides by repeated addition, while the histogram is scanned. Latency: up to 257 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_dimming_floor (
    input  wire clk,
    input  wire rst_n,
    input  wire [7:0] regs_backlight_floor,
    input  wire [7:0] regs_backlight_brightness,
    input  wire [15:0] regs_pwm_pulse_least,
    input  wire start,
    output reg  [7:0] floor,
    output reg  busy
);

reg [7:0] duty;
reg [15:0] level;
wire is_short;

assign is_short = (level < regs_pwm_pulse_least) && (duty != 8'd255);

always @(posedge clk) begin  // choose
    floor <= (duty > regs_backlight_floor) ? duty : regs_backlight_floor;
end

always @(posedge clk, negedge rst_n) begin  // search
    if (rst_n == 1'b0) begin
        busy <= 1'b0;
        duty <= 8'd0;
        level <= 16'd0;
    end
    else begin
        if (start) begin
            busy <= 1'b1;
            duty <= 8'd0;
            level <= 16'd0;
        end
        else if (busy && is_short) begin
            duty <= duty + 8'd1;
            level <= level + {8'd0, regs_backlight_brightness};
        end
        else begin
            busy <= 1'b0;
        end
    end
end

endmodule

`default_nettype wire
