// rop_cache_tags never forgets a dirty line. Whichever line is watched has one slot at most, keeps
// it while a beat uses it, and on losing it is reported as dirty, under its own address, if any
// beat wrote to it. Lookups, their ends and flushes come as rop_cache allows them.
`include "formal.svh"

module tags_harness #(
    parameter int Ways = 2,  // In each of two sets.
    localparam int SlotBits = $clog2(2 * Ways)
) (
    input logic                clk_i,
    input logic [SlotBits:0]   line_i,
    input logic                reads_i,
    input logic                lookup_i,
    input logic                finish_i,
    input logic                wrote_i,
    input logic                flush_i,
    input logic [SlotBits-1:0] flush_slot_i
);

  localparam int Beats = 3;  // Between lookup and end.

  `FORMAL_RESET

  (* anyconst *) logic [SlotBits:0] watched;

  logic [Beats-1:0] beats_q, left, added;
  logic [Beats*SlotBits-1:0] slots_q;
  logic [SlotBits-1:0] slot, home_q;
  logic [SlotBits:0] slot_line;
  logic hit, in_use, dirty, flush, lookup, finish, replaces, evicts, present_q, written_q,
      home_is_used;

  assign flush = flush_i && beats_q == '0;
  assign lookup = lookup_i && !flush && !beats_q[Beats-1] && (hit || !in_use);
  assign finish = finish_i && beats_q[0];
  assign replaces = flush || lookup && !hit;
  assign evicts = replaces && present_q && slot == home_q;

  rop_cache_tags #(.Sets(2), .Ways(Ways), .LineAddressBits(SlotBits + 1), .TicketBits(2)) u_tags (
      .clk_i, .rst_ni, .line_i, .reads_i, .hit_o(hit), .slot_o(slot), .slot_in_use_o(in_use),
      .slot_dirty_o(dirty), .slot_line_o(slot_line), .lookup_i(lookup),
      .finish_i(finish), .finish_slot_i(slots_q[SlotBits-1:0]), .finish_wrote_i(wrote_i),
      .flushing_i(flush), .flush_slot_i, .invalidate_i(flush)
  );

  assign left = beats_q >> finish;
  assign added = lookup ? ~left & (left << 1 | 1'b1) : '0;

  always_comb begin
    home_is_used = 1'b0;
    for (int i = 0; i < Beats; i++) home_is_used |= beats_q[i] &&
        slots_q[i*SlotBits+:SlotBits] == home_q;
  end

  always_ff @(posedge clk_i) begin
    beats_q <= left | added;
    if (finish) slots_q <= slots_q >> SlotBits;
    for (int i = 0; i < Beats; i++) if (added[i]) slots_q[i*SlotBits+:SlotBits] <= slot;
    if (finish && wrote_i && present_q && slots_q[SlotBits-1:0] == home_q) written_q <= 1'b1;
    if (evicts) {present_q, written_q} <= '0;
    if (lookup && line_i == watched) {present_q, home_q} <= {1'b1, slot};
    if (!rst_ni) {beats_q, present_q, written_q} <= '0;
  end

  `ROP_ASSERT(DirtyLineIsWrittenBack, !(evicts && written_q) || dirty && slot_line == watched)
  `ROP_ASSERT(LineOutlastsItsBeats, !(evicts && home_is_used))
  `ROP_ASSERT(LineHasOneSlot, !(lookup && line_i == watched) || (present_q ? slot == home_q : !hit))
  `ROP_ASSERT(SlotHasOneLine, !(lookup && hit && present_q && slot == home_q) || line_i == watched)

  `FORMAL_COVER(DirtyLineIsReplaced, evicts && written_q && lookup && line_i != watched)
  `FORMAL_COVER(IncompleteLineIsFetchedAgain, evicts && written_q && lookup && line_i == watched)
  `FORMAL_COVER(DirtyLineIsFlushed, evicts && written_q && flush)

endmodule
