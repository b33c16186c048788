// 1 - value for a half, rounded to nearest even. Latency: 3.
module rop_half_invert (
    input  logic        clk_i,
    input  logic [2:0]  enable_i,
    input  logic [15:0] value_i,
    output logic [15:0] inverse_o
);

  localparam logic [41:0] One = 42'd1 << 25;

  function automatic logic [41:0] distance_from_one(input logic [15:0] value);
    logic [41:0] size;
    size = 42'({rop_math_pkg::half_significand(value[14:0]), 1'b0}) <<
        rop_math_pkg::half_scale(value[14:10]);
    if (value[15]) distance_from_one = One + size;
    else distance_from_one = value > rop_pkg::HalfOne ? size - One : One - size;
  endfunction

  logic [41:0] magnitude_q;
  logic negative_q, nan_q;

  // An infinity, read as a finite number, is 65536. Less one it still rounds to infinity.
  always_ff @(posedge clk_i) begin
    if (enable_i[0]) begin
      magnitude_q <= distance_from_one(value_i);
      negative_q <= !value_i[15] && value_i > rop_pkg::HalfOne;
      nan_q <= rop_math_pkg::is_half_nan(value_i[14:0]);
    end
  end

  rop_half_round #(.Fraction(25), .Integer(17)) u_round (
      .clk_i, .enable_i(enable_i[2:1]), .negative_i(negative_q), .magnitude_i(magnitude_q),
      .nan_i(nan_q), .infinite_i(1'b0), .half_o(inverse_o)
  );

endmodule
