// Alpha to coverage at each of eight samples, and the resolve. Latency: 1 and 7.
module samples (
    input  logic         clk_i,
    input  logic         covers_i,
    input  logic         gather_i,
    input  logic         first_i,
    input  logic         finish_i,
    input  logic [4:0]   format_i,
    input  logic [1:0]   precision_i,
    input  logic [1:0]   count_log2_i,
    input  logic [127:0] word_i,
    output logic [3:0]   kept_o[8],
    output logic [127:0] mean_o
);

  for (genvar i = 0; i < 8; i++) begin : g_sample
    rop_alpha_coverage u_coverage (
        .clk_i, .enable_i(covers_i), .precision_i, .eighths_i(3'(i)),
        .colors_i({4{word_i}}), .kept_o(kept_o[i])
    );
  end

  rop_resolve u_resolve (
      .clk_i, .rst_ni(1'b1), .gather_i, .first_i, .finish_i, .format_i, .precision_i, .count_log2_i,
      .stored_i(word_i), .data_o(mean_o)
  );

endmodule
