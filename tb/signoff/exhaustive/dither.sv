// The 8-bit path, dithering SRCALPHA/BLENDFACTOR blends over white. Latency: 9.
module dither (
    input  logic         clk_i,
    input  logic [4:0]   format_i,
    input  logic [1:0]   parity_i,
    input  logic [31:0]  source_i,
    input  logic [31:0]  blend_factor_i,
    output logic [127:0] result_o
);

  localparam logic [10:0] Equation =
      {rop_pkg::FactorSrcAlpha, rop_pkg::FactorConstant, rop_pkg::OpAdd};

  rop_pkg::blend_state_t state;
  assign state = '{format: format_i, rgb: Equation, alpha: Equation, blend_factor: blend_factor_i,
      dither: 1'b1, default: '0};

  rop_blend_unorm8 #(.HasDualSource(1'b0)) u_unorm8 (
      .clk_i, .rst_ni(1'b1), .valid_i(1'b1), .state_i(state), .parity_i, .source_i({4{source_i}}),
      .second_i('0), .stored_i('1), .result_o
  );

endmodule
