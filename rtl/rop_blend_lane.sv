// One unorm channel of the blender, where One = 2^Bits - 1:
//   sum    = clamp(S*Fs op D*Fd, 0, One*One), or One times the lesser or greater of S and D
//   result = (sum + One/2) / One
// Latency: 3.
module rop_blend_lane #(
    parameter int Bits = 8
) (
    input  logic              clk_i,
    input  logic [2:0]        enable_i,
    input  logic [2:0]        op_i,
    input  logic [Bits-1:0]   source_i,
    input  logic [Bits-1:0]   source_factor_i,
    input  logic [Bits-1:0]   dest_i,
    input  logic [Bits-1:0]   dest_factor_i,
    output logic [2*Bits-1:0] sum_o,
    output logic [Bits-1:0]   result_o
);

  localparam int Wide = 2 * Bits;
  localparam logic [Bits-1:0] One = {Bits{1'b1}};
  localparam logic [Wide-1:0] Full = Wide'(One) * Wide'(One);

  function automatic logic [Wide-1:0] product(input logic [Bits-1:0] value,
                                              input logic [Bits-1:0] factor);
    logic [Bits-1:0] used_factor;
    used_factor = op_i == rop_pkg::OpMin || op_i == rop_pkg::OpMax ? One : factor;
    product = Wide'(value) * Wide'(used_factor);
  endfunction

  function automatic logic [Wide-1:0] combine(input logic [2:0] op, input logic [Wide-1:0] left,
                                              input logic [Wide-1:0] right);
    logic [Wide:0] total;
    total = {1'b0, left} + {1'b0, right};
    case (op)
      rop_pkg::OpSubtract: combine = left > right ? left - right : '0;
      rop_pkg::OpRevSubtract: combine = right > left ? right - left : '0;
      rop_pkg::OpMin: combine = left < right ? left : right;
      rop_pkg::OpMax: combine = left < right ? right : left;
      default: combine = total > {1'b0, Full} ? Full : total[Wide-1:0];
    endcase
  endfunction

  // Adding value >> Bits turns a division by One + 1 into one by One.
  function automatic logic [Bits-1:0] round(input logic [Wide-1:0] sum);
    logic [Wide-1:0] value;
    value = sum + (Wide'(1) << (Bits - 1));
    round = Bits'((value + (value >> Bits)) >> Bits);
  endfunction

  logic [2:0] op_q;
  logic [Wide-1:0] left_q, right_q, sum_q;

  always_ff @(posedge clk_i) begin
    if (enable_i[0]) begin
      op_q <= op_i;
      left_q <= product(source_i, source_factor_i);
      right_q <= product(dest_i, dest_factor_i);
    end
    if (enable_i[1]) sum_q <= combine(op_q, left_q, right_q);
    if (enable_i[2]) begin
      sum_o <= sum_q;
      result_o <= round(sum_q);
    end
  end

endmodule
