// Serves a cache's misses in order. Each passes three steps: the victim is written back, the fill
// is requested, and the beat that missed claims the line.
//
// A fill goes straight into its slot and a write-back needs no buffer, so reads in flight can never
// take the room that a write-back needs.
`include "rop_assert.svh"

module rop_cache_misses #(
    parameter int Misses = 8,
    parameter int Transfers = 8,  // Of a line.
    parameter int SlotBits = 6,
    parameter int LineAddressBits = 24,
    localparam int RowBits = SlotBits + $clog2(Transfers)
) (
    input  logic                       clk_i,
    input  logic                       rst_ni,
    input  logic                       push_i,
    input  logic [SlotBits-1:0]        slot_i,
    input  logic                       write_back_i,
    input  logic [LineAddressBits-1:0] victim_i,
    input  logic                       fill_i,
    input  logic [LineAddressBits-1:0] line_i,
    output logic                       full_o,
    output logic                       idle_o,
    // The oldest miss.
    output logic                       served_o,
    input  logic [15:0]                late_after_i,
    output logic                       late_o,
    input  logic                       claim_i,
    // Rows of the data array.
    output logic                       evict_row_o,
    output logic [RowBits-1:0]         evict_index_o,
    output logic [RowBits-1:0]         fill_index_o,
    // Memory.
    output logic                       write_valid_o,
    input  logic                       write_ready_i,
    output logic [LineAddressBits-1:0] write_line_o,
    output logic                       write_last_o,
    input  logic                       write_done_i,
    output logic                       read_valid_o,
    input  logic                       read_ready_i,
    output logic [LineAddressBits-1:0] read_line_o,
    input  logic                       fill_valid_i
);

  localparam int IndexBits = $clog2(Misses);
  localparam int TransferBits = $clog2(Transfers);
  localparam int TimeBits = 24;

  function automatic logic [RowBits-1:0] row_of(input logic [SlotBits-1:0] slot,
                                                input logic [TransferBits:0] transfer);
    row_of = RowBits'(slot) << TransferBits | RowBits'(transfer);
  endfunction

  // One queue between each step and the next.
  logic to_evict_empty, to_request_empty, to_claim_empty, to_fill_empty;
  logic [3:0] unused_full;
  logic evicted, requested, filled;
  logic [SlotBits-1:0] evict_slot, request_slot, fill_slot;
  logic evict_writes, evict_fills, request_fills, claim_fills;
  logic [LineAddressBits-1:0] evict_line;

  logic clk;
  rop_clock_gate u_gate (
      .clk_i, .clk_o(clk),
      .enable_i(!rst_ni || push_i || evict_row_o || evicted || write_done_i || requested ||
                fill_valid_i || claim_i)
  );

  rop_fifo #(.Width(SlotBits + 2 + 2 * LineAddressBits), .Depth(Misses)) u_to_evict (
      .clk_i(clk), .rst_ni,
      .push_i, .data_i({slot_i, write_back_i, victim_i, fill_i, line_i}), .full_o(unused_full[0]),
      .pop_i(evicted), .data_o({evict_slot, evict_writes, write_line_o, evict_fills, evict_line}),
      .empty_o(to_evict_empty)
  );

  rop_fifo #(.Width(SlotBits + 1 + LineAddressBits), .Depth(Misses)) u_to_request (
      .clk_i(clk), .rst_ni,
      .push_i(evicted), .data_i({evict_slot, evict_fills, evict_line}), .full_o(unused_full[1]),
      .pop_i(requested), .data_o({request_slot, request_fills, read_line_o}),
      .empty_o(to_request_empty)
  );

  rop_fifo #(.Width(SlotBits), .Depth(Misses)) u_to_fill (
      .clk_i(clk), .rst_ni,
      .push_i(requested && request_fills), .data_i(request_slot), .full_o(unused_full[2]),
      .pop_i(filled), .data_o(fill_slot), .empty_o(to_fill_empty)
  );

  rop_fifo #(.Width(1), .Depth(Misses)) u_to_claim (
      .clk_i(clk), .rst_ni,
      .push_i(requested), .data_i(request_fills), .full_o(unused_full[3]),
      .pop_i(claim_i), .data_o(claim_fills), .empty_o(to_claim_empty)
  );

  // This one spans all the steps, so it alone can be full.
  logic [TimeBits-1:0] now_q, oldest_time;
  logic no_misses;

  rop_fifo #(.Width(TimeBits), .Depth(Misses)) u_times (
      .clk_i(clk), .rst_ni,
      .push_i, .data_i(now_q), .full_o,
      .pop_i(claim_i), .data_o(oldest_time), .empty_o(no_misses)
  );

  always_ff @(posedge clk_i) now_q <= rst_ni ? now_q + 1'b1 : '0;

  assign late_o = now_q - oldest_time > TimeBits'(late_after_i);

  // AXI does not order a read after a write, so a fill waits while its line is being written.
  logic [Misses-1:0] writing_q, overlaps;
  logic [IndexBits-1:0] newest_write_q, oldest_write_q;
  logic start_write;

  genvar i;

  for (i = 0; i < Misses; i++) begin : g_write
    logic [LineAddressBits-1:0] line_q;
    always_ff @(posedge clk) begin
      if (start_write && newest_write_q == IndexBits'(i)) line_q <= write_line_o;
    end
    assign overlaps[i] = writing_q[i] && line_q == read_line_o;
  end

  // The write-back. The array's output register holds the transfer on offer.
  logic [TransferBits:0] rows_read_q, fill_transfer_q;
  logic [IndexBits:0] unclaimed_fills_q;

  assign write_valid_o = rows_read_q != '0;
  assign write_last_o = rows_read_q == (TransferBits + 1)'(Transfers);
  assign start_write =
      !to_evict_empty && evict_writes && !write_valid_o && !writing_q[newest_write_q];
  assign evict_row_o = start_write || write_valid_o && write_ready_i && !write_last_o;
  assign evict_index_o = row_of(evict_slot, rows_read_q);
  assign evicted = !to_evict_empty && (!evict_writes || write_last_o && write_ready_i);

  assign read_valid_o = !to_request_empty && request_fills && overlaps == '0;
  assign requested = !to_request_empty && !request_fills || read_valid_o && read_ready_i;

  assign fill_index_o = row_of(fill_slot, fill_transfer_q);
  assign filled = fill_valid_i && fill_transfer_q == (TransferBits + 1)'(Transfers - 1);

  assign served_o = !to_claim_empty && (!claim_fills || unclaimed_fills_q != '0);
  assign idle_o = no_misses && writing_q == '0;

  always_ff @(posedge clk) begin
    if (!rst_ni) begin
      writing_q <= '0;
      newest_write_q <= '0;
      oldest_write_q <= '0;
      rows_read_q <= '0;
      fill_transfer_q <= '0;
      unclaimed_fills_q <= '0;
    end else begin
      if (start_write) begin
        writing_q[newest_write_q] <= 1'b1;
        newest_write_q <= newest_write_q + 1'b1;
      end
      if (write_done_i) begin
        writing_q[oldest_write_q] <= 1'b0;
        oldest_write_q <= oldest_write_q + 1'b1;
      end
      if (evict_row_o) rows_read_q <= rows_read_q + 1'b1;
      if (evicted) rows_read_q <= '0;
      if (fill_valid_i) fill_transfer_q <= filled ? '0 : fill_transfer_q + 1'b1;
      unclaimed_fills_q <=
          unclaimed_fills_q + (IndexBits + 1)'(filled) - (IndexBits + 1)'(claim_i && claim_fills);
    end
  end

  // Memory must answer only what was asked.
  `ROP_ASSERT(FillWasRequested, !(fill_valid_i && to_fill_empty))
  `ROP_ASSERT(WriteWasSent, !write_done_i || writing_q[oldest_write_q])

  logic unused;
  assign unused = to_fill_empty;

endmodule
