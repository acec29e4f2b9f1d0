// tcon_commit_deadline: Flags a commit as overdue when it has been pending for three frame times.
//
// The frame time comes from the shadow registers, because the active timing may be invalid. While
// a source pauses with `hold`, each line that it delivers restarts the count. Latency: 2 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_commit_deadline (
    input  wire clk,
    input  wire rst_n,
    input  wire [21:0] regs_shadow_frame_clocks,
    input  wire pending,
    input  wire hold,
    input  wire de,
    output reg  overdue
);

reg [21:0] age;
reg lap_ends;
reg [1:0] laps;

// A lap is one frame time, as the shadow registers give it.
always @(posedge clk, negedge rst_n) begin  // wait_out
    if (rst_n == 1'b0) begin
        age <= 22'd0;
        lap_ends <= 1'b0;
        laps <= 2'd0;
        overdue <= 1'b0;
    end
    else begin
        if (!pending || (hold && de && !overdue)) begin
            age <= 22'd0;
            lap_ends <= 1'b0;
            laps <= 2'd0;
            overdue <= 1'b0;
        end
        else if (lap_ends) begin
            age <= 22'd2;
            lap_ends <= 1'b0;
            laps <= laps + 2'd1;
            if (laps == 2'd2) begin
                overdue <= 1'b1;
            end
        end
        else begin
            age <= age + 22'd1;
            lap_ends <= age >= regs_shadow_frame_clocks;
        end
    end
end

endmodule

`default_nettype wire
