// passed = covered and (alpha FUNC reference), at the precision of the target. Latency: 1.
module rop_alpha_test (
    input  logic                  clk_i,
    input  logic                  enable_i,
    input  rop_pkg::alpha_state_t state_i,
    input  logic [3:0]            covered_i,
    input  logic [511:0]          colors_i,  // Of the four pixels, in a row.
    output logic [3:0]            passed_o
);

  logic [3:0] func;
  logic [7:0] reference;
  logic round_to_8, round_to_10;

  assign func = state_i.func;
  assign reference = state_i.alpha_ref;
  assign round_to_8 = state_i.round_to_8;
  assign round_to_10 = state_i.round_to_10;

  function automatic logic test_integers(input logic [15:0] left, input logic [15:0] right);
    test_integers = rop_math_pkg::passes(func, left < right, left == right, left > right);
  endfunction

  // Alpha rounds to a code of 0..max if alpha * max + 32767 - code * 65535 is in 0..65534. That is
  // one sum, where rounding and then comparing would be four carry chains in a row.
  function automatic logic test_rounded(input logic [15:0] alpha);
    logic [26:0] shifted, code, excess;
    shifted = 27'(alpha) << (round_to_8 ? 8 : 10);
    code = round_to_8 ? 27'(reference) : 27'({reference, reference[7:6]});
    excess = shifted - 27'(alpha) + 27'd32767 - (code << 16) + code;
    test_rounded = rop_math_pkg::passes(func, excess[26], excess < 27'd65535,
        !excess[26] && excess >= 27'd65535);
  endfunction

  function automatic logic test_unorm16(input logic [15:0] alpha);
    if (round_to_8 || round_to_10) test_unorm16 = test_rounded(alpha);
    else test_unorm16 = test_integers(alpha, {2{reference}});
  endfunction

  // Floats of one sign order as their bits do, and the reference is never negative.
  function automatic logic test_float(input logic negative, input logic [30:0] magnitude,
                                      input logic [30:0] infinity, input logic [31:0] right);
    logic ordered, below_zero;
    ordered = magnitude <= infinity;
    below_zero = negative && magnitude != '0;
    test_float = rop_math_pkg::passes(func, ordered && (below_zero || 32'(magnitude) < right),
                                      !below_zero && 32'(magnitude) == right,
                                      ordered && !below_zero && 32'(magnitude) > right);
  endfunction

  function automatic logic test_half(input logic [15:0] alpha);
    test_half = test_float(alpha[15], 31'(alpha[14:0]), 31'(rop_pkg::HalfInfinity),
                           32'(rop_math_pkg::half_of_byte(reference)));
  endfunction

  function automatic logic test_pixel(input logic [1:0] precision, input logic [7:0] unorm8,
                                      input logic [15:0] wide, input logic [31:0] float32);
    case (precision)
      rop_pkg::Unorm8: test_pixel = test_integers(16'(unorm8), 16'(reference));
      rop_pkg::Unorm16: test_pixel = test_unorm16(wide);
      rop_pkg::Float16: test_pixel = test_half(wide);
      default: begin
        test_pixel = test_float(float32[31], float32[30:0], 31'h7F800000,
                                rop_math_pkg::float_of_byte(reference));
      end
    endcase
  endfunction

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      for (int i = 0; i < 4; i++) begin
        passed_o[i] <= covered_i[i] && test_pixel(state_i.precision, colors_i[32*i+24+:8],
                                                  colors_i[64*i+48+:16], colors_i[128*i+96+:32]);
      end
    end
  end

  logic unused;
  assign unused = ^colors_i;

endmodule
