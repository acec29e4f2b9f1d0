// An APB master. Requests queue on clk, run in order on pclk, and each gets one reply on clk.
// A request that meets presetn is answered as aborted.
module tcon_system_apb (
    input wire clk,
    input wire push,
    input wire [48:0] request,  // write, address, data
    output reg replied = 0,
    output reg [33:0] reply = 0,  // aborted, PSLVERR, data

    input wire pclk,
    input wire presetn,
    output reg psel = 0,
    output reg penable = 0,
    output reg pwrite = 0,
    output reg [15:0] paddr = 0,
    output reg [31:0] pwdata = 0,
    input wire [31:0] prdata,
    input wire pready,
    input wire pslverr
);
    reg [48:0] requests [0:8191];
    reg [33:0] replies [0:8191];
    reg [12:0] pushed = 0, finished = 0, reported = 0;

    wire has_reply = reported != finished, has_request = finished != pushed;

    always @(posedge clk) begin
        if (push) begin
            requests[pushed] <= request;
            pushed <= pushed + 13'd1;
        end
        replied <= has_reply;
        if (has_reply) begin
            reply <= replies[reported];
            reported <= reported + 13'd1;
        end
    end

    always @(posedge pclk) begin
        if (has_request) begin
            if (!presetn || (penable && pready)) begin
                replies[finished] <= presetn ? {1'b0, pslverr, pwrite ? pwdata : prdata} : 34'd1 << 33;
                finished <= finished + 13'd1;
                psel <= 0;
                penable <= 0;
            end else if (!psel) begin
                {pwrite, paddr, pwdata} <= requests[finished];
                psel <= 1;
            end else begin
                penable <= 1;
            end
        end
    end
endmodule
