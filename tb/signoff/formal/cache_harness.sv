// The whole of rop_cache drops no write and serves no stale byte. One bit of memory is watched, in
// any line and word. Every beat that reads it must see what the last one wrote, and so must memory
// after a flush. Beats and flushes come at any time, and so does the answer to a write. Nothing
// else stalls: that is left to the proofs of the parts.
//
// A line has two words, and beats use the first two bytes of each. proofs.py cuts the cache to two
// sets, and its addresses to LineBits.
`include "formal.svh"

module cache_harness #(
    parameter int Ways = 1,   // In each of two sets.
    parameter int Transfers = 1,  // 1 or 2.
    parameter int Beats = 3,  // In the whole run.
    parameter int Latency = 1,
    parameter bit WordHazards = 1'b0,
    localparam int LineBits = $clog2(Ways) + 2
) (
    input logic                clk_i,
    input logic                push_i,
    input logic [LineBits-1:0] line_i,
    input logic                word_i,
    input logic [1:0]          bytes_i,
    input logic                reads_i,
    input logic                writes_i,
    input logic [1:0]          strobes_i,
    input logic                result_i,
    input logic                flush_i,
    input logic                may_finish_write_i,
    input logic                other_bit_i
);

  localparam int Misses = 2;
  localparam int LineBytes = 32;
  localparam int PortBytes = LineBytes / Transfers;

  `FORMAL_RESET

  (* anyconst *) logic [LineBits-1:0] watched_line;
  (* anyconst *) logic watched_word;

  function automatic logic is_watched(input logic [31:0] address);
    is_watched = address == 32'(watched_line) * LineBytes;
  endfunction

  // Beats enter. Each carries what it will do to the watched byte.
  logic [27:0] word_address;
  logic [Latency:0] valid;
  logic [Beats:0] pushed_q, retired_q;  // One-hot counts.
  logic touches, ready, room, push, flush_q, flushed;

  assign word_address = {line_i, word_i};
  assign touches = line_i == watched_line && word_i == watched_word && bytes_i[0];
  assign push = push_i && ready && room && !flush_q && !pushed_q[Beats];

  always_ff @(posedge clk_i) begin
    pushed_q <= rst_ni ? pushed_q << push : 1;
    retired_q <= rst_ni ? retired_q << valid[Latency] : 1;
    flush_q <= rst_ni &&
        (flush_q ? flush_i || !flushed : flush_i && pushed_q == retired_q && !push);
  end

  // The data path writes any value to any of the bytes that the beat asked for.
  logic [127:0] stored;
  logic [1:0] writable, strobes, late_strobes;
  logic touched, reads, writes_watched, latest_q, late_result;

  assign strobes = valid[0] ? strobes_i & writable : '0;
  assign writes_watched = touched && strobes[0];

  always_ff @(posedge clk_i) if (!rst_ni || writes_watched) latest_q <= rst_ni && result_i;

  rop_pad #(.Width(3), .Depth(Latency)) u_path (.clk_i, .data_i({strobes, result_i}),
      .data_o({late_strobes, late_result}));

  logic [PortBytes*8-1:0] write_data, fill_data;
  logic [PortBytes-1:0] write_strobes;
  logic write_done, fill, fill_is_watched, in_memory, writing, upper_word;
  rop_pkg::line_request_t request;
  rop_pkg::line_answer_t answer;
  rop_pkg::lookup_t lookup;

  assign {answer.write_ready, answer.read_ready} = 2'b11;
  assign answer.write_done = write_done;
  assign answer.fill_valid = fill;
  assign upper_word = Transfers == 1 && watched_word;  // Of the watched transfer.
  assign fill_data = {fill_is_watched && upper_word ? in_memory : other_bit_i, 127'd0,
                      fill_is_watched && !upper_word ? in_memory : other_bit_i};

  rop_cache #(
      .Ways(Ways), .LineBytes(LineBytes), .PortBytes(PortBytes), .Misses(Misses), .QueueBeats(2),
      .InboxBeats(2), .Latency(Latency), .PayloadBits(4), .WordHazards(WordHazards)
  ) u_cache (
      .clk_i, .rst_ni, .ready_o(ready), .room_o(room), .reserve_i(push), .push_i(push),
      .access_i({reads_i, writes_i, word_address, 14'd0, bytes_i}), .rest_cycles_i(4'd0),
      .payload_i({touches, reads_i, bytes_i & {2{writes_i}}}), .cause_i(rop_pkg::CauseBusy),
      .next_room_i(1'b1), .issue_o(), .valid_o(valid), .payload_o({touched, reads, writable}),
      .lookup_o(lookup),
      .data_o(stored), .data_i({127'd0, late_result}), .strobes_i({14'd0, late_strobes}),
      .cause_o(),
      .miss_latency_i(16'd0), .flush_i(flush_q), .flush_writes_o(), .flushed_o(flushed),
      .request_o(request), .answer_i(answer), .write_data_o(write_data),
      .write_strobes_o(write_strobes), .fill_data_i(fill_data)
  );

  memory_model #(.Transfers(Transfers), .Misses(Misses)) u_memory (
      .clk_i, .rst_ni, .watched_transfer_i(Transfers == 2 && watched_word),
      .write_i(request.write_valid), .write_is_watched_i(is_watched(request.write_address)),
      .write_last_i(request.write_last),
      .write_strobe_i(upper_word ? write_strobes[PortBytes-16] : write_strobes[0]),
      .write_bit_i(upper_word ? write_data[PortBytes*8-128] : write_data[0]),
      .may_finish_write_i, .write_done_o(write_done),
      .read_i(request.read_valid), .read_is_watched_i(is_watched(request.read_address)),
      .may_fill_i(1'b1), .fill_o(fill), .fill_is_watched_o(fill_is_watched), .bit_o(in_memory),
      .writing_o(writing)
  );

  logic reads_watched;
  assign reads_watched = valid[0] && touched && reads;

  `ROP_ASSERT(ReadSeesTheLastWrite, !reads_watched || stored[0] == latest_q)
  `ROP_ASSERT(FlushLeavesItInMemory, !(flush_q && flushed) || !writing && in_memory == latest_q)

  `FORMAL_COVER(WriteIsReadFromTheCache, reads_watched && latest_q && !in_memory)
  `FORMAL_COVER(WriteIsEvictedAndFetchedAgain, reads_watched && latest_q && lookup.fill)
  `FORMAL_COVER(WriteIsFlushed, flush_q && flushed && latest_q)

endmodule
