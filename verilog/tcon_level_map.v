// tcon_level_map: Maps each grey level d to the level M whose light at `duty` best matches d at
// full duty.
//
// Both curves are monotonic, so one pass finds every entry: M increments while the midpoint
// between M and M + 1 is too dark; otherwise entry d is written and d increments. Each side reads
// the light table through a pipeline that advances only with that side. Latency: up to 1032
// clocks.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_level_map (
    input  wire clk,
    input  wire rst_n,
    input  wire start,
    input  wire [7:0] duty,
    output reg  output_light_enable,
    output reg  [7:0] output_light_address,
    input  wire [23:0] output_light_data,
    output reg  input_light_enable,
    output reg  [7:0] input_light_address,
    input  wire [23:0] input_light_data,
    output reg  levels_enable,
    output reg  [7:0] levels_address,
    output reg  [7:0] levels_data,
    output reg  busy
);

localparam [2:0] PRIMING = 3'd6;  // pipeline stages up to `reached`; `needed` has three fewer

reg [2:0] priming;
reg [7:0] level;
reg at_white;
reg [7:0] grey;
reg [23:0] upper;
reg [23:0] lower;
reg [24:0] pair;
reg [19:0] dimmed_high;
reg [20:0] dimmed_low;
reg [32:0] reached;
reg [23:0] light;
reg [32:0] needed;
reg walking;

// Twice the light midway between two levels, times the duty; and twice the input's, times 255.
always @(posedge clk) begin  // weigh
    if (output_light_enable) begin
        upper <= output_light_data;
        lower <= upper;
        pair <= {1'd0, upper} + {1'd0, lower};
        dimmed_high <= pair[24:13] * duty;
        dimmed_low <= pair[12:0] * duty;
        reached <= ({13'd0, dimmed_high} << 13) + {12'd0, dimmed_low};
    end
    if (input_light_enable) begin
        light <= input_light_data;
        needed <= ({9'd0, light} << 9) - ({9'd0, light} << 1);
    end
end

// Both curves are monotonic, so the level only climbs, until it gives the input's light.
always @(posedge clk, negedge rst_n) begin  // walk
    if (rst_n == 1'b0) begin
        at_white <= 1'b0;
        busy <= 1'b0;
        grey <= 8'd0;
        input_light_address <= 8'd0;
        input_light_enable <= 1'b0;
        level <= 8'd0;
        levels_address <= 8'd0;
        levels_data <= 8'd0;
        levels_enable <= 1'b0;
        output_light_address <= 8'd0;
        output_light_enable <= 1'b0;
        priming <= 3'd0;
        walking <= 1'b0;
    end
    else begin
        output_light_enable <= 1'b0;
        input_light_enable <= 1'b0;
        levels_enable <= walking && input_light_enable;
        if (start) begin
            busy <= 1'b1;
            priming <= PRIMING;
        end
        else if (priming != 3'd0) begin
            priming <= priming - 3'd1;
            output_light_enable <= 1'b1;
            input_light_enable <= 1'b1;
        end
        else if (busy && !(output_light_enable || input_light_enable)) begin
            walking <= 1'b1;
            if ((reached < needed) && !at_white) begin
                output_light_enable <= 1'b1;
            end
            else begin
                input_light_enable <= 1'b1;
            end
        end
        if (start) begin
            output_light_address <= 8'd0;
            input_light_address <= 8'd253;
            level <= 8'd0;
            at_white <= 1'b0;
        end
        if (output_light_enable) begin
            output_light_address <= output_light_address + 8'd1;
            if (walking) begin
                level <= level + 8'd1;
                at_white <= level == 8'd254;
            end
        end
        if (input_light_enable) begin
            input_light_address <= input_light_address + 8'd1;
            if (walking) begin
                grey <= grey + 8'd1;
                levels_address <= grey;
                // Where the panel's curve is flat, the search stops below the input's own level.
                levels_data <= (level > grey) ? level : grey;
                if (grey == 8'd255) begin
                    busy <= 1'b0;
                    walking <= 1'b0;
                end
            end
        end
    end
end

endmodule

`default_nettype wire
