// Checks that run under any simulator and as proof goals, and that synthesis never sees.
// They expect clk_i and rst_ni in scope.
`ifndef ROP_ASSERT_SVH
`define ROP_ASSERT_SVH

`ifdef FORMAL
`define ROP_ASSERT(name, holds) always_comb if (rst_ni) name: assert (holds);
`elsif SYNTHESIS
`define ROP_ASSERT(name, holds)
`else
`define ROP_ASSERT(name, holds) always @(posedge clk_i) if (rst_ni) begin : name assert (holds); end
`endif

`endif
