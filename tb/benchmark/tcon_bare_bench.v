// Sends the words of words.hex as serial bits, and prints how many frames left.
`timescale 1ns/1ps
module tcon_bare_bench;
    reg clk = 0, bit_clk = 0, pclk = 0, rst_n = 0;
    reg [34:0] words [0:`TCON_CLOCKS-1];
    reg [34:0] shifter = 0;
    wire [56:0] others;
    integer clock, frames = 0;

    tcon_bare bare (
        .clk(clk), .bit_clk(bit_clk), .pclk(pclk), .rst_n(rst_n), .apb(51'd0), .lvds_words(35'd0),
        .lvds_lanes({shifter[34], shifter[27], shifter[20], shifter[13], shifter[6]}),
        .others(others)
    );

    always #16.03 pclk = !pclk;
    always @(posedge others[44]) frames = frames + 1;

    initial begin
        $readmemh("words.hex", words);
        for (clock = 0; clock < `TCON_CLOCKS; clock = clock + 1) begin
            rst_n = clock > 40;
            #1 {clk, bit_clk} = 2'b11;
            #1 {bit_clk, shifter} = {1'b0, words[clock]};
            repeat (3) begin
                #1 bit_clk = 1;
                #1 {bit_clk, shifter} = {1'b0, shifter << 1};
            end
            clk = 0;
            repeat (3) begin
                #1 bit_clk = 1;
                #1 {bit_clk, shifter} = {1'b0, shifter << 1};
            end
        end
        $display("frames %0d", frames);
        $finish;
    end
endmodule
