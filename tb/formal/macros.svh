// Shared by the property files. Each of those is included at the end of the module that it is
// named after, so it sees that module's signals. Their own start with f_ or was_.
//
// A named assertion is a claim. A lemma only lets induction succeed: it is proved with the claims,
// and left out when a mutation must break a claim.

`ifdef PROVING
`define LEMMA(holds) assert(holds)
`elsif MIDWAY
`define LEMMA(holds) assume(!$initstate || (holds))
`else
`define LEMMA(holds) assume(1)
`endif

// Shortens the search for a cover goal or a mutation. It never applies to a proof.
`ifdef PROVING
`define HINT(holds) assume(1)
`else
`define HINT(holds) assume(holds)
`endif

// Declares was_NAME, the signal sampled at the previous edge of CLOCK.
`define PAST(clock, name) \
    reg [$bits(name)-1:0] was_``name; \
    always @(posedge clock) was_``name <= name;

// A run starts in reset, unless it starts MIDWAY. Later resets come at any time. Each lasts two
// clock edges or more.
`define RESETS(clock, reset) \
    reg [1:0] f_``reset``_edges; \
    reg f_``reset``_has_ended = `STARTS_MIDWAY; \
    always @(posedge clock) if (reset) f_``reset``_has_ended <= 1; \
    always @(posedge clock) \
        f_``reset``_edges <= reset ? 2'd0 : f_``reset``_edges == 0 ? 2'd1 : 2'd2; \
    always @* begin \
        if ($initstate) assume(f_``reset``_edges == 0 && reset == `STARTS_MIDWAY); \
        if (f_``reset``_edges == 1) assume(!reset); \
        if (f_``reset``_has_ended || f_``reset``_edges == 2) `HINT(reset); \
    end

`ifdef MIDWAY
`define STARTS_MIDWAY 1
`else
`define STARTS_MIDWAY 0
`endif
