// tcon_word_aligner: Finds one link's word boundary, by slipping a bit at a time until the clock
// pattern matches.
//
// It locks on the ninth consecutive match, within 25 clocks of a valid signal. `locked` falls on
// the first mismatch, and the search restarts. Latency: 1 clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_word_aligner (
    input  wire clk,
    input  wire rst_n,
    input  wire valid,
    input  wire [6:0] clock_word,
    input  wire [27:0] data_words,
    output wire [27:0] aligned,
    output wire locked
);

localparam [2:0] LAST_SLOT = 3'd6;
localparam [6:0] PATTERN = 7'b1100011;

reg [2:0] offset;
wire [6:0] marker;
reg [1:0] history;  // an aligned word is made from two raw ones
wire good;
reg slipped;
reg [3:0] run;

// `marker` is the clock lane's word, which is the pattern only at the right offset.

assign good = (history == 2'd3) && (marker == PATTERN);

assign locked = good && run[3];

always @(posedge clk, negedge rst_n) begin  // search
    if (rst_n == 1'b0) begin
        history <= 2'd0;
        offset <= 3'd0;
        run <= 4'd0;
        slipped <= 1'b0;
    end
    else begin
        history <= {history[0], valid};
        slipped <= !good && !slipped;
        if (good) begin
            if (!run[3]) begin
                run <= run + 4'd1;
            end
        end
        else begin
            run <= 4'd0;
        end
        if (!good && !slipped) begin  // a slip takes a clock to show
            if (offset == LAST_SLOT) begin
                offset <= 3'd0;
            end
            else begin
                offset <= offset + 3'd1;
            end
        end
    end
end

tcon_lane_shifter u_clock_shifter (
    .clk(clk),
    .offset(offset),
    .word(clock_word),
    .aligned(marker)
);

tcon_lane_shifter u_lane_shifter0 (
    .clk(clk),
    .offset(offset),
    .word(data_words[6:0]),
    .aligned(aligned[6:0])
);

tcon_lane_shifter u_lane_shifter1 (
    .clk(clk),
    .offset(offset),
    .word(data_words[13:7]),
    .aligned(aligned[13:7])
);

tcon_lane_shifter u_lane_shifter2 (
    .clk(clk),
    .offset(offset),
    .word(data_words[20:14]),
    .aligned(aligned[20:14])
);

tcon_lane_shifter u_lane_shifter3 (
    .clk(clk),
    .offset(offset),
    .word(data_words[27:21]),
    .aligned(aligned[27:21])
);

endmodule

`default_nettype wire
