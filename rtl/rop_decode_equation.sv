// Turns the three registers of a blend equation into one that the blender can do. Latency: 0.
module rop_decode_equation (
    input  logic [4:0]                 src_i,
    input  logic [4:0]                 dst_i,
    input  logic [2:0]                 op_i,
    input  logic [13:0]                src_caps_i,
    input  logic [13:0]                dst_caps_i,
    input  logic                       op_cap_i,
    input  logic                       has_second_i,  // There is a second source, and its cap.
    output rop_pkg::equation_t         equation_o,
    output rop_pkg::equation_missing_t missing_o
);

  localparam logic [4:0] BothSrcAlpha = 5'(rop_pkg::FactorBothSrcAlpha);
  localparam logic [4:0] BothInvSrcAlpha = 5'(rop_pkg::FactorBothInvSrcAlpha);
  localparam logic [4:0] SrcColor2 = 5'd16;
  localparam logic [4:0] InvSrcColor2 = 5'd17;

  // An invalid factor is ZERO. The two after the constant's are those of the second source.
  function automatic logic is_capable(input logic [4:0] factor, input logic [13:0] caps);
    logic [31:0] by_value;
    by_value = {{14{caps[0]}}, {2{has_second_i}}, caps[13], caps, caps[0]};
    is_capable = by_value[factor];
  endfunction

  function automatic logic [4:0] usable(input logic [4:0] factor, input logic [13:0] caps);
    usable = is_capable(factor, caps) && factor != '0 && factor <= InvSrcColor2 ? factor :
        5'(rop_pkg::FactorZero);
  endfunction

  function automatic logic [3:0] single(input logic [4:0] factor);
    case (factor)
      BothSrcAlpha: single = rop_pkg::FactorSrcAlpha;
      BothInvSrcAlpha: single = rop_pkg::FactorInvSrcAlpha;
      SrcColor2: single = rop_pkg::FactorSecond;
      InvSrcColor2: single = rop_pkg::FactorInvSecond;
      default: single = factor[3:0];
    endcase
  endfunction

  logic [4:0] src;
  logic [3:0] dst;
  logic [2:0] op;
  logic beyond_add, uses_factors, src_sets_both;

  assign beyond_add = op_i > rop_pkg::OpAdd && op_i <= rop_pkg::OpMax;
  assign op = beyond_add && op_cap_i ? op_i : rop_pkg::OpAdd;
  assign uses_factors = op < rop_pkg::OpMin;
  assign src = usable(src_i, src_caps_i);
  assign src_sets_both = src == BothSrcAlpha || src == BothInvSrcAlpha;

  always_comb begin
    if (!uses_factors) dst = rop_pkg::FactorOne;
    else if (src == BothSrcAlpha) dst = rop_pkg::FactorInvSrcAlpha;
    else if (src == BothInvSrcAlpha) dst = rop_pkg::FactorSrcAlpha;
    else dst = single(usable(dst_i, dst_caps_i));
  end

  assign equation_o.src = single(src);
  assign equation_o.dst = dst;
  assign equation_o.op = op;
  assign missing_o.src = uses_factors && !is_capable(src_i, src_caps_i);
  assign missing_o.dst = uses_factors && !src_sets_both && !is_capable(dst_i, dst_caps_i);
  assign missing_o.op = beyond_add && !op_cap_i;

endmodule
