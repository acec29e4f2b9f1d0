// tcon_histogram_bank: Counts one grey level per clock into 256 bins, or reads and clears the bin
// `scan_grey`.
//
// A count takes four clocks to reach the RAM, so each input is compared with the previous three. A
// match with the nearest two raises the increment. A match with the third, which is being written,
// forwards the write data. `clearing` must cover a scan and its last four clocks. Latency: 3
// clocks to `count`.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_histogram_bank (
    input  wire clk,
    input  wire de,
    input  wire [7:0] grey,
    input  wire scanning,
    input  wire clearing,
    input  wire [7:0] scan_grey,
    output reg  [20:0] count
);

reg write_enable;
reg [7:0] write_address;
reg [20:0] write_data;
reg [7:0] grey0;
reg [7:0] grey1;
reg [7:0] grey2;
reg valid0;
reg valid1;
reg valid2;
reg same_as_last;
reg same_as_second;
reg collides;
reg collided;
reg [1:0] step;
wire [20:0] word;
reg [20:0] written1;
reg [20:0] written2;

// Read-modify-write of a count. Equal inputs that are still in the pipeline are added too.
always @(posedge clk) begin  // update
    valid0 <= de || scanning;
    grey0 <= scanning ? scan_grey : grey;
    valid1 <= valid0;
    grey1 <= grey0;
    same_as_last <= valid1 && (grey1 == grey0);
    same_as_second <= valid2 && (grey2 == grey0);
    collides <= write_enable && (write_address == grey0);
    written1 <= write_data;
    valid2 <= valid1;
    grey2 <= grey1;
    step <= {same_as_last || same_as_second, same_as_last == same_as_second};
    collided <= collides;
    written2 <= written1;
    count <= word;
    write_enable <= valid2;
    write_address <= grey2;
    if (clearing) begin
        write_data <= 21'd0;
    end
    else if (collided) begin
        write_data <= written2 + {19'd0, step};
    end
    else begin
        write_data <= count + {19'd0, step};
    end
end

tcon_ram_256x21 u_bins (
    .clk(clk),
    .write_enable(write_enable),
    .write_address(write_address),
    .write_data(write_data),
    .read_enable(valid0),
    .read_address(grey0),
    .read_data(word)
);

endmodule

`default_nettype wire
