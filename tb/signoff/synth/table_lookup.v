// For Yosys's techmap: picking a whole entry out of a long vector is a multiplexer. Left alone,
// Yosys builds a shifter as wide as the vector, and takes minutes to prune it.
(* techmap_celltype = "$shiftx" *)
module table_lookup (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  localparam Low = $clog2(Y_WIDTH), High = $clog2(A_WIDTH);
  localparam [B_WIDTH-1:0] Outside = ~(A_WIDTH - Y_WIDTH);

  if (A_WIDTH == 1 << High && Y_WIDTH == 1 << Low && Low < High && High < B_WIDTH + !B_SIGNED &&
      (Outside & _TECHMAP_CONSTMSK_B_ & ~_TECHMAP_CONSTVAL_B_) === Outside) begin
    \$bmux #(.WIDTH(Y_WIDTH), .S_WIDTH(High - Low)) _TECHMAP_REPLACE_ (.A(A), .S(B[High-1:Low]),
        .Y(Y));
  end else begin
    wire _TECHMAP_FAIL_ = 1;
  end
endmodule
