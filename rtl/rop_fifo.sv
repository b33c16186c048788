// A first-in, first-out queue. What is pushed shows at the head in the next cycle.
`include "rop_assert.svh"

module rop_fifo #(
    parameter int Width = 1,
    parameter int Depth = 2   // A power of two.
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic             push_i,
    input  logic [Width-1:0] data_i,
    output logic             full_o,
    input  logic             pop_i,
    output logic [Width-1:0] data_o,
    output logic             empty_o
);

  localparam int IndexBits = $clog2(Depth);

  logic [IndexBits:0] head_q, tail_q;

  rop_regfile #(.Width(Width), .Depth(Depth)) u_entries (
      .clk_i,
      .write_i(push_i),
      .write_index_i(tail_q[IndexBits-1:0]),
      .data_i,
      .read_index_i(head_q[IndexBits-1:0]),
      .data_o
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      head_q <= '0;
      tail_q <= '0;
    end else begin
      if (push_i) tail_q <= tail_q + 1'b1;
      if (pop_i) head_q <= head_q + 1'b1;
    end
  end

  assign empty_o = head_q == tail_q;
  assign full_o  = (head_q ^ tail_q) == {1'b1, {IndexBits{1'b0}}};

  // The users keep their own credits, so a mistake of theirs would lose or invent an entry.
  `ROP_ASSERT(NoOverflow, !(push_i && full_o))
  `ROP_ASSERT(NoUnderflow, !(pop_i && empty_o))

endmodule
