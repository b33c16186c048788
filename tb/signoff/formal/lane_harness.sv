// rop_blend_lane against its specification. The products are compared only if Whole is set, as two
// wide multipliers are beyond a solver.
`include "formal.svh"

module lane_harness #(
    parameter int Bits = 8,
    parameter bit Whole = 1'b0
) (
    input logic            clk_i,
    input logic [2:0]      op_i,
    input logic [Bits-1:0] source_i,
    input logic [Bits-1:0] source_factor_i,
    input logic [Bits-1:0] dest_i,
    input logic [Bits-1:0] dest_factor_i
);

  localparam int Wide = 2 * Bits + 2;
  localparam logic [Wide-1:0] One = (1 << Bits) - 1;
  localparam logic [Wide-1:0] Full = One * One;

  `FORMAL_RESET

  logic [2*Bits-1:0] sum;
  logic [Bits-1:0] result;
  logic [Wide-1:0] left, right, specified, expected, scaled;
  logic [3:0] valid;

  rop_valid_chain #(.Depth(3)) u_valid (.clk_i, .rst_ni,
      .valid_i(op_i >= rop_pkg::OpAdd && op_i <= rop_pkg::OpMax), .valid_o(valid));
  rop_blend_lane #(.Bits(Bits)) u_lane (
      .clk_i, .enable_i(valid[2:0]), .op_i, .source_i, .source_factor_i, .dest_i, .dest_factor_i,
      .sum_o(sum), .result_o(result)
  );

  assign left = source_i * source_factor_i;
  assign right = dest_i * dest_factor_i;

  always_comb begin
    case (op_i)
      rop_pkg::OpAdd: specified = left + right > Full ? Full : left + right;
      rop_pkg::OpSubtract: specified = left < right ? 0 : left - right;
      rop_pkg::OpRevSubtract: specified = right < left ? 0 : right - left;
      rop_pkg::OpMin: specified = One * (source_i < dest_i ? source_i : dest_i);
      default: specified = One * (source_i > dest_i ? source_i : dest_i);
    endcase
  end

  rop_pad #(.Width(Wide), .Depth(3)) u_expected (.clk_i, .data_i(specified), .data_o(expected));

  assign scaled = (Wide'(result) << Bits) - result;

  // result * One is within One / 2 of the sum.
  `ROP_ASSERT(ResultIsNearest,
      !valid[3] || sum > Full || scaled <= sum + One / 2 && sum <= scaled + One / 2)
  if (Whole) begin : g_whole
    `ROP_ASSERT(SumIsAsSpecified, !valid[3] || sum == expected)
  end

  `FORMAL_COVER(RoundsUpFromAsFarAsCanBe, valid[3] && scaled == sum + One / 2)
  `FORMAL_COVER(RoundsDownFromAsFarAsCanBe, valid[3] && sum == scaled + One / 2)
  `FORMAL_COVER(ReachesOne, valid[3] && sum == Full)

endmodule
