// tcon_stepping: Ramps the duty to each new target in equal steps (KR20090031199A steps 22 to 25).
//
// There is no ramp for the first target, for a rise under the quality policy, or while
// `step_frames` is 0. `target` must be stable while `busy`. Latency: up to 23 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_stepping (
    input  wire clk,
    input  wire rst_n,
    input  wire [1:0] regs_backlight_policy,
    input  wire [7:0] regs_backlight_step_frames,
    input  wire start,
    input  wire [7:0] target,
    output reg  [7:0] duty,
    output reg  busy
);

localparam [1:0] POLICY_QUALITY = 2'd3;
localparam [2:0] Step_IDLE = 3'd0;
localparam [2:0] Step_CHOOSE = 3'd1;
localparam [2:0] Step_MEASURE = 3'd2;
localparam [2:0] Step_MULTIPLY = 3'd3;
localparam [2:0] Step_DIVIDE = 3'd4;

reg [2:0] state;
reg has_decided;
reg is_there;
reg is_above;
reg is_new;
reg is_last_frame;
reg [7:0] last_target;
reg [7:0] origin;
reg [7:0] frame;
reg rising;
reg [7:0] distance;
reg [15:0] product;
wire [7:0] moved;
reg has_no_steps;
reg multiplied;
wire divided;

always @(posedge clk) begin  // measure
    is_there <= target == duty;
    is_above <= target > duty;
    is_new <= target != last_target;
    is_last_frame <= frame >= regs_backlight_step_frames;
    has_no_steps <= regs_backlight_step_frames == 8'd0;
    distance <= rising ? (target - origin) : (origin - target);
    product <= distance * frame;
end

// On frame n of a ramp, the duty has moved n / step_frames of the way from its origin.
always @(posedge clk, negedge rst_n) begin  // step
    if (rst_n == 1'b0) begin
        busy <= 1'b0;
        duty <= 8'd255;
        frame <= 8'd0;
        has_decided <= 1'b0;
        last_target <= 8'd0;
        multiplied <= 1'b0;
        origin <= 8'd0;
        rising <= 1'b0;
        state <= Step_IDLE;
    end
    else begin
        multiplied <= 1'b0;
        if (state == Step_IDLE) begin
            busy <= start;
            if (start) begin
                state <= Step_CHOOSE;
            end
        end
        else if (state == Step_CHOOSE) begin
            has_decided <= 1'b1;
            last_target <= target;
            if (is_there || has_no_steps || !has_decided ||
                    (is_above && (regs_backlight_policy == POLICY_QUALITY))) begin
                duty <= target;
                state <= Step_IDLE;
            end
            else begin
                state <= Step_MEASURE;
                if (is_new) begin
                    origin <= duty;
                    rising <= is_above;
                    frame <= 8'd1;
                end
                else if (is_last_frame) begin
                    frame <= regs_backlight_step_frames;
                end
                else begin
                    frame <= frame + 8'd1;
                end
            end
        end
        else if (state == Step_MEASURE) begin
            state <= Step_MULTIPLY;
        end
        else if (state == Step_MULTIPLY) begin
            multiplied <= 1'b1;
            state <= Step_DIVIDE;
        end
        else if (divided) begin
            duty <= rising ? (origin + moved) : (origin - moved);
            state <= Step_IDLE;
        end
    end
end

tcon_divider_8 u_divider (
    .clk(clk),
    .rst_n(rst_n),
    .start(multiplied),
    .numerator(product),
    .denominator(regs_backlight_step_frames),
    .quotient(moved),
    .done(divided)
);

endmodule

`default_nettype wire
