// tcon_deserialiser: A 1:7 deserialiser for each lane. A vendor's deserialiser may replace it.
//
// Lane n's bits are `words[7n+6:7n]`, the earliest highest. All lanes have the same, arbitrary
// word boundary. `bit_clk` is seven times `clk`, at any phase; `valid` stays high while that
// holds.
//
// Latency: 4 to 5 clocks from a word's last bit.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_deserialiser (
    input  wire clk,
    input  wire rst_n,
    input  wire bit_clk,
    input  wire [4:0] lanes,
    output reg  [34:0] words,
    output reg  valid
);

localparam [2:0] LAST_SLOT = 3'd6;

reg write_enable;
reg [34:0] write_data;
wire write_full;
wire read_enable;
wire [34:0] read_data;
wire read_empty;
reg [2:0] slot;
reg primed;
wire bit_rst_n;

always @(posedge bit_clk) begin  // shift
    write_data <= {write_data[29:0], lanes};
end

always @(posedge bit_clk, negedge bit_rst_n) begin  // cut
    if (bit_rst_n == 1'b0) begin
        slot <= 3'd0;
        write_enable <= 1'b0;
    end
    else begin
        if (slot == LAST_SLOT) begin
            slot <= 3'd0;
            write_enable <= !write_full;
        end
        else begin
            slot <= slot + 3'd1;
            write_enable <= 1'b0;
        end
    end
end

assign read_enable = primed && !read_empty;

always @(posedge clk, negedge rst_n) begin  // pace
    if (rst_n == 1'b0) begin
        primed <= 1'b0;
        valid <= 1'b0;
    end
    else begin
        // Reading starts one word late, so that jitter at the synchroniser cannot empty the FIFO.
        primed <= !read_empty;
        valid <= read_enable;
    end
end

always @* begin
    words = {
        read_data[34], read_data[29], read_data[24], read_data[19], read_data[14],
        read_data[9], read_data[4], read_data[33], read_data[28], read_data[23],
        read_data[18], read_data[13], read_data[8], read_data[3], read_data[32],
        read_data[27], read_data[22], read_data[17], read_data[12], read_data[7],
        read_data[2], read_data[31], read_data[26], read_data[21], read_data[16],
        read_data[11], read_data[6], read_data[1], read_data[30], read_data[25],
        read_data[20], read_data[15], read_data[10], read_data[5], read_data[0]
    };
end

tcon_cdc_reset u_cdc_reset (
    .clk(bit_clk),
    .async_rst_n(rst_n),
    .sync_rst_n(bit_rst_n)
);

tcon_cdc_fifo_8x35 u_cdc_fifo (
    .write_clk(bit_clk),
    .write_rst_n(bit_rst_n),
    .read_clk(clk),
    .read_rst_n(rst_n),
    .write_enable(write_enable),
    .write_data(write_data),
    .write_full(write_full),
    .read_enable(read_enable),
    .read_data(read_data),
    .read_empty(read_empty)
);

endmodule

`default_nettype wire
