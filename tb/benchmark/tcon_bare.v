// tcon_top on one link with its APB idle. Its outputs stay ports, so no logic is optimised away.
module tcon_bare (
    input wire clk,
    input wire bit_clk,
    input wire pclk,
    input wire rst_n,
    input wire [4:0] lvds_lanes,
    input wire [34:0] lvds_words,  // read by the deserialiser's stand-in
    input wire [50:0] apb,
    output wire [23:0] out_pixels,
    output wire out_de,
    output wire [56:0] others
);
    tcon_top dut (
        .clk(clk), .bit_clk(bit_clk), .rst_n(rst_n), .lvds_lanes(lvds_lanes),
        .pclk(pclk), .presetn(rst_n), .psel(apb[50]), .penable(apb[49]), .pwrite(apb[48]),
        .paddr(apb[47:32]), .pwdata(apb[31:0]),
        .out_pixels(out_pixels), .out_de(out_de), .prdata(others[31:0]),
        .backlight_code(others[39:32]), .pready(others[40]), .pslverr(others[41]),
        .out_hs(others[42]), .out_vs(others[43]), .out_first(others[44]), .ssp(others[45]),
        .soe(others[46]), .ssc(others[47]), .pol(others[48]), .pol_columns(others[49]),
        .gsp(others[50]), .gsc(others[51]), .goe(others[52]), .pwm(others[53]),
        .frame_sync(others[54]), .irq(others[55]), .commit_pending(others[56])
    );
endmodule
