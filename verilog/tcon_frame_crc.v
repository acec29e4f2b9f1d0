// tcon_frame_crc: Computes the CRC-32 of each output frame's R, G, B bytes, and counts the frames.
//
// `finish` latches the result, if any pixel was output since the last. Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_frame_crc (
    input  wire clk,
    input  wire rst_n,
    input  wire de,
    input  wire [23:0] pixels,
    input  wire finish,
    output reg  [7:0] readings_frames_count,
    output reg  [31:0] readings_crc_value
);

localparam [31:0] ONES = 32'hffffffff;

reg [31:0] crc;
reg [31:0] from_crc;
reg [31:0] from_pixels;
reg [31:0] held;
reg was_de;
reg has_pixels;

// The CRC is linear, so the register's and the pixels' terms are computed separately.
always @(posedge clk, negedge rst_n) begin  // accumulate
    if (rst_n == 1'b0) begin
        crc <= ONES;
        has_pixels <= 1'b0;
        held <= 32'd0;
        readings_crc_value <= 32'd0;
        readings_frames_count <= 8'd0;
        was_de <= 1'b0;
    end
    else begin
        was_de <= de;
        held <= from_pixels;
        if (was_de) begin
            crc <= from_crc ^ held;
            has_pixels <= 1'b1;
        end
        else if (finish && has_pixels) begin
            readings_crc_value <= ~crc;
            readings_frames_count <= readings_frames_count + 8'd1;
            crc <= ONES;
            has_pixels <= 1'b0;
        end
    end
end

always @* begin
    from_crc[0] = ^(crc & 32'h104d101);
    from_crc[1] = ^(crc & 32'h209a203);
    from_crc[2] = ^(crc & 32'h4134407);
    from_crc[3] = ^(crc & 32'h826880e);
    from_crc[4] = ^(crc & 32'h104d101d);
    from_crc[5] = ^(crc & 32'h209a203b);
    from_crc[6] = ^(crc & 32'h40309176);
    from_crc[7] = ^(crc & 32'h806122ec);
    from_crc[8] = ^(crc & 32'hc245d8);
    from_crc[9] = ^(crc & 32'h805ab1);
    from_crc[10] = ^(crc & 32'h46462);
    from_crc[11] = ^(crc & 32'h8c8c5);
    from_crc[12] = ^(crc & 32'h11918a);
    from_crc[13] = ^(crc & 32'h232315);
    from_crc[14] = ^(crc & 32'h46462b);
    from_crc[15] = ^(crc & 32'h8c8c56);
    from_crc[16] = ^(crc & 32'h1dc9ac);
    from_crc[17] = ^(crc & 32'h3b9359);
    from_crc[18] = ^(crc & 32'h7726b2);
    from_crc[19] = ^(crc & 32'hee4d64);
    from_crc[20] = ^(crc & 32'hd84bc8);
    from_crc[21] = ^(crc & 32'hb44690);
    from_crc[22] = ^(crc & 32'h6c5c21);
    from_crc[23] = ^(crc & 32'hd8b843);
    from_crc[24] = ^(crc & 32'hb5a187);
    from_crc[25] = ^(crc & 32'h6f920e);
    from_crc[26] = ^(crc & 32'hdf241c);
    from_crc[27] = ^(crc & 32'hba9938);
    from_crc[28] = ^(crc & 32'h71e370);
    from_crc[29] = ^(crc & 32'he3c6e0);
    from_crc[30] = ^(crc & 32'hc35cc0);
    from_crc[31] = ^(crc & 32'h826880);
end

always @* begin
    from_pixels[0] = ^(pixels & 24'h1d104);
    from_pixels[1] = ^(pixels & 24'h3a209);
    from_pixels[2] = ^(pixels & 24'h74413);
    from_pixels[3] = ^(pixels & 24'he8826);
    from_pixels[4] = ^(pixels & 24'h1d104d);
    from_pixels[5] = ^(pixels & 24'h3b209a);
    from_pixels[6] = ^(pixels & 24'h769130);
    from_pixels[7] = ^(pixels & 24'hec2261);
    from_pixels[8] = ^(pixels & 24'hd845c2);
    from_pixels[9] = ^(pixels & 24'hb15a80);
    from_pixels[10] = ^(pixels & 24'h626404);
    from_pixels[11] = ^(pixels & 24'hc5c808);
    from_pixels[12] = ^(pixels & 24'h8a9111);
    from_pixels[13] = ^(pixels & 24'h152323);
    from_pixels[14] = ^(pixels & 24'h2b4646);
    from_pixels[15] = ^(pixels & 24'h568c8c);
    from_pixels[16] = ^(pixels & 24'hacc91d);
    from_pixels[17] = ^(pixels & 24'h59933b);
    from_pixels[18] = ^(pixels & 24'hb22677);
    from_pixels[19] = ^(pixels & 24'h644dee);
    from_pixels[20] = ^(pixels & 24'hc84bd8);
    from_pixels[21] = ^(pixels & 24'h9046b4);
    from_pixels[22] = ^(pixels & 24'h215c6c);
    from_pixels[23] = ^(pixels & 24'h43b8d8);
    from_pixels[24] = ^(pixels & 24'h87a1b5);
    from_pixels[25] = ^(pixels & 24'he926f);
    from_pixels[26] = ^(pixels & 24'h1c24df);
    from_pixels[27] = ^(pixels & 24'h3899ba);
    from_pixels[28] = ^(pixels & 24'h70e371);
    from_pixels[29] = ^(pixels & 24'he0c6e3);
    from_pixels[30] = ^(pixels & 24'hc05cc3);
    from_pixels[31] = ^(pixels & 24'h806882);
end

endmodule

`default_nettype wire
