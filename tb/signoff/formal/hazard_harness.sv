// rop_hazard lets no beat read a byte while a write to it is in flight, whichever byte is watched.
`include "formal.svh"

module hazard_harness #(
    parameter int Depth = 11,
    parameter int WordBits = 10,
    parameter bit WholeWords = 1'b0
) (
    input logic                clk_i,
    input logic [WordBits-1:0] word_i,
    input logic [15:0]         bytes_i,
    input logic                write_i
);

  `FORMAL_RESET

  (* anyconst *) logic [WordBits-1:0] watched_word;
  (* anyconst *) logic [3:0] watched_byte;

  logic [WordBits-1:0] finish_word;
  logic [Depth:0] writes;  // To the watched byte, by age.
  logic hazard, touches, is_stale;

  assign touches = word_i == watched_word && bytes_i[watched_byte];
  assign is_stale = touches && writes[Depth:1] != '0;

  rop_hazard #(.Depth(Depth), .WordBits(WordBits), .WholeWords(WholeWords)) u_hazard (
      .clk_i, .rst_ni, .word_i, .bytes_i, .hazard_o(hazard), .issue_write_i(write_i),
      .finish_word_o(finish_word)
  );

  rop_valid_chain #(.Depth(Depth)) u_writes (.clk_i, .rst_ni, .valid_i(write_i && touches),
      .valid_o(writes));

  `ROP_ASSERT(StaleReadWaits, hazard || !is_stale)
  `ROP_ASSERT(WriteLandsOnItsWord, !writes[Depth] || finish_word == watched_word)

  `FORMAL_COVER(WaitsForTheOldestWrite, is_stale && writes[Depth-1:1] == '0)
  `FORMAL_COVER(AnotherReadGoesAhead, writes[Depth:1] != '0 && !hazard && bytes_i != '0)

endmodule
