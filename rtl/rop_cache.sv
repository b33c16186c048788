// A write-back cache around a read-modify-write data path. Beats stay in order:
//
//   inbox -> tag lookup -> queue -> issue: read -> the user's data path -> write
//
// The queue hides the latency of a miss. Nothing after the issue can stall, so a beat issues only
// when its line is there, no earlier write to its pixels is in flight and the next stage has room.
// The user sees a beat and its word one cycle after the issue, and answers Latency cycles later.
// Beats that need no word pass through in their turn.
module rop_cache #(
    parameter int Kib = 16,
    parameter int Ways = 4,
    parameter int LineBytes = 256,
    parameter int PortBytes = 32,
    parameter int Misses = 8,
    parameter int QueueBeats = 128,
    parameter int InboxBeats = 8,
    parameter int Latency = 2,
    parameter int PayloadBits = 1,
    parameter bit WordHazards = 1'b0
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    output logic                   ready_o,         // Initialised after reset.
    // The stage before reserves room when it starts on a beat, and pushes it when done.
    output logic                   room_o,
    input  logic                   reserve_i,
    input  logic                   push_i,
    input  rop_pkg::access_t       access_i,
    input  logic [3:0]             rest_cycles_i,   // After this beat's issue.
    input  logic [PayloadBits-1:0] payload_i,
    input  rop_pkg::cause_e        cause_i,
    // The data path.
    input  logic                   next_room_i,
    output logic                   issue_o,
    output logic [Latency:0]       valid_o,         // By stage, as from rop_valid_chain.
    output logic [PayloadBits-1:0] payload_o,
    output rop_pkg::lookup_t       lookup_o,
    output logic [127:0]           data_o,
    input  logic [127:0]           data_i,
    input  logic [15:0]            strobes_i,
    output rop_pkg::cause_e        cause_o,         // Of a bubble at the data path's end.
    // Control. A flush needs a cache with no beats.
    input  logic [15:0]            miss_latency_i,
    input  logic                   flush_i,
    output logic                   flush_writes_o,  // A dirty line was found.
    output logic                   flushed_o,
    // Memory, in whole lines.
    output rop_pkg::line_request_t request_o,
    input  rop_pkg::line_answer_t  answer_i,
    output logic [PortBytes*8-1:0] write_data_o,
    output logic [PortBytes-1:0]   write_strobes_o,
    input  logic [PortBytes*8-1:0] fill_data_i
);

  localparam int Slots = Kib * 1024 / LineBytes;
  localparam int SlotBits = $clog2(Slots);
  localparam int SetBits = $clog2(Slots / Ways);
  localparam int OffsetBits = $clog2(LineBytes);
  localparam int LineAddressBits = 32 - OffsetBits;
  localparam int WordBits = SlotBits + OffsetBits - 4;
  localparam int Transfers = LineBytes / PortBytes;
  localparam int RowBits = $clog2(Slots * Transfers);
  localparam int ReservedBits = $clog2(InboxBeats) + 1;

  logic beat_clk;  // For all that moves only with a beat or a flush.

  // The inbox. To shorten the lookup, the line is hashed before it and waits in a register. Lines
  // stay hashed until they go to memory.
  logic [LineAddressBits-1:0] pushed_line, line;
  logic [OffsetBits-5:0] word_in_line;
  logic [15:0] bytes;
  logic [3:0] rest_cycles;
  logic [PayloadBits-1:0] payload;
  logic [ReservedBits-1:0] reserved_q;
  logic [2:0] unused_inbox;
  logic reads, writes, inbox_empty, advance;

  rop_line_hash #(.LineAddressBits(LineAddressBits), .SetBits(SetBits)) u_hash (
      .line_i(access_i.word_address[OffsetBits-4+:LineAddressBits]), .line_o(pushed_line)
  );

  rop_fifo #(.Width(LineAddressBits + 2), .Depth(InboxBeats), .HeadRegister(1'b1)) u_inbox_lines (
      .clk_i(beat_clk), .rst_ni,
      .push_i, .data_i({pushed_line, access_i.reads, access_i.writes}), .full_o(unused_inbox[0]),
      .pop_i(advance), .data_o({line, reads, writes}), .empty_o(inbox_empty)
  );

  rop_fifo #(.Width(OffsetBits + 16 + PayloadBits), .Depth(InboxBeats)) u_inbox (
      .clk_i(beat_clk), .rst_ni,
      .push_i,
      .data_i({access_i.word_address[OffsetBits-5:0], access_i.bytes, rest_cycles_i, payload_i}),
      .full_o(unused_inbox[1]),
      .pop_i(advance), .data_o({word_in_line, bytes, rest_cycles, payload}),
      .empty_o(unused_inbox[2])
  );

  assign room_o = !reserved_q[ReservedBits-1];

  // The lookup. A flush walks through the slots in its place. The tags show its slot whenever the
  // inbox is empty, which is known earlier in the cycle than flush_i.
  rop_pkg::lookup_t lookup;
  logic [LineAddressBits-1:0] victim;
  logic [SlotBits-1:0] slot;
  logic [SlotBits:0] flush_slot_q;
  logic [WordBits-1:0] finish_word;
  logic uses_cache, hit, slot_in_use, slot_dirty, misses_full, misses_idle, queue_full;
  logic miss_blocked, invalidate, finish;

  assign uses_cache = reads || writes;
  assign lookup.hit = uses_cache && hit;
  assign lookup.miss = uses_cache && !hit;
  assign lookup.fill = uses_cache && !hit && reads;
  assign lookup.write_back = uses_cache && !hit && slot_dirty;
  assign miss_blocked = lookup.miss && (slot_in_use || misses_full);
  assign advance = !inbox_empty && !queue_full && !miss_blocked;

  assign invalidate = flush_i && !flush_slot_q[SlotBits] && !(slot_dirty && misses_full);
  assign flush_writes_o = invalidate && slot_dirty;
  assign flushed_o = flush_slot_q[SlotBits] && misses_idle;

  rop_cache_tags #(
      .Sets(Slots / Ways), .Ways(Ways), .LineAddressBits(LineAddressBits),
      .TicketBits($clog2(QueueBeats + Latency + 2))
  ) u_tags (
      .clk_i(beat_clk), .rst_ni,
      .line_i(line), .reads_i(reads), .hit_o(hit), .slot_o(slot),
      .slot_in_use_o(slot_in_use),
      .slot_dirty_o(slot_dirty), .slot_line_o(victim), .lookup_i(advance && uses_cache),
      .finish_i(finish), .finish_slot_i(finish_word[WordBits-1-:SlotBits]),
      .finish_wrote_i(strobes_i != '0),
      .flushing_i(inbox_empty), .flush_slot_i(flush_slot_q[SlotBits-1:0]),
      .invalidate_i(invalidate)
  );

  // The queue, and the issue from its head.
  rop_pkg::lookup_t head_lookup;
  logic [WordBits-1:0] head_word;
  logic [15:0] head_bytes;
  logic [3:0] head_rest_cycles, resting_q;
  logic [PayloadBits-1:0] head_payload;
  logic head_reads, head_writes, queue_empty, line_served, line_late, hazard;
  logic waits_for_line, waits_for_write;

  rop_fifo #(.Width($bits(lookup) + 22 + WordBits + PayloadBits), .Depth(QueueBeats)) u_queue (
      .clk_i(beat_clk), .rst_ni,
      .push_i(advance),
      .data_i({lookup, reads, writes, slot, word_in_line, bytes, rest_cycles, payload}),
      .full_o(queue_full),
      .pop_i(issue_o),
      .data_o({head_lookup, head_reads, head_writes, head_word, head_bytes, head_rest_cycles,
               head_payload}),
      .empty_o(queue_empty)
  );

  rop_hazard #(.Depth(Latency + 1), .WordBits(WordBits), .WholeWords(WordHazards)) u_hazard (
      .clk_i(beat_clk), .rst_ni,
      .word_i(head_word), .bytes_i(head_bytes), .hazard_o(hazard),
      .issue_write_i(issue_o && head_writes), .finish_word_o(finish_word)
  );

  assign waits_for_line = head_lookup.miss && !line_served;
  assign waits_for_write = head_reads && hazard;
  assign issue_o =
      !queue_empty && resting_q == '0 && !waits_for_line && !waits_for_write && next_room_i;

  logic [Latency:0] valid_q, uses_cache_q;

  rop_clock_gate u_beat_gate (
      .clk_i, .clk_o(beat_clk),
      .enable_i(!rst_ni || reserve_i || push_i || advance || issue_o || valid_q != '0 ||
                resting_q != '0 || flush_i || flush_slot_q != '0)
  );

  always_ff @(posedge beat_clk) begin
    if (!rst_ni) begin
      reserved_q <= '0;
      resting_q <= '0;
      flush_slot_q <= '0;
      valid_q <= '0;
      uses_cache_q <= '0;
    end else begin
      reserved_q <= reserved_q + ReservedBits'(reserve_i) - ReservedBits'(advance);
      if (issue_o) resting_q <= head_rest_cycles;
      else if (resting_q != '0) resting_q <= resting_q - 1'b1;
      if (!flush_i) flush_slot_q <= '0;
      else if (invalidate) flush_slot_q <= flush_slot_q + 1'b1;
      valid_q <= {valid_q[Latency-1:0], issue_o};
      uses_cache_q <= {uses_cache_q[Latency-1:0], issue_o && (head_reads || head_writes)};
    end
    if (issue_o) begin
      payload_o <= head_payload;
      lookup_o <= head_lookup;
    end
  end

  assign valid_o = valid_q;
  assign finish = uses_cache_q[Latency];

  // A step that has no beat passes on the cause that it was given.
  rop_pkg::cause_e inbox_cause_q, queue_cause_q, issue_cause;
  logic held_by_memory;

  // A miss with nothing to fetch waits only for memory to take its victim.
  assign held_by_memory = line_late || head_lookup.write_back && !head_lookup.fill;

  always_ff @(posedge clk_i) begin
    inbox_cause_q <= cause_i;
    if (inbox_empty) queue_cause_q <= inbox_cause_q;
    else if (miss_blocked) queue_cause_q <= rop_pkg::CauseMiss;
    else queue_cause_q <= rop_pkg::CauseBusy;
  end

  always_comb begin
    if (queue_empty) issue_cause = queue_cause_q;
    else if (resting_q != '0) issue_cause = rop_pkg::CauseBusy;
    else if (waits_for_line && held_by_memory) issue_cause = rop_pkg::CauseBackpressure;
    else if (waits_for_line) issue_cause = rop_pkg::CauseMiss;
    else if (waits_for_write) issue_cause = rop_pkg::CauseHazard;
    else issue_cause = rop_pkg::CauseBusy;
  end

  rop_cause_chain #(.Depth(Latency + 1)) u_cause (.clk_i, .rst_ni, .cause_i(issue_cause), .cause_o);

  // The memory side.
  logic [LineAddressBits-1:0] write_line, read_line, plain_write_line, plain_read_line;
  logic [RowBits-1:0] evict_row, fill_row;
  logic evict;

  rop_cache_misses #(
      .Misses(Misses), .Transfers(Transfers), .SlotBits(SlotBits), .LineAddressBits(LineAddressBits)
  ) u_misses (
      .clk_i, .rst_ni,
      .push_i(advance && lookup.miss || flush_writes_o), .slot_i(slot), .write_back_i(slot_dirty),
      .victim_i(victim), .fill_i(reads && !flush_i), .line_i(line),
      .full_o(misses_full), .idle_o(misses_idle),
      .served_o(line_served), .late_after_i(miss_latency_i), .late_o(line_late),
      .claim_i(flush_i ? line_served : issue_o && head_lookup.miss),
      .evict_row_o(evict), .evict_index_o(evict_row), .fill_index_o(fill_row),
      .write_valid_o(request_o.write_valid), .write_ready_i(answer_i.write_ready),
      .write_line_o(write_line), .write_last_o(request_o.write_last),
      .write_done_i(answer_i.write_done), .read_valid_o(request_o.read_valid),
      .read_ready_i(answer_i.read_ready), .read_line_o(read_line),
      .fill_valid_i(answer_i.fill_valid)
  );

  rop_line_hash #(.LineAddressBits(LineAddressBits), .SetBits(SetBits)) u_unhash_write (
      .line_i(write_line), .line_o(plain_write_line)
  );
  rop_line_hash #(.LineAddressBits(LineAddressBits), .SetBits(SetBits)) u_unhash_read (
      .line_i(read_line), .line_o(plain_read_line)
  );

  assign request_o.write_address = {plain_write_line, {OffsetBits{1'b0}}};
  assign request_o.read_address = {plain_read_line, {OffsetBits{1'b0}}};

  rop_cache_data #(.Rows(Slots * Transfers), .RowWords(PortBytes / 16)) u_data (
      .clk_i, .rst_ni, .ready_o,
      .read_i(issue_o && head_reads), .read_word_i(head_word), .read_data_o(data_o),
      .write_i(finish), .write_word_i(finish_word), .write_strobes_i(strobes_i),
      .write_data_i(data_i),
      .evict_i(evict), .evict_row_i(evict_row), .evict_data_o(write_data_o),
      .evict_strobes_o(write_strobes_o),
      .fill_i(answer_i.fill_valid), .fill_row_i(fill_row), .fill_data_i
  );

endmodule
