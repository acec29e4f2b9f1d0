// tcon_target: Converts the selected policy's result to a duty, no lower than the floor.
//
// `knee_light` is Q(knee), three clocks later. Latency: 7 clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_target (
    input  wire clk,
    input  wire rst_n,
    input  wire [1:0] regs_backlight_policy,
    input  wire start,
    input  wire [7:0] found_threshold_knee,
    input  wire [7:0] found_quality_knee,
    input  wire [7:0] found_level,
    input  wire [7:0] floor,
    output reg  [7:0] knee,
    input  wire [23:0] knee_light,
    output reg  [7:0] duty,
    output reg  done,
    output reg  busy
);

localparam [1:0] POLICY_OFF = 2'd0;
localparam [1:0] POLICY_THRESHOLD = 2'd1;
localparam [1:0] POLICY_REGIONS = 2'd2;
localparam [1:0] POLICY_QUALITY = 2'd3;

reg [5:0] progress;
reg [7:0] knee_duty;
reg [7:0] wanted;

// The knee's light is rounded up to a duty, so that the knee itself does not clip.
always @(posedge clk) begin  // convert
    if (knee_light[15:0] == 16'd0) begin
        knee_duty <= knee_light[23:16];
    end
    else begin
        knee_duty <= knee_light[23:16] + 8'd1;
    end
    case (regs_backlight_policy)
        POLICY_OFF: begin
            wanted <= 8'd255;
        end
        POLICY_REGIONS: begin
            wanted <= found_level;
        end
        default: begin
            wanted <= knee_duty;
        end
    endcase
end

always @(posedge clk, negedge rst_n) begin  // settle
    if (rst_n == 1'b0) begin
        busy <= 1'b0;
        done <= 1'b0;
        duty <= 8'd255;
        knee <= 8'd255;
        progress <= 6'd0;
    end
    else begin
        progress <= {progress[4:0], start};
        done <= progress[5];
        if (start) begin
            busy <= 1'b1;
            if (regs_backlight_policy == POLICY_THRESHOLD) begin
                knee <= found_threshold_knee;
            end
            if (regs_backlight_policy == POLICY_QUALITY) begin
                knee <= found_quality_knee;
            end
        end
        else if (done) begin
            busy <= 1'b0;
        end
        if (progress[5]) begin
            duty <= (wanted > floor) ? wanted : floor;
        end
    end
end

endmodule

`default_nettype wire
