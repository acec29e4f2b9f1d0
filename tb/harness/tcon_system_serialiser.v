// The 7:1 transmitter. Lane n's word is words[7n+6:7n], and its highest bit leaves first.
module tcon_system_serialiser #(
    parameter LANES = 5
) (
    input wire bit_clk,
    input wire [7*LANES-1:0] words,
    output wire [LANES-1:0] lanes
);
    reg [2:0] slot = 0;
    reg [7*LANES-1:0] shifter = 0;

    // Every clk has seven bits, so a word is taken well clear of the edge that changes it.
    always @(posedge bit_clk) begin
        slot <= slot == 6 ? 3'd0 : slot + 3'd1;
        shifter <= slot == 3 ? words : shifter << 1;
    end

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : pin
            assign lanes[lane] = shifter[7*lane+6];
        end
    endgenerate
endmodule
