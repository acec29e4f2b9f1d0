// tcon_apb_bridge: The APB slave. It passes each access to the registers, in the pixel clock
// domain.
//
// PSLVERR means that the registers rejected the access, that a pixel reset aborted it, or that it
// timed out after 4096 APB clocks with the pixel domain stopped or in reset. PRDATA is then zero.
// A write that timed out is cancelled, unless the registers had already received it. The count of
// failed accesses crosses with each request, for `bus_check` to return.
//
// Either domain may be reset alone. `irq` is `alarm`, synchronised to the APB clock.
//
// Latency: about 6 APB clocks and 4 pixel clocks, plus the register block's.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_apb_bridge (
    input  wire clk,
    input  wire rst_n,
    input  wire apb_clk,
    input  wire apb_rst_n,
    input  wire psel,
    input  wire penable,
    input  wire pwrite,
    input  wire [15:0] paddr,
    input  wire [31:0] pwdata,
    output reg  [31:0] prdata,
    output reg  pready,
    output reg  pslverr,
    output wire irq,
    output wire bus_request,
    output wire bus_write,
    output wire [15:0] bus_address,
    output wire [31:0] bus_wdata,
    input  wire bus_done,
    input  wire [31:0] bus_rdata,
    input  wire bus_error,
    input  wire alarm,
    output wire [7:0] readings_bus_check_failures,
    output wire [15:0] readings_bus_check_signature
);

reg [7:0] failures;
wire near_request;
wire [56:0] near_question;
wire near_done;
wire [31:0] near_answer;
wire near_error;
wire [56:0] far_question;
wire idle;
wire waiting;
reg sent;
reg raised;
wire is_write;
reg abandoned;
wire abandoned_seen;
reg cancelled;
reg serving;
reg [12:0] waited;

assign waiting = psel && penable && !pready;

assign near_request = waiting && idle && !sent;

always @(posedge apb_clk, negedge apb_rst_n) begin  // respond
    if (apb_rst_n == 1'b0) begin
        abandoned <= 1'b0;
        failures <= 8'd0;
        prdata <= 32'd0;
        pready <= 1'b0;
        pslverr <= 1'b0;
        sent <= 1'b0;
        waited <= 13'd0;
    end
    else begin
        // Without `sent`, a late response to a timed-out access would complete the next access.
        sent <= waiting && (sent || idle);
        waited <= 13'd0;
        pready <= 1'b0;
        pslverr <= 1'b0;
        prdata <= 32'd0;
        if (waiting) begin
            waited <= waited + 13'd1;
            if (sent && near_done && !near_error) begin
                pready <= 1'b1;
                if (!pwrite) begin
                    prdata <= near_answer;
                end
            end
            else if ((sent && near_done) || waited[12]) begin
                pready <= 1'b1;
                pslverr <= 1'b1;
                failures <= failures + 8'd1;
            end
        end
        // It falls with the request, so the pixel domain sees that before the next one.
        abandoned <= (abandoned || (sent && waited[12])) && !(near_done || idle);
    end
end

// A cancelled write becomes a read, which has no effect.

assign bus_write = is_write && !cancelled;

always @(posedge clk, negedge rst_n) begin  // hold
    if (rst_n == 1'b0) begin
        cancelled <= 1'b0;
        serving <= 1'b0;
    end
    else begin
        serving <= bus_request || (serving && !bus_done);
        if (!(bus_request || serving)) begin
            cancelled <= abandoned_seen;
        end
    end
end

always @(posedge clk, negedge rst_n) begin  // steady_interrupt
    if (rst_n == 1'b0) begin
        raised <= 1'b0;
    end
    else begin
        raised <= alarm;
    end
end

assign near_question = {failures, pwrite, paddr, pwdata};
assign readings_bus_check_signature = 16'd31758;
assign readings_bus_check_failures = far_question[56:49];
assign is_write = far_question[48];
assign bus_address = far_question[47:32];
assign bus_wdata = far_question[31:0];

tcon_cdc_handshake u_cdc_handshake (
    .near_clk(apb_clk),
    .near_rst_n(apb_rst_n),
    .far_clk(clk),
    .far_rst_n(rst_n),
    .near_request(near_request),
    .near_question(near_question),
    .near_done(near_done),
    .near_answer(near_answer),
    .near_error(near_error),
    .far_request(bus_request),
    .far_question(far_question),
    .far_done(bus_done),
    .far_answer(bus_rdata),
    .far_error(bus_error),
    .idle(idle)
);

tcon_cdc_sync u_abandoned_sync (
    .clk(clk),
    .rst_n(rst_n),
    .source(abandoned),
    .synced(abandoned_seen)
);

tcon_cdc_sync u_irq_sync (
    .clk(apb_clk),
    .rst_n(apb_rst_n),
    .source(raised),
    .synced(irq)
);

endmodule

`default_nettype wire
