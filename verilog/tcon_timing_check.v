// tcon_timing_check: Detects invalid values in the timing registers.
//
// `cannot_scan` covers the active size and the totals; no line may exceed `widest` clocks.
// `is_wrong` also covers VS and the PWM period. Latency: 3 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_timing_check (
    input  wire clk,
    input  wire rst_n,
    input  wire [11:0] regs_size_active,
    input  wire [10:0] regs_size_lines,
    input  wire [11:0] regs_total_last_clock,
    input  wire [10:0] regs_total_last_line,
    input  wire [21:0] regs_frame_clocks,
    input  wire [10:0] regs_vs_start,
    input  wire [10:0] regs_vs_stop,
    input  wire [21:0] regs_pwm_period,
    output reg  cannot_scan,
    output reg  is_wrong
);

localparam [21:0] MIN_PWM_CLOCKS = 22'd256;
localparam [11:0] WIDEST = 12'd1920;

// `spare` is the blanking, less one
reg [12:0] spare;
reg [7:0] faults;

always @(posedge clk) begin  // subtract
    spare <= {1'd0, regs_total_last_clock} - {1'd0, regs_size_active};
end

// With any of the first four faults, no frame can be scanned.
always @(posedge clk, negedge rst_n) begin  // judge
    if (rst_n == 1'b0) begin
        cannot_scan <= 1'b0;
        faults <= 8'd0;
        is_wrong <= 1'b0;
    end
    else begin
        faults[0] <= (regs_size_active == 12'd0) || (regs_size_lines == 11'd0);
        faults[1] <= spare[12] || (spare[11:0] < 12'd3);
        faults[2] <= regs_size_lines >= regs_total_last_line;
        faults[3] <= regs_size_active > WIDEST;
        faults[4] <= regs_vs_start > regs_total_last_line;
        faults[5] <= regs_vs_stop > regs_total_last_line;
        faults[6] <= regs_pwm_period < MIN_PWM_CLOCKS;
        faults[7] <= regs_pwm_period > {1'd0, regs_frame_clocks[21:1]};
        cannot_scan <= faults[3:0] != 4'd0;
        is_wrong <= faults != 8'd0;
    end
end

wire [0:0] regs_frame_clocks_0_unused = regs_frame_clocks[0];

endmodule

`default_nettype wire
