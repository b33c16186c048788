// Blends one unorm pixel: factors, then four lanes. Latency: 4.
module rop_blend_pixel #(
    parameter int Bits = 8,
    parameter bit HasDualSource = 1'b1
) (
    input  logic               clk_i,
    input  logic [3:0]         enable_i,
    input  rop_pkg::equation_t rgb_i,
    input  rop_pkg::equation_t alpha_i,
    input  logic [4*Bits-1:0]  source_i,
    input  logic [4*Bits-1:0]  second_i,
    input  logic [4*Bits-1:0]  dest_i,
    input  logic [4*Bits-1:0]  constant_i,
    output logic [8*Bits-1:0]  sums_o,
    output logic [4*Bits-1:0]  result_o
);

  logic [Bits-1:0] source_alpha, inv_dest_alpha;
  logic [4*Bits-1:0] source_factor, dest_factor, source_q, dest_q;
  logic [2:0] rgb_op_q, alpha_op_q;

  assign source_alpha = source_i[3*Bits+:Bits];
  assign inv_dest_alpha = ~dest_i[3*Bits+:Bits];

  rop_blend_factors #(.Bits(Bits)) u_factors (
      .clk_i, .enable_i(enable_i[0]), .rgb_i, .alpha_i,
      .source_i, .inv_source_i(~source_i), .dest_i, .inv_dest_i(~dest_i),
      .second_i(HasDualSource ? second_i : '0), .inv_second_i(HasDualSource ? ~second_i : '0),
      .constant_i, .inv_constant_i(~constant_i),
      .saturate_i(source_alpha < inv_dest_alpha ? source_alpha : inv_dest_alpha),
      .source_factor_o(source_factor), .dest_factor_o(dest_factor)
  );

  always_ff @(posedge clk_i) begin
    if (enable_i[0]) begin
      source_q <= source_i;
      dest_q <= dest_i;
      rgb_op_q <= rgb_i.op;
      alpha_op_q <= alpha_i.op;
    end
  end

  genvar i;

  for (i = 0; i < 4; i++) begin : g_channel
    rop_blend_lane #(.Bits(Bits)) u_lane (
        .clk_i, .enable_i(enable_i[3:1]), .op_i(i == 3 ? alpha_op_q : rgb_op_q),
        .source_i(source_q[i*Bits+:Bits]), .source_factor_i(source_factor[i*Bits+:Bits]),
        .dest_i(dest_q[i*Bits+:Bits]), .dest_factor_i(dest_factor[i*Bits+:Bits]),
        .sum_o(sums_o[2*i*Bits+:2*Bits]), .result_o(result_o[i*Bits+:Bits])
    );
  end

endmodule
