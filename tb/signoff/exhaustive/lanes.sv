// 16 copies of the 8-bit lane, with consecutive destination factors. Latency: 3.
module lanes (
    input  logic       clk_i,
    input  logic [2:0] op_i,
    input  logic [7:0] source_i,
    input  logic [7:0] source_factor_i,
    input  logic [7:0] dest_i,
    input  logic [7:0] first_factor_i,
    output logic [7:0] results_o[16]
);

  for (genvar i = 0; i < 16; i++) begin : g_lane
    rop_blend_lane #(.Bits(8)) u_lane (
        .clk_i, .enable_i(3'b111), .op_i, .source_i, .source_factor_i, .dest_i,
        .dest_factor_i(first_factor_i | 8'(i)), .sum_o(), .result_o(results_o[i])
    );
  end

endmodule
