// The memory behind a cache. It keeps the watched bit, and answers in order but at any time.
`include "formal.svh"

module memory_model #(
    parameter int Transfers = 2,
    parameter int Misses = 2
) (
    input  logic clk_i,
    input  logic rst_ni,
    input  logic watched_transfer_i,
    input  logic write_i,  // A transfer is taken.
    input  logic write_is_watched_i,  // Its line is.
    input  logic write_last_i,
    input  logic write_strobe_i,
    input  logic write_bit_i,
    input  logic may_finish_write_i,
    output logic write_done_o,
    input  logic read_i,
    input  logic read_is_watched_i,
    input  logic may_fill_i,
    output logic fill_o,
    output logic fill_is_watched_o,  // Its transfer is.
    output logic bit_o,
    output logic writing_o  // The watched line.
);

  // The bursts that await an answer, oldest first: whether each exists, and is of the watched line.
  logic [Misses-1:0] writes_q, watched_writes_q, reads_q, watched_reads_q;
  logic write_transfer_q, fill_transfer_q, fill_last;

  function automatic logic [2*Misses-1:0] advance(input logic [Misses-1:0] bursts,
      input logic [Misses-1:0] watched,
                                                  input logic pop, input logic push,
                                                      input logic is_watched);
    logic [Misses-1:0] left, added;
    left = bursts >> pop;
    added = push ? ~left & (left << 1 | 1'b1) : '0;
    advance = {left | added, watched >> pop | added & {Misses{is_watched}}};
  endfunction

  assign write_done_o = may_finish_write_i && writes_q[0];
  assign fill_o = may_fill_i && reads_q[0];
  assign fill_last = fill_transfer_q == Transfers - 1;
  assign fill_is_watched_o = watched_reads_q[0] && fill_transfer_q == watched_transfer_i;
  assign writing_o = watched_writes_q != '0 || write_is_watched_i && (write_i || write_transfer_q);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {writes_q, watched_writes_q, reads_q, watched_reads_q, write_transfer_q, fill_transfer_q,
       bit_o} <=
          '0;
    end else begin
      {writes_q, watched_writes_q} <= advance(writes_q, watched_writes_q, write_done_o,
          write_i && write_last_i, write_is_watched_i);
      {reads_q, watched_reads_q} <=
          advance(reads_q, watched_reads_q, fill_o && fill_last, read_i, read_is_watched_i);
      if (write_i) write_transfer_q <= Transfers > 1 && !write_last_i;
      if (fill_o) fill_transfer_q <= Transfers > 1 && !fill_last;
      if (write_i && write_is_watched_i && write_transfer_q == watched_transfer_i &&
          write_strobe_i) bit_o <= write_bit_i;
    end
  end

  // AXI does not order reads against writes. This is what lets the model store a bit at once.
  `ROP_ASSERT(LineIsNotReadWhileWritten, !(writing_o && watched_reads_q != '0))
  `ROP_ASSERT(BurstsFitTheModel, !(read_i && reads_q[Misses-1]) && !(write_i && writes_q[Misses-1]))

endmodule
