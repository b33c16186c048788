// Rounds a lane's exact sum once, to a channel narrower than the lane. With One = 2^Bits - 1:
//   value = (sum * (2^width - 1) + bias) / (One * One)
// The bias is half the divisor, or (2 * threshold + 1) / 32 of it when dithering. A colour that the
// narrow channel holds exactly is not dithered. Latency: 3.
module rop_narrow #(
    parameter int Bits = 8,
    parameter int MaxWidth = 6
) (
    input  logic                clk_i,
    input  logic [2:0]          enable_i,
    input  logic [2*Bits-1:0]   sum_i,
    input  logic [Bits-1:0]     rounded_i,  // The lane's own result.
    input  logic [3:0]          width_i,
    input  logic                dither_i,
    input  logic [3:0]          threshold_i,
    output logic [MaxWidth-1:0] value_o
);

  localparam int Scaled = 2 * Bits + MaxWidth;
  localparam int Middle = Bits + MaxWidth;
  localparam logic [2*Bits-1:0] One = (2 * Bits)'({Bits{1'b1}});
  localparam logic [2*Bits-1:0] Full = One * One;

  // The narrow code n widens to `rounded` if One * n is within max / 2 of rounded * max.
  function automatic logic is_flat(input logic [Bits-1:0] rounded);
    logic [Middle-1:0] max, offset;
    logic [Bits:0] digit_sum;
    max = (Middle'(1) << width_i) - 1'b1;
    offset = (Middle'(rounded) << width_i) - Middle'(rounded) + (max >> 1);
    digit_sum = (Bits + 1)'(offset[Bits-1:0]) + (Bits + 1)'(offset[Middle-1:Bits]);
    if (digit_sum >= (Bits + 1)'(One)) digit_sum = digit_sum - (Bits + 1)'(One);
    is_flat = sum_i == {rounded, {Bits{1'b0}}} - (2 * Bits)'(rounded) && Middle'(digit_sum) < max;
  endfunction

  // 1 / One is 0.1111... in base One + 1. Three digits of it are enough for the first division, and
  // two for the second. Each is one sum, so that it has one carry chain.
  function automatic logic [Middle-1:0] divide_long(input logic [Scaled-1:0] value);
    logic [Scaled+Bits-1:0] next;
    next = {{Bits{1'b0}}, value + 1'b1};
    divide_long = Middle'(((next << Bits) + next + (next >> Bits)) >> 2 * Bits);
  endfunction

  function automatic logic [MaxWidth-1:0] divide_short(input logic [Middle-1:0] value);
    divide_short = MaxWidth'((value + (value >> Bits) + 1'b1) >> Bits);
  endfunction

  logic [Scaled-1:0] scaled_q;
  logic [2*Bits-1:0] bias_q;
  logic [Middle-1:0] half_divided_q;

  always_ff @(posedge clk_i) begin
    if (enable_i[0]) begin
      scaled_q <= (Scaled'(sum_i) << width_i) - Scaled'(sum_i);
      if (dither_i && !is_flat(rounded_i)) begin
        bias_q <= (2 * Bits)'((2 * Bits + 5)'({threshold_i, 1'b1}) * (2 * Bits + 5)'(Full) >> 5);
      end else begin
        bias_q <= Full >> 1;
      end
    end
    if (enable_i[1]) half_divided_q <= divide_long(scaled_q + Scaled'(bias_q));
    if (enable_i[2]) value_o <= divide_short(half_divided_q);
  end

endmodule
