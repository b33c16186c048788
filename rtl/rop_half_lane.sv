// One 16-bit float channel of the blender: S*Fs op D*Fd with exact products, an exact sum and one
// rounding to nearest even. NaN in, 0 * infinity and infinity - infinity give NaN. Latency: 5.
module rop_half_lane (
    input  logic        clk_i,
    input  logic [4:0]  enable_i,
    input  logic [2:0]  op_i,
    input  logic [15:0] source_i,
    input  logic [15:0] source_factor_i,
    input  logic [15:0] dest_i,
    input  logic [15:0] dest_factor_i,
    output logic [15:0] result_o
);

  genvar side;

  // Side 0 is the source's product and side 1 the destination's.
  for (side = 0; side < 2; side++) begin : g_side
    logic [15:0] value, factor;
    logic [21:0] significand_q;
    logic [5:0] scale_q;
    logic [79:0] size_q;  // In units of 2^-48.
    logic negative_q, infinite_q, nan_q, infinite;

    assign value = side == 0 ? source_i : dest_i;
    assign factor = side == 0 ? source_factor_i : dest_factor_i;
    assign infinite = value[14:0] == rop_pkg::HalfInfinity || factor[14:0] == rop_pkg::HalfInfinity;

    always_ff @(posedge clk_i) begin
      if (enable_i[0]) begin
        significand_q <= 22'(rop_math_pkg::half_significand(value[14:0])) *
            22'(rop_math_pkg::half_significand(factor[14:0]));
        scale_q <= 6'(rop_math_pkg::half_scale(value[14:10])) +
            6'(rop_math_pkg::half_scale(factor[14:10]));
        negative_q <= value[15] ^ factor[15] ^
            (op_i == (side == 0 ? rop_pkg::OpRevSubtract : rop_pkg::OpSubtract));
        infinite_q <= infinite;
        nan_q <= rop_math_pkg::is_half_nan(value[14:0]) ||
            rop_math_pkg::is_half_nan(factor[14:0]) ||
            infinite && (value[14:0] == '0 || factor[14:0] == '0);
      end
      if (enable_i[1]) size_q <= 80'(significand_q) << scale_q;
    end
  end

  logic [1:0] negatives, infinites, negatives_q, infinites_q;
  logic [80:0] left, right, magnitude_q;
  logic aligned_nan_q, negative_q, infinite_q, nan_q;

  assign negatives = {g_side[1].negative_q, g_side[0].negative_q};
  assign infinites = {g_side[1].infinite_q, g_side[0].infinite_q};
  assign left = {1'b0, g_side[0].size_q};
  assign right = {1'b0, g_side[1].size_q};

  always_ff @(posedge clk_i) begin
    if (enable_i[1]) begin
      negatives_q <= negatives;
      infinites_q <= infinites;
      aligned_nan_q <= g_side[0].nan_q || g_side[1].nan_q || &infinites && ^negatives;
    end
    if (enable_i[2]) begin
      if (!(^negatives_q)) magnitude_q <= left + right;
      else magnitude_q <= left > right ? left - right : right - left;
      if (infinites_q != '0) negative_q <= (infinites_q & negatives_q) != '0;
      else if (left == right) negative_q <= &negatives_q;
      else negative_q <= negatives_q[left<right];
      infinite_q <= infinites_q != '0;
      nan_q <= aligned_nan_q;
    end
  end

  logic [15:0] sum, extreme;
  logic is_extreme;

  rop_half_round u_round (
      .clk_i, .enable_i(enable_i[4:3]), .negative_i(negative_q), .magnitude_i(magnitude_q),
      .nan_i(nan_q), .infinite_i(infinite_q), .half_o(sum)
  );

  logic [16:0] extreme_q;

  always_ff @(posedge clk_i) begin
    if (enable_i[0]) begin
      extreme_q <= {op_i == rop_pkg::OpMin || op_i == rop_pkg::OpMax,
                    rop_math_pkg::half_min_max(source_i, dest_i, op_i == rop_pkg::OpMax)};
    end
  end

  rop_delay #(.Width(17), .Depth(4)) u_extreme (
      .clk_i, .enable_i(enable_i[4:1]), .data_i(extreme_q), .data_o({is_extreme, extreme})
  );

  assign result_o = is_extreme ? extreme : sum;

endmodule
