// rop_cache_misses never drops a write-back. The victim of whichever miss is watched goes to
// memory, row by row and under its address, before a fill or a beat can touch its slot. No line is
// fetched while it is being written.
`include "formal.svh"

module misses_harness #(
    parameter int Misses = 2
) (
    input logic       clk_i,
    input logic       push_i,
    input logic       slot_i,
    input logic       write_back_i,
    input logic [1:0] victim_i,
    input logic       fill_i,
    input logic [1:0] line_i,
    input logic       claim_i,
    input logic       write_ready_i,
    input logic       read_ready_i,
    input logic       may_finish_write_i,
    input logic       may_fill_i
);

  `FORMAL_RESET

  (* anyconst *) logic watched_slot;
  (* anyconst *) logic [1:0] watched_line;

  logic [Misses-1:0] misses_q, watched_q, left, added;  // Oldest first.
  logic [1:0] write_line, read_line, evict_index, fill_index, victim_q, rows_q;
  logic full, idle, served, evict, write_valid, write_last, write_done, read_valid, fill, writing;
  logic push, watches, claim, evicts, offers_q, fills, owes_write_q, owes_fill_q;

  // A slot stays in use until its miss is claimed, so the tags do not choose it again.
  assign push = push_i && !full && !(slot_i == watched_slot && watched_q != '0);
  assign watches = push && slot_i == watched_slot;
  assign claim = claim_i && served;
  assign evicts = evict && evict_index[1] == watched_slot;
  assign fills = fill && fill_index[1] == watched_slot;
  assign left = misses_q >> claim;
  assign added = push ? ~left & (left << 1 | 1'b1) : '0;

  rop_cache_misses #(.Misses(Misses), .Transfers(2), .SlotBits(1), .LineAddressBits(2)) u_misses (
      .clk_i, .rst_ni, .push_i(push), .slot_i, .write_back_i, .victim_i, .fill_i, .line_i,
      .full_o(full), .idle_o(idle), .served_o(served), .late_after_i(16'd0), .late_o(),
      .claim_i(claim),
      .evict_row_o(evict), .evict_index_o(evict_index), .fill_index_o(fill_index),
      .write_valid_o(write_valid), .write_ready_i, .write_line_o(write_line),
      .write_last_o(write_last),
      .write_done_i(write_done), .read_valid_o(read_valid), .read_ready_i, .read_line_o(read_line),
      .fill_valid_i(fill)
  );

  memory_model #(.Transfers(2), .Misses(Misses)) u_memory (
      .clk_i, .rst_ni, .watched_transfer_i(1'b0),
      .write_i(write_valid && write_ready_i), .write_is_watched_i(write_line == watched_line),
      .write_last_i(write_last), .write_strobe_i(1'b0), .write_bit_i(1'b0), .may_finish_write_i,
      .write_done_o(write_done), .read_i(read_valid && read_ready_i), .read_is_watched_i(1'b0),
      .may_fill_i, .fill_o(fill), .fill_is_watched_o(), .bit_o(), .writing_o(writing)
  );

  always_ff @(posedge clk_i) begin
    misses_q <= left | added;
    watched_q <= watched_q >> claim | (watches ? added : '0);
    if (evict || write_ready_i) offers_q <= evicts;
    if (evicts) rows_q <= rows_q + 1'b1;
    if (offers_q && write_ready_i && write_last) owes_write_q <= 1'b0;
    if (fills && fill_index[0]) owes_fill_q <= 1'b0;
    if (watches) {owes_write_q, owes_fill_q, victim_q, rows_q} <=
        {write_back_i, fill_i, victim_i, 2'd0};
    if (!rst_ni) {misses_q, watched_q, offers_q, owes_write_q, owes_fill_q} <= '0;
  end

  `ROP_ASSERT(RowsAreReadInOrder, !evicts || owes_write_q && rows_q == evict_index[0])
  `ROP_ASSERT(EachRowIsOffered, !offers_q || write_valid && write_line == victim_q &&
      write_last == (rows_q == 2) && (write_ready_i || !evict))
  `ROP_ASSERT(FillFollowsTheWriteBack, !fills || owes_fill_q && !owes_write_q)
  `ROP_ASSERT(ClaimFollowsBoth, !(served && watched_q[0] && (owes_write_q || owes_fill_q)))
  `ROP_ASSERT(FetchWaitsForTheWrite, !(read_valid && read_line == watched_line && writing))
  `ROP_ASSERT(IdleMeansWritten, !(idle && (owes_write_q || writing)))

  `FORMAL_COVER(SlotIsWrittenBackAndFilled, fills && rows_q == 2 && &misses_q)
  `FORMAL_COVER(FetchPassesAnotherLinesWrite, read_valid && writing)
  `FORMAL_COVER(SlotIsClaimedAfterItsWriteBack, claim && watched_q[0] && rows_q == 2)

endmodule
