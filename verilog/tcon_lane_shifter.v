// tcon_lane_shifter: The seven bits of a lane that end `offset` bits before `word` does. Latency: 1
// clock.
//
// Generated from MyHDL by myhdl-tcon 2.0.0.

`timescale 1ns/1ps
`default_nettype none

module tcon_lane_shifter (
    input  wire clk,
    input  wire [2:0] offset,
    input  wire [6:0] word,
    output reg  [6:0] aligned
);

reg [5:0] earlier;

always @(posedge clk) begin  // shift
    earlier <= word[5:0];
    case (offset)
        3'd0: begin
            aligned <= word;
        end
        3'd1: begin
            aligned <= {earlier[0:0], word[6:1]};
        end
        3'd2: begin
            aligned <= {earlier[1:0], word[6:2]};
        end
        3'd3: begin
            aligned <= {earlier[2:0], word[6:3]};
        end
        3'd4: begin
            aligned <= {earlier[3:0], word[6:4]};
        end
        3'd5: begin
            aligned <= {earlier[4:0], word[6:5]};
        end
        default: begin
            aligned <= {earlier, word[6]};
        end
    endcase
end

endmodule

`default_nettype wire
