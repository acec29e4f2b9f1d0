// tcon_divider_8: Long division to an 8-bit quotient, rounded down.
//
// `numerator` is sampled at `start`, and must be less than 256 times `denominator`, which must be
// stable until `done`. `quotient` is valid until the next start. Latency: 17 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_divider_8 (
    input  wire clk,
    input  wire rst_n,
    input  wire start,
    input  wire [15:0] numerator,
    input  wire [7:0] denominator,
    output wire [7:0] quotient,
    output reg  done
);

localparam [3:0] LAST_TICK = 4'd15;

reg running;
reg [3:0] tick;
reg [15:0] remainder;  // the quotient's bits shift in from below
reg [8:0] trial;

// Each bit takes two clocks: a trial subtraction, and a shift that keeps it if it did not borrow.
always @(posedge clk, negedge rst_n) begin  // divide
    if (rst_n == 1'b0) begin
        done <= 1'b0;
        remainder <= 16'd0;
        running <= 1'b0;
        tick <= 4'd0;
        trial <= 9'd0;
    end
    else begin
        done <= tick == LAST_TICK;
        if (start) begin
            running <= 1'b1;
            remainder <= numerator;
        end
        else if (running) begin
            tick <= tick + 4'd1;
            running <= tick != LAST_TICK;
            if (!tick[0]) begin
                trial <= remainder[15:7] - {1'd0, denominator};
            end
            else if (trial[8]) begin
                remainder <= {remainder[14:0], 1'b0};
            end
            else begin
                remainder <= {trial[7:0], remainder[6:0], 1'b1};
            end
        end
    end
end

assign quotient = remainder[7:0];

endmodule

`default_nettype wire
