// tcon_light_delay: Samples the light as a frame starts, and shows it `delay_quarters` of a frame
// later.
//
// By then most rows hold the pixels that go with it. A frame that starts sooner ends the wait.
// Gamma references change for all rows at once, so there is no delay with them. Latency: 1 clock
// and the delay.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_light_delay (
    input  wire clk,
    input  wire rst_n,
    input  wire [21:0] regs_frame_clocks,
    input  wire [1:0] regs_backlight_delay_quarters,
    input  wire [1:0] compensation,
    input  wire frame_starts,
    input  wire [15:0] ready_level,
    input  wire [7:0] ready_code,
    output reg  [15:0] shown_level,
    output reg  [7:0] shown_code
);

localparam [15:0] AT_RESET = 16'd65025;
localparam [1:0] COMPENSATE_GAMMA = 2'd1;

reg [21:0] delay;
reg [21:0] left;
reg [15:0] waiting_level;
reg [7:0] waiting_code;

always @(posedge clk) begin  // convert
    if ((regs_backlight_delay_quarters == 2'd0) || (compensation == COMPENSATE_GAMMA)) begin
        delay <= 22'd0;
    end
    else if (regs_backlight_delay_quarters == 2'd1) begin
        delay <= {2'd0, regs_frame_clocks[21:2]};
    end
    else if (regs_backlight_delay_quarters == 2'd2) begin
        delay <= {2'd0, regs_frame_clocks[21:2]} + {2'd0, regs_frame_clocks[21:2]};
    end
    else begin
        delay <= ({2'd0, regs_frame_clocks[21:2]} + {2'd0, regs_frame_clocks[21:2]}) +
                {2'd0, regs_frame_clocks[21:2]};
    end
end

always @(posedge clk, negedge rst_n) begin  // wait_out
    if (rst_n == 1'b0) begin
        left <= 22'd0;
        shown_code <= 8'd255;
        shown_level <= AT_RESET;
        waiting_code <= 8'd255;
        waiting_level <= 16'd65025;
    end
    else begin
        if (frame_starts) begin
            left <= delay;
            waiting_level <= ready_level;
            waiting_code <= ready_code;
        end
        else if (left != 22'd0) begin
            left <= left - 22'd1;
        end
        if (frame_starts && (delay == 22'd0)) begin
            shown_level <= ready_level;
            shown_code <= ready_code;
        end
        else if (frame_starts || (left == 22'd1)) begin
            shown_level <= waiting_level;
            shown_code <= waiting_code;
        end
    end
end

wire [1:0] regs_frame_clocks_0_unused = regs_frame_clocks[1:0];

endmodule

`default_nettype wire
