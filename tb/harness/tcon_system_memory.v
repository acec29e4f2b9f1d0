// An AXI4 memory with a set latency, that stalls or fails on request and checks the master.
module tcon_system_memory #(
    parameter L = 1,  // 32-bit words in a beat
    parameter BITS = 16  // of a byte's offset in the memory
) (
    input wire clk,
    input wire set,  // control `index` takes `value`
    input wire [3:0] index,
    input wire [31:0] value,
    output reg fault = 0,  // an error response has just been given
    output reg [3:0] violation = 0,  // the first rule that the master broke; see layout.py

    input wire aclk,
    input wire aresetn,
    input wire [6:0] aw_kind,  // cache, prot
    input wire [6:0] ar_kind,
    input wire [45:0] aw,  // id, burst, size, len, addr
    input wire awvalid,
    output wire awready,
    input wire [36*L:0] w,  // last, strb, data
    input wire wvalid,
    output wire wready,
    output reg [2:0] b = 0,  // id, resp
    output reg bvalid = 0,
    input wire bready,
    input wire [45:0] ar,
    input wire arvalid,
    output wire arready,
    output reg [32*L+3:0] r = 0,  // id, last, resp, data
    output reg rvalid = 0,
    input wire rready
);
    localparam SIZE = 2 + L / 2;
    localparam [1:0] OKAY = 0, SLVERR = 2;

    reg [31:0] latency = 1, lowest = 0, highest = 0;
    reg [31:0] writes_frozen = 0, reads_frozen = 0;  // for this many more of clk
    reg [8:0] stall_share = 0;  // in 256ths
    reg [15:0] write_errors = 0, write_errors_given = 0, read_errors = 0, read_errors_given = 0;
    reg [15:0] errors_reported = 0;

    always @(posedge clk) begin
        if (writes_frozen != 0) writes_frozen <= writes_frozen - 1;
        if (reads_frozen != 0) reads_frozen <= reads_frozen - 1;
        errors_reported <= write_errors_given + read_errors_given;
        fault <= errors_reported != write_errors_given + read_errors_given;
        if (set)
            case (index)
                0: latency <= value;
                1: lowest <= value;
                2: highest <= value;
                3: stall_share <= value[8:0];
                4: writes_frozen <= value;
                5: reads_frozen <= value;
                6: write_errors <= write_errors_given + value[15:0];
                default: read_errors <= read_errors_given + value[15:0];
            endcase
    end

    reg [32*L-1:0] beats [0:(1 << BITS-SIZE)-1];
    // Up to 64 bursts each way are open at once.
    reg [45:0] writes [0:63], reads [0:63];
    reg [31:0] write_due [0:63], read_due [0:63];
    reg [5:0] aw_count = 0, w_count = 0, b_count = 0, ar_count = 0, r_count = 0;
    reg [7:0] w_beat = 0, r_beat = 0;
    reg [31:0] now = 0;
    reg [63:0] noise = 64'h9E3779B97F4A7C15;
    reg [4:0] willing = 0;  // aw, w, b, ar, r
    reg [2:0] waited = 0;  // aw, w, ar were valid and not taken
    reg [45:0] aw_before = 0, ar_before = 0;
    reg [36*L:0] w_before = 0;

    wire [45:0] writing = writes[w_count], reading = reads[r_count];
    wire [BITS-SIZE-1:0] w_at = writing[BITS-1:SIZE] + w_beat, r_at = reading[BITS-1:SIZE] + r_beat;
    wire w_ends = w_beat == writing[39:32], r_ends = r_beat == reading[39:32];
    wire write_fails = write_errors != write_errors_given;
    wire read_fails = read_errors != read_errors_given;

    assign awready = willing[4] && aw_count + 6'd1 != b_count;
    assign wready = willing[3] && w_count != aw_count;
    assign arready = willing[1] && ar_count + 6'd1 != r_count;

    task flag(input [3:0] rule);
        if (violation == 0) violation <= rule;
    endtask

    task check_burst(input [45:0] burst, input [6:0] kind);
        if (^{burst, kind} === 1'bx) flag(1);
        else if (burst[44:43] != 1 || burst[42:40] != SIZE || burst[SIZE-1:0] != 0) flag(3);
        else if (burst[11:0] + (burst[39:32] << SIZE) > 4095) flag(4);
        else if (burst[31:0] < lowest || burst[31:0] + (burst[39:32] << SIZE) > highest) flag(5);
        else if (kind != {4'b0011, 3'b010}) flag(8);
    endtask

    integer channel;
    always @(posedge aclk) begin
        now <= now + 1;
        if (stall_share == 0) begin
            willing <= {{3{writes_frozen == 0}}, {2{reads_frozen == 0}}};
        end else begin
            noise <= noise * 64'd6364136223846793005 + 64'd1442695040888963407;
            for (channel = 0; channel < 5; channel = channel + 1)
                willing[channel] <= noise[24+8*channel +: 8] >= stall_share
                    && (channel < 2 ? reads_frozen : writes_frozen) == 0;
        end

        if (!aresetn) begin
            {aw_count, w_count, b_count, ar_count, r_count, w_beat, r_beat} <= 0;
            {bvalid, rvalid, waited} <= 0;
        end else begin
            if (^{awvalid, wvalid, arvalid, bready, rready} === 1'bx) flag(1);
            waited <= {awvalid && !awready, wvalid && !wready, arvalid && !arready};
            if (awvalid) aw_before <= aw;
            if (wvalid) w_before <= w;
            if (arvalid) ar_before <= ar;
            if (waited[2] && (!awvalid || aw !== aw_before)) flag(2);
            if (waited[1] && (!wvalid || w !== w_before)) flag(2);
            if (waited[0] && (!arvalid || ar !== ar_before)) flag(2);

            if (awvalid && awready) begin
                check_burst(aw, aw_kind);
                writes[aw_count] <= aw;
                aw_count <= aw_count + 6'd1;
            end
            if (wvalid && wready) begin
                if (^w === 1'bx) flag(1);
                else if (w[36*L] != w_ends) flag(6);
                if (&w[32*L +: 4*L]) beats[w_at] <= w[32*L-1:0];
                else if (|w[32*L +: 4*L]) flag(7);
                w_beat <= w_ends ? 8'd0 : w_beat + 8'd1;
                if (w_ends) begin
                    write_due[w_count] <= now + latency;
                    w_count <= w_count + 6'd1;
                end
            end
            if (bready) bvalid <= 0;
            if ((!bvalid || bready) && willing[2] && b_count != w_count && now >= write_due[b_count])
            begin
                b <= {writes[b_count][45], write_fails ? SLVERR : OKAY};
                bvalid <= 1;
                b_count <= b_count + 6'd1;
                write_errors_given <= write_errors_given + write_fails;
            end

            if (arvalid && arready) begin
                check_burst(ar, ar_kind);
                reads[ar_count] <= ar;
                read_due[ar_count] <= now + latency;
                ar_count <= ar_count + 6'd1;
            end
            if (rready) rvalid <= 0;
            if ((!rvalid || rready) && willing[0] && r_count != ar_count && now >= read_due[r_count])
            begin
                r <= {reading[45], r_ends, read_fails ? SLVERR : OKAY, beats[r_at]};
                rvalid <= 1;
                r_beat <= r_ends ? 8'd0 : r_beat + 8'd1;
                r_count <= r_count + r_ends;
                read_errors_given <= read_errors_given + read_fails;
            end
        end
    end
endmodule
