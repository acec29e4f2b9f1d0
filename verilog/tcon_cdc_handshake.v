// tcon_cdc_handshake: Carries one request and its response between two clocks, by a four-phase
// handshake.
//
// Pulse `near_request` only while `idle`. `far_question` is stable until `far_done`. Each word is
// stable in a `held_` register while the other domain samples it.
//
// Either domain may be reset alone. A far reset ends the request with an error, and keeps `idle`
// low. After a near reset the request is executed fully or not at all, and its response is
// dropped.
//
// Latency: 3 clocks of each domain, plus the far side's own; then as long again until `idle`.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_cdc_handshake (
    input  wire near_clk,
    input  wire near_rst_n,
    input  wire far_clk,
    input  wire far_rst_n,
    input  wire near_request,
    input  wire [56:0] near_question,
    output reg  near_done,
    output reg  [31:0] near_answer,
    output reg  near_error,
    output reg  far_request,
    output reg  [56:0] far_question,
    input  wire far_done,
    input  wire [31:0] far_answer,
    input  wire far_error,
    output wire idle
);

reg asking;
wire asking_seen;
reg answered;
wire answered_seen;
reg serving;
reg orphaned;
wire taking;
reg [56:0] held_question;
reg [31:0] held_answer;
reg held_error;

assign idle = !asking && !answered_seen;

always @(posedge near_clk, negedge near_rst_n) begin  // ask
    if (near_rst_n == 1'b0) begin
        asking <= 1'b0;
        near_done <= 1'b0;
    end
    else begin
        asking <= near_request || (asking && !answered_seen);
        near_done <= asking && answered_seen;
    end
end

always @(posedge near_clk) begin  // near_words
    if (near_request) begin
        held_question <= near_question;
    end
    if (answered_seen) begin
        near_answer <= held_answer;
        near_error <= held_error;
    end
end

assign taking = asking_seen && !serving && !answered;

// A request is orphaned if the near side abandons it while it is served. It gets no response.
always @(posedge far_clk, negedge far_rst_n) begin  // serve
    if (far_rst_n == 1'b0) begin
        answered <= 1'b1;
        far_request <= 1'b0;
        held_error <= 1'b1;
        orphaned <= 1'b0;
        serving <= 1'b0;
    end
    else begin
        far_request <= taking;
        serving <= taking || (serving && !far_done);
        orphaned <= serving && !far_done && (orphaned || !asking_seen);
        answered <= asking_seen && (answered || (far_done && !orphaned));
        if (far_done) begin
            held_error <= far_error;
        end
    end
end

always @(posedge far_clk) begin  // far_words
    if (taking) begin
        far_question <= held_question;
    end
    if (far_done) begin
        held_answer <= far_answer;
    end
end

// Each side leaves reset assuming that the other has a request in progress.
tcon_cdc_sync_high u_asking_sync (
    .clk(far_clk),
    .rst_n(far_rst_n),
    .source(asking),
    .synced(asking_seen)
);

tcon_cdc_sync_high u_answered_sync (
    .clk(near_clk),
    .rst_n(near_rst_n),
    .source(answered),
    .synced(answered_seen)
);

endmodule

`default_nettype wire
