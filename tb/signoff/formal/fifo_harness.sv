// rop_fifo loses, repeats and reorders nothing: whichever entry is watched comes out unchanged,
// after exactly those that were ahead of it.
`include "formal.svh"

module fifo_harness #(
    parameter int Width = 2,
    parameter int Depth = 4,
    parameter bit HeadRegister = 1'b0
) (
    input logic             clk_i,
    input logic             push_i,
    input logic             pop_i,
    input logic             watch_i,
    input logic [Width-1:0] data_i
);

  `FORMAL_RESET

  logic [$clog2(Depth):0] count_q, ahead_q;
  logic [Width-1:0] data, watched_q;
  logic push, pop, full, empty, watching_q, watched_at_head, was_full_q;

  assign push = push_i && !full;
  assign pop = pop_i && !empty;
  assign watched_at_head = watching_q && ahead_q == '0;

  rop_fifo #(.Width(Width), .Depth(Depth), .HeadRegister(HeadRegister)) u_fifo (
      .clk_i, .rst_ni, .push_i(push), .data_i, .full_o(full), .pop_i(pop), .data_o(data),
      .empty_o(empty)
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {count_q, watching_q, was_full_q} <= '0;
    end else begin
      count_q <= count_q + push - pop;
      was_full_q <= was_full_q || full;
      if (!watching_q) begin
        watching_q <= push && watch_i;
        watched_q <= data_i;
        ahead_q <= count_q - pop;
      end else if (pop) begin
        watching_q <= !watched_at_head;
        ahead_q <= ahead_q - 1'b1;
      end
    end
  end

  `ROP_ASSERT(FlagsTellTheCount, empty == (count_q == 0) && full == (count_q == Depth))
  `ROP_ASSERT(EntryLeavesInItsTurn, !watched_at_head || !empty && data == watched_q)

  `FORMAL_COVER(WatchedEntryIsLastOfAFullQueue, watching_q && ahead_q == Depth - 1)
  `FORMAL_COVER(WatchedEntryLeavesAsAnotherEnters, was_full_q && watched_at_head && pop && push)

endmodule
