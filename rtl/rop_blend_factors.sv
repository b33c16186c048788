// Chooses the source and destination factors of one pixel, in any number format. A pixel is blue,
// green, red and alpha from the low bits up. Latency: 1.
module rop_blend_factors #(
    parameter int Bits = 8,
    parameter logic [Bits-1:0] One = {Bits{1'b1}}
) (
    input  logic               clk_i,
    input  logic               enable_i,
    input  rop_pkg::equation_t rgb_i,
    input  rop_pkg::equation_t alpha_i,
    input  logic [4*Bits-1:0]  source_i,
    input  logic [4*Bits-1:0]  inv_source_i,
    input  logic [4*Bits-1:0]  second_i,    // The second source.
    input  logic [4*Bits-1:0]  inv_second_i,
    input  logic [4*Bits-1:0]  dest_i,
    input  logic [4*Bits-1:0]  inv_dest_i,
    input  logic [4*Bits-1:0]  constant_i,
    input  logic [4*Bits-1:0]  inv_constant_i,
    input  logic [Bits-1:0]    saturate_i,  // min(source alpha, 1 - destination alpha)
    output logic [4*Bits-1:0]  source_factor_o,
    output logic [4*Bits-1:0]  dest_factor_o
);

  function automatic logic [4*Bits-1:0] factor(input logic [3:0] which);
    case (which)
      rop_pkg::FactorOne: factor = {4{One}};
      rop_pkg::FactorSrcColor: factor = source_i;
      rop_pkg::FactorInvSrcColor: factor = inv_source_i;
      rop_pkg::FactorSrcAlpha: factor = {4{source_i[3*Bits+:Bits]}};
      rop_pkg::FactorInvSrcAlpha: factor = {4{inv_source_i[3*Bits+:Bits]}};
      rop_pkg::FactorDestAlpha: factor = {4{dest_i[3*Bits+:Bits]}};
      rop_pkg::FactorInvDestAlpha: factor = {4{inv_dest_i[3*Bits+:Bits]}};
      rop_pkg::FactorDestColor: factor = dest_i;
      rop_pkg::FactorInvDestColor: factor = inv_dest_i;
      rop_pkg::FactorSrcAlphaSat: factor = {One, {3{saturate_i}}};
      rop_pkg::FactorSecond: factor = second_i;
      rop_pkg::FactorInvSecond: factor = inv_second_i;
      rop_pkg::FactorConstant: factor = constant_i;
      rop_pkg::FactorInvConstant: factor = inv_constant_i;
      default: factor = '0;
    endcase
  endfunction

  function automatic logic [4*Bits-1:0] factors(input logic [3:0] of_rgb,
                                                input logic [3:0] of_alpha);
    factors = {Bits'(factor(of_alpha) >> 3 * Bits), (3 * Bits)'(factor(of_rgb))};
  endfunction

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      source_factor_o <= factors(rgb_i.src, alpha_i.src);
      dest_factor_o <= factors(rgb_i.dst, alpha_i.dst);
    end
  end

  logic unused;
  assign unused = ^{rgb_i.op, alpha_i.op};

endmodule
