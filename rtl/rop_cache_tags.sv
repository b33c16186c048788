// Tags, replacement and line state of a set-associative cache. A lookup takes one cycle and
// changes the tags at once, so they describe the cache as it will be when the beat gets there.
//
// A line that was allocated without a fill is incomplete. A beat that reads it misses, and the line
// is written back and fetched again.
`include "rop_assert.svh"

module rop_cache_tags #(
    parameter int Sets = 16,
    parameter int Ways = 4,
    parameter int LineAddressBits = 24,
    parameter int TicketBits = 8,  // Enough to tell apart the beats between lookup and write.
    localparam int SlotBits = $clog2(Sets * Ways)
) (
    input  logic                       clk_i,
    input  logic                       rst_ni,
    // What a lookup of this line would do. Its low bits are the set. On a miss the slot is the
    // victim's.
    input  logic [LineAddressBits-1:0] line_i,
    input  logic                       reads_i,
    output logic                       hit_o,
    output logic [SlotBits-1:0]        slot_o,
    output logic                       slot_in_use_o,
    output logic                       slot_dirty_o,
    output logic [LineAddressBits-1:0] slot_line_o,
    input  logic                       lookup_i,
    // The beats that were looked up end in the same order.
    input  logic                       finish_i,
    input  logic [SlotBits-1:0]        finish_slot_i,
    input  logic                       finish_wrote_i,
    // While flushing, the slot_* outputs describe flush_slot_i.
    input  logic                       flushing_i,
    input  logic [SlotBits-1:0]        flush_slot_i,
    input  logic                       invalidate_i
);

  localparam int SetBits = $clog2(Sets);
  localparam int WayBits = $clog2(Ways);
  localparam int TagBits = LineAddressBits - SetBits;

  // Bit `way` of a one-hot mask as a number.
  function automatic logic [SlotBits-1:0] way_number(input logic [Ways-1:0] one_hot);
    way_number = '0;
    for (int i = 0; i < Ways; i++) if (one_hot[i]) way_number |= SlotBits'(i);
  endfunction

  function automatic logic [Ways-1:0] way_of(input logic [SlotBits-1:0] slot);
    way_of = Ways'(1) << 32'(slot) % Ways;
  endfunction

  logic [TagBits-1:0] tag, slot_tag;
  logic [SetBits-1:0] set, finish_set;
  logic [TicketBits-1:0] next_ticket_q, finish_ticket_q, last_ticket;
  // The set's state is read beside its tags, so that only gates follow the comparison.
  logic [Ways-1:0] valid, complete, dirty, in_use, match, oldest, victim, chosen, finishing;
  logic [Ways*TagBits-1:0] tags;
  // Bit j of row i says that way i was used after way j.
  logic [Ways*Ways-1:0] order, order_d;
  logic replace;

  assign tag = line_i[LineAddressBits-1:SetBits];
  assign set = flushing_i ? SetBits'(flush_slot_i >> WayBits) : line_i[SetBits-1:0];
  assign finish_set = SetBits'(finish_slot_i >> WayBits);
  assign finishing = finish_i ? way_of(finish_slot_i) : '0;
  assign replace = invalidate_i || lookup_i && !hit_o;

  genvar way;

  for (way = 0; way < Ways; way++) begin : g_way
    localparam logic [Ways-1:0] Self = Ways'(1) << way;

    logic [Sets-1:0] valid_q, complete_q, dirty_q, in_use_q;

    rop_regfile #(.Width(TagBits), .Depth(Sets)) u_tags (
        .clk_i,
        .write_i(lookup_i && chosen[way]),
        .write_index_i(set),
        .data_i(tag),
        .read_index_i(set),
        .data_o(tags[way*TagBits+:TagBits])
    );

    assign valid[way] = valid_q[set];
    assign complete[way] = complete_q[set];
    assign dirty[way] = dirty_q[set];
    assign in_use[way] = in_use_q[set];
    assign match[way] = !flushing_i && valid[way] && tags[way*TagBits+:TagBits] == tag;
    assign oldest[way] = order[way*Ways+:Ways] == '0;
    assign order_d[way*Ways+:Ways] = chosen[way] ? ~Self : order[way*Ways+:Ways] & ~chosen;

    always_ff @(posedge clk_i) begin
      if (!rst_ni) begin
        valid_q <= '0;
        dirty_q <= '0;
        in_use_q <= '0;
      end else begin
        // A line is in use until the last beat that looked it up has finished.
        if (finishing[way] && last_ticket == finish_ticket_q) in_use_q[finish_set] <= 1'b0;
        if (finishing[way] && finish_wrote_i) dirty_q[finish_set] <= 1'b1;
        if (chosen[way] && lookup_i) in_use_q[set] <= 1'b1;
        if (chosen[way] && replace) begin
          valid_q[set] <= !flushing_i;
          complete_q[set] <= reads_i;
          dirty_q[set] <= 1'b0;
        end
      end
    end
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
    if (flushing_i) victim = way_of(flush_slot_i);
    else victim = &valid ? oldest : ~valid & (valid + 1'b1);
  end

  assign chosen = match != '0 ? match : victim;

  always_comb begin
    slot_tag = '0;
    for (int i = 0; i < Ways; i++) slot_tag |= tags[i*TagBits+:TagBits] & {TagBits{chosen[i]}};
  end

  assign slot_o = SlotBits'(set) << WayBits | way_number(chosen);
  assign hit_o = (match & (complete | {Ways{!reads_i}})) != '0;
  assign slot_in_use_o = (chosen & in_use) != '0;
  assign slot_dirty_o = (chosen & dirty) != '0;
  assign slot_line_o = {slot_tag, set};

  rop_regfile #(.Width(TicketBits), .Depth(Sets * Ways)) u_last_ticket (
      .clk_i,
      .write_i(lookup_i),
      .write_index_i(slot_o),
      .data_i(next_ticket_q),
      .read_index_i(finish_slot_i),
      .data_o(last_ticket)
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      next_ticket_q <= '0;
      finish_ticket_q <= '0;
    end else begin
      if (lookup_i) next_ticket_q <= next_ticket_q + 1'b1;
      if (finish_i) finish_ticket_q <= finish_ticket_q + 1'b1;
    end
  end

  // Two copies of a line would let a beat read the stale one.
  `ROP_ASSERT(OneWayChosen, !lookup_i || chosen != '0 && (chosen & (chosen - 1'b1)) == '0)
  // A line that is replaced under a beat would take that beat's write to the wrong address.
  `ROP_ASSERT(VictimIsIdle, !(slot_in_use_o && replace))

endmodule
