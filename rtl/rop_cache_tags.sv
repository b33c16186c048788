// Tags, replacement and line state of a set-associative cache. A lookup takes one cycle and
// changes the tags at once, so they describe the cache as it will be when the quad gets there.
//
// A line that was allocated without a fill is incomplete. A quad that reads it misses, and the line
// is written back and fetched again.
`include "rop_assert.svh"

module rop_cache_tags #(
    parameter int Sets = 16,
    parameter int Ways = 4,
    parameter int LineAddressBits = 24,
    parameter int TicketBits = 8,  // Enough to tell apart the quads between lookup and write.
    localparam int SlotBits = $clog2(Sets * Ways)
) (
    input  logic                       clk_i,
    input  logic                       rst_ni,
    // What a lookup of this line would do. On a miss the slot is the victim's.
    input  logic [LineAddressBits-1:0] line_i,
    input  logic                       reads_i,
    output logic                       hit_o,
    output logic [SlotBits-1:0]        slot_o,
    output logic                       slot_in_use_o,
    output logic                       slot_dirty_o,
    output logic [LineAddressBits-1:0] slot_line_o,
    input  logic                       lookup_i,
    // The quads that were looked up end in the same order.
    input  logic                       finish_i,
    input  logic [SlotBits-1:0]        finish_slot_i,
    input  logic                       finish_wrote_i,
    // While flushing, the slot_* outputs describe flush_slot_i.
    input  logic                       flushing_i,
    input  logic [SlotBits-1:0]        flush_slot_i,
    input  logic                       invalidate_i
);

  localparam int Slots = Sets * Ways;
  localparam int SetBits = $clog2(Sets);
  localparam int WayBits = $clog2(Ways);
  localparam int TagBits = LineAddressBits - SetBits;

  // Folding the tag into the set keeps rows of a surface, and pipes' tiles, from sharing few sets.
  function automatic logic [SetBits-1:0] fold(input logic [TagBits-1:0] value);
    fold = '0;
    for (int i = 0; i < TagBits; i += SetBits) fold ^= SetBits'(value >> i);
  endfunction

  // Bit `way` of a one-hot mask as a number.
  function automatic logic [SlotBits-1:0] way_number(input logic [Ways-1:0] one_hot);
    way_number = '0;
    for (int i = 0; i < Ways; i++) if (one_hot[i]) way_number |= SlotBits'(i);
  endfunction

  logic [Slots-1:0] valid_q, complete_q, dirty_q, in_use_q;
  logic [TagBits-1:0] tag, slot_tag;
  logic [SetBits-1:0] set;
  logic [SlotBits-1:0] first_slot;
  logic [Ways-1:0] valid, match, oldest, chosen;
  logic [Ways*TagBits-1:0] tags;
  // Bit j of row i says that way i was used after way j.
  logic [Ways*Ways-1:0] order, order_d;

  assign tag = line_i[LineAddressBits-1:SetBits];
  assign set = flushing_i ? SetBits'(flush_slot_i >> WayBits) : line_i[SetBits-1:0] ^ fold(tag);
  assign first_slot = SlotBits'(set) << WayBits;
  assign valid = valid_q[first_slot+:Ways];

  for (genvar way = 0; way < Ways; way++) begin : g_way
    localparam logic [Ways-1:0] Self = Ways'(1) << way;

    rop_regfile #(.Width(TagBits), .Depth(Sets)) u_tags (
        .clk_i,
        .write_i(lookup_i && chosen[way]),
        .write_index_i(set),
        .data_i(tag),
        .read_index_i(set),
        .data_o(tags[way*TagBits+:TagBits])
    );

    assign match[way] = valid[way] && tags[way*TagBits+:TagBits] == tag;
    assign oldest[way] = order[way*Ways+:Ways] == '0;
    assign order_d[way*Ways+:Ways] = chosen[way] ? ~Self : order[way*Ways+:Ways] & ~chosen;
  end

  // It needs no reset: it is consulted only once every way of the set has been used.
  rop_regfile #(.Width(Ways * Ways), .Depth(Sets)) u_order (
      .clk_i,
      .write_i(lookup_i),
      .write_index_i(set),
      .data_i(order_d),
      .read_index_i(set),
      .data_o(order)
  );

  always_comb begin
    if (match != '0) chosen = match;
    else if (&valid) chosen = oldest;
    else chosen = ~valid & (valid + 1'b1);
  end

  assign slot_o = flushing_i ? flush_slot_i : first_slot | way_number(chosen);
  assign slot_tag = tags[TagBits*(32'(slot_o)%Ways)+:TagBits];
  assign hit_o = match != '0 && (complete_q[slot_o] || !reads_i);
  assign slot_in_use_o = in_use_q[slot_o];
  assign slot_dirty_o = dirty_q[slot_o];
  assign slot_line_o = {slot_tag, set ^ fold(slot_tag)};

  // A line is in use until the last quad that looked it up has finished.
  logic [TicketBits-1:0] next_ticket_q, finish_ticket_q, last_ticket;

  rop_regfile #(.Width(TicketBits), .Depth(Slots)) u_last_ticket (
      .clk_i,
      .write_i(lookup_i),
      .write_index_i(slot_o),
      .data_i(next_ticket_q),
      .read_index_i(finish_slot_i),
      .data_o(last_ticket)
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      valid_q <= '0;
      dirty_q <= '0;
      in_use_q <= '0;
      next_ticket_q <= '0;
      finish_ticket_q <= '0;
    end else begin
      if (finish_i) begin
        finish_ticket_q <= finish_ticket_q + 1'b1;
        if (last_ticket == finish_ticket_q) in_use_q[finish_slot_i] <= 1'b0;
        if (finish_wrote_i) dirty_q[finish_slot_i] <= 1'b1;
      end
      if (lookup_i) begin
        next_ticket_q <= next_ticket_q + 1'b1;
        in_use_q[slot_o] <= 1'b1;
      end
      if (invalidate_i || lookup_i && !hit_o) begin
        valid_q[slot_o] <= lookup_i;
        complete_q[slot_o] <= reads_i;
        dirty_q[slot_o] <= 1'b0;
      end
    end
  end

  // Two copies of a line would let a quad read the stale one.
  `ROP_ASSERT(OneWayChosen, !lookup_i || chosen != '0 && (chosen & (chosen - 1'b1)) == '0)
  // A line that is replaced under a quad would take that quad's write to the wrong address.
  `ROP_ASSERT(VictimIsIdle, !(slot_in_use_o && (invalidate_i || lookup_i && !hit_o)))

endmodule
