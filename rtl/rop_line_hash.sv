// Folds a line's tag into its set, which keeps rows of a surface, and pipes' tiles, from sharing
// few sets. Doing it twice gives the line back. Latency: 0.
module rop_line_hash #(
    parameter int LineAddressBits = 24,
    parameter int SetBits = 4
) (
    input  logic [LineAddressBits-1:0] line_i,
    output logic [LineAddressBits-1:0] line_o
);

  function automatic logic [SetBits-1:0] fold(input logic [LineAddressBits-1:0] line);
    fold = '0;
    for (int i = 0; i < LineAddressBits; i += SetBits) fold ^= SetBits'(line >> i);
  endfunction

  assign line_o = {line_i[LineAddressBits-1:SetBits], fold(line_i)};

endmodule
