// The 7:1 transmitter. Lane n's word is words[7n+6:7n], and its highest bit leaves first.
module tcon_system_serialiser #(
    parameter LANES = 5
) (
    input wire bit_clk,
    input wire [7*LANES-1:0] words,
    output wire [LANES-1:0] lanes
);
    reg [2:0] place = 3;  // of the bit that is leaving
    reg [7*LANES-1:0] held = 0;

    // Every clk has seven bits, so a word is taken well clear of the edge that changes it.
    always @(posedge bit_clk)
        if (place == 3'd0) begin
            place <= 3'd6;
            held <= words;
        end else place <= place - 3'd1;

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : pin
            wire [6:0] word = held[7*lane +: 7];
            assign lanes[lane] = word[place];
        end
    endgenerate
endmodule
