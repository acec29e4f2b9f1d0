// tcon_histogram_channels: A 256-bin histogram of each frame, with one RAM for each value that
// arrives in a clock.
//
// `steps_scan` clears it, and with `steps_measure` the counts are also output as `bins`. Latency:
// up to 265 clocks from the scan to the last bin.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_histogram_channels (
    input  wire clk,
    input  wire rst_n,
    input  wire source_de,
    input  wire [23:0] source_pixels,
    input  wire steps_scan,
    input  wire steps_measure,
    output reg  bins_valid,
    output reg  bins_last,
    output reg  [7:0] bins_grey,
    output wire [22:0] bins_count,
    output reg  busy
);

reg scanning;
reg reporting;
reg [7:0] scan_grey;
wire [20:0] counts0;
wire [20:0] counts1;
wire [20:0] counts2;
wire [22:0] total;
wire arriving;
reg arrived;
wire [21:0] level0_sum0_total;
wire [20:0] level0_odd_delayed;

always @(posedge clk, negedge rst_n) begin  // scan
    if (rst_n == 1'b0) begin
        arrived <= 1'b0;
        bins_grey <= 8'd255;
        bins_last <= 1'b0;
        bins_valid <= 1'b0;
        busy <= 1'b0;
        reporting <= 1'b0;
        scan_grey <= 8'd255;
        scanning <= 1'b0;
    end
    else begin
        if (steps_scan) begin
            scanning <= 1'b1;
            busy <= 1'b1;
            reporting <= steps_measure;
        end
        else if (scan_grey == 8'd0) begin
            scanning <= 1'b0;
        end
        else if (arrived && !arriving) begin
            busy <= 1'b0;
        end
        if (scanning) begin
            scan_grey <= scan_grey - 8'd1;
        end
        arrived <= arriving;
        bins_valid <= arriving && reporting;
        bins_last <= bins_grey == 8'd1;
        if (bins_valid) begin
            bins_grey <= bins_grey - 8'd1;
        end
    end
end

assign bins_count = total;

tcon_histogram_bank u_bank0 (
    .clk(clk),
    .de(source_de),
    .grey(source_pixels[23:16]),
    .scanning(scanning),
    .clearing(busy),
    .scan_grey(scan_grey),
    .count(counts0)
);

tcon_histogram_bank u_bank1 (
    .clk(clk),
    .de(source_de),
    .grey(source_pixels[15:8]),
    .scanning(scanning),
    .clearing(busy),
    .scan_grey(scan_grey),
    .count(counts1)
);

tcon_histogram_bank u_bank2 (
    .clk(clk),
    .de(source_de),
    .grey(source_pixels[7:0]),
    .scanning(scanning),
    .clearing(busy),
    .scan_grey(scan_grey),
    .count(counts2)
);

tcon_adder_21_21 u_level0_sum0 (
    .clk(clk),
    .left(counts0),
    .right(counts1),
    .total(level0_sum0_total)
);

tcon_delay_21x1 u_level0_odd (
    .clk(clk),
    .source(counts2),
    .delayed(level0_odd_delayed)
);

tcon_adder_22_21 u_level1_sum0 (
    .clk(clk),
    .left(level0_sum0_total),
    .right(level0_odd_delayed),
    .total(total)
);

tcon_delay_1x4_reset u_scan_delay (
    .clk(clk),
    .rst_n(rst_n),
    .source(scanning),
    .delayed(arriving)
);

endmodule

`default_nettype wire
