// A first-in, first-out queue. What is pushed shows at the head in the next cycle.
`include "rop_assert.svh"

module rop_fifo #(
    parameter int Width = 1,
    parameter int Depth = 2,  // A power of two.
    parameter bit HeadRegister = 1'b0  // Drives data_o and empty_o from flip-flops.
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

  logic [IndexBits:0] head_q, tail_q, read_at;
  logic [Width-1:0] entry;

  assign read_at = head_q + (IndexBits + 1)'(HeadRegister);

  rop_regfile #(.Width(Width), .Depth(Depth)) u_entries (
      .clk_i,
      .write_i(push_i),
      .write_index_i(tail_q[IndexBits-1:0]),
      .data_i,
      .read_index_i(read_at[IndexBits-1:0]),
      .data_o(entry)
  );

  if (HeadRegister) begin : g_register
    logic has_no_second;
    assign has_no_second = empty_o || read_at == tail_q;
    always_ff @(posedge clk_i) begin
      if (empty_o || pop_i) {empty_o, data_o} <= has_no_second ? {!push_i, data_i} : {1'b0, entry};
      if (!rst_ni) empty_o <= 1'b1;
    end
  end else begin : g_wire
    logic unused;
    assign unused = read_at[IndexBits];
    assign data_o = entry;
    assign empty_o = head_q == tail_q;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      head_q <= '0;
      tail_q <= '0;
    end else begin
      if (push_i) tail_q <= tail_q + 1'b1;
      if (pop_i) head_q <= head_q + 1'b1;
    end
  end

  assign full_o = (head_q ^ tail_q) == {1'b1, {IndexBits{1'b0}}};

  // The users keep their own credits, so a mistake of theirs would lose or invent an entry.
  `ROP_ASSERT(NoOverflow, !(push_i && full_o))
  `ROP_ASSERT(NoUnderflow, !(pop_i && empty_o))

endmodule
