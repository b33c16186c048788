// The alpha test with each of the eight functions. Latency: 1.
module alpha_tests (
    input  logic         clk_i,
    input  logic [7:0]   reference_i,
    input  logic [1:0]   precision_i,
    input  logic [4:0]   unorm_bits_i,
    input  logic [127:0] color_i,
    output logic [3:0]   passed_o[8]
);

  for (genvar i = 0; i < 8; i++) begin : g_function
    rop_pkg::alpha_state_t state;
    assign state = '{func: 4'(i + 1), alpha_ref: reference_i, precision: precision_i,
                     round_to_8: unorm_bits_i == 5'd8, round_to_10: unorm_bits_i == 5'd10};
    rop_alpha_test u_test (.clk_i, .enable_i(1'b1), .state_i(state), .covered_i(4'hF),
        .colors_i({4{color_i}}), .passed_o(passed_o[i]));
  end

endmodule
