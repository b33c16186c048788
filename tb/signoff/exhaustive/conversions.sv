// Every conversion of the blender, side by side. Latency: at most 3.
module conversions (
    input  logic        clk_i,
    input  logic [31:0] value_i,
    input  logic [4:0]  format_i,
    input  logic [3:0]  width_i,
    output logic [31:0] widened8_o,
    output logic [63:0] widened16_o,
    output logic [5:0]  narrowed8_o,
    output logic [9:0]  narrowed16_o,
    output logic [9:0]  stored_o,
    output logic [15:0] srgb_decoded_o,
    output logic [7:0]  srgb_encoded_o,
    output logic [15:0] half_inverse_o,
    output logic [15:0] half_of_byte_o,
    output logic [31:0] float_of_byte_o
);

  // These three stand still. They are here for their functions.
  rop_blend_unorm8 u_unorm8 (
      .clk_i(1'b0), .rst_ni(1'b0), .valid_i(1'b0), .state_i('0), .parity_i('0), .source_i('0),
      .second_i('0), .stored_i('0), .result_o()
  );
  rop_blend_unorm16 #(.HasSrgb(1'b0)) u_unorm16 (
      .clk_i(1'b0), .rst_ni(1'b0), .valid_i(1'b0), .state_i('0), .source_i('0), .stored_i('0),
      .second_i('0), .result_o()
  );
  rop_source #(.HasSrgb(1'b0)) u_source (
      .clk_i(1'b0), .rst_ni(1'b0), .valid_i(1'b0), .state_i('0), .pixels_i('0), .colors_i('0),
      .valid_o(), .color_o()
  );

  always_ff @(posedge clk_i) begin
    stored_o <= u_source.narrow(value_i[15:0], width_i);
    widened8_o <= u_unorm8.unpack(format_i, value_i, value_i[15:0], value_i[7:0]);
    widened16_o <= u_unorm16.unpack(format_i, {~value_i, value_i}, value_i);
    half_of_byte_o <= rop_math_pkg::half_of_byte(value_i[7:0]);
    float_of_byte_o <= rop_math_pkg::float_of_byte(value_i[7:0]);
  end

  rop_narrow #(.Bits(8), .MaxWidth(6)) u_narrow8 (
      .clk_i, .enable_i(3'b111), .sum_i(value_i[15:0]), .rounded_i('0), .width_i, .dither_i(1'b0),
      .threshold_i('0), .value_o(narrowed8_o)
  );
  rop_narrow #(.Bits(16), .MaxWidth(10)) u_narrow16 (
      .clk_i, .enable_i(3'b111), .sum_i(value_i), .rounded_i('0), .width_i, .dither_i(1'b0),
      .threshold_i('0), .value_o(narrowed16_o)
  );
  rop_srgb_decode u_decode (.clk_i, .enable_i(1'b1), .code_i(value_i[7:0]),
      .linear_o(srgb_decoded_o));
  rop_srgb_encode u_encode (.clk_i, .enable_i(2'b11), .linear_i(value_i[15:0]),
      .code_o(srgb_encoded_o));
  rop_half_invert u_invert (.clk_i, .enable_i(3'b111), .value_i(value_i[15:0]),
      .inverse_o(half_inverse_o));

endmodule
