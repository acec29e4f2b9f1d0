// A register between each driver and its monitor.
`timescale 1ns/1ps

module component_pins (
    input wire video_clk, in_de,
    input wire [23:0] in_pixels,
    output reg out_de,
    output reg [23:0] out_pixels,

    input wire lvds_clk,
    input wire [4:0] in_lanes,
    output reg [4:0] out_lanes,

    input wire axi_clk, s_tvalid, s_tlast, m_tready,
    input wire [23:0] s_tdata,
    output wire s_tready,
    output reg m_tvalid, m_tlast,
    output reg [23:0] m_tdata
);
    always @(posedge video_clk) {out_de, out_pixels} <= {in_de, in_pixels};
    always @(posedge lvds_clk) out_lanes <= in_lanes;
    initial {m_tvalid, m_tlast, m_tdata} = 0;
    assign s_tready = m_tready;
    always @(posedge axi_clk)
        if (m_tready) {m_tvalid, m_tlast, m_tdata} <= {s_tvalid, s_tlast, s_tdata};
endmodule
