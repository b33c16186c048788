// rop_narrow, without dither, gives the nearest code of Width bits to every sum of a 16-bit lane.
`include "formal.svh"

module narrow_harness #(
    parameter int Width = 10
) (
    input logic        clk_i,
    input logic [31:0] sum_i
);

  localparam logic [31:0] Full = 32'hFFFE0001;

  `FORMAL_RESET

  logic [43:0] dividend, remainder;
  logic [31:0] sum;
  logic [9:0] value;
  logic [3:0] valid;

  rop_valid_chain #(.Depth(3)) u_valid (.clk_i, .rst_ni, .valid_i(sum_i <= Full), .valid_o(valid));
  rop_pad #(.Width(32), .Depth(3)) u_sum (.clk_i, .data_i(sum_i), .data_o(sum));
  rop_narrow #(.Bits(16), .MaxWidth(10)) u_narrow (
      .clk_i, .enable_i(valid[2:0]), .sum_i, .rounded_i(16'd0), .width_i(4'(Width)),
      .dither_i(1'b0),
      .threshold_i(4'd0), .value_o(value)
  );

  // Full is 2^32 - 2^17 + 1.
  assign dividend = (44'(sum) << Width) - sum + Full / 2;
  assign remainder = dividend - ((44'(value) << 32) - (44'(value) << 17) + value);

  `ROP_ASSERT(ValueIsTheQuotient, !valid[3] || remainder < Full)

  `FORMAL_COVER(ReachesOne, valid[3] && value == (1 << Width) - 1)

endmodule
