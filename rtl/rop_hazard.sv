// Follows the beats between their read of a cache and their write, Depth cycles later, and tells
// whether a new read would miss one of those writes.
module rop_hazard #(
    parameter int Depth = 3,
    parameter int WordBits = 10,
    parameter bit WholeWords = 1'b0  // Cheaper, but beats that share only a word also wait.
) (
    input  logic                clk_i,
    input  logic                rst_ni,
    input  logic [WordBits-1:0] word_i,
    input  logic [15:0]         bytes_i,
    output logic                hazard_o,
    input  logic                issue_write_i,
    output logic [WordBits-1:0] finish_word_o  // word_i, Depth cycles ago.
);

  logic [Depth-1:0] writes_q, conflicts;

  always_ff @(posedge clk_i) writes_q <= rst_ni ? Depth'({writes_q, issue_write_i}) : '0;

  genvar i;

  for (i = 0; i < Depth; i++) begin : g_stage
    logic [WordBits+15:0] place_q;
    if (i == 0) begin : g_first
      always_ff @(posedge clk_i) place_q <= {word_i, bytes_i};
    end else begin : g_later
      always_ff @(posedge clk_i) place_q <= g_stage[i-1].place_q;
    end
    assign conflicts[i] =
        place_q[WordBits+15:16] == word_i && (WholeWords || (place_q[15:0] & bytes_i) != '0);
  end

  assign hazard_o = (conflicts & writes_q) != '0;
  assign finish_word_o = g_stage[Depth-1].place_q[WordBits+15:16];

endmodule
