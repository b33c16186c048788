// What every harness needs beside ROP_ASSERT. A harness's inputs are free in every cycle.
`include "rop_assert.svh"

// One cycle of reset. Registers start with any value, so this covers a reset in mid-run too.
`define FORMAL_RESET logic rst_ni = 1'b0; always_ff @(posedge clk_i) rst_ni <= 1'b1;

// A situation that must be reachable, or else the proof says less than it seems to.
`define FORMAL_COVER(name, happens) always_comb if (rst_ni) name: cover (happens);
