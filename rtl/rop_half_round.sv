// Rounds an exact magnitude, with Fraction bits after the point, to the nearest even half. Overflow
// gives infinity, and denormals are kept. Latency: 2.
module rop_half_round #(
    parameter int Fraction = 48,  // At least 25.
    parameter int Integer = 33    // At least 17.
) (
    input  logic                        clk_i,
    input  logic [1:0]                  enable_i,
    input  logic                        negative_i,
    input  logic [Integer+Fraction-1:0] magnitude_i,
    input  logic                        nan_i,
    input  logic                        infinite_i,
    output logic [15:0]                 half_o
);

  localparam int Top = Fraction + 15;  // The highest bit of a finite half.

  // The exponent field less one, then 11 bits of significand, the guard bit and the sticky bit.
  // Shifting left stops after 29 places, where denormals begin.
  function automatic logic [17:0] normalize(input logic [Top:0] magnitude);
    logic [Top:0] value;
    logic [4:0] zeros;
    logic [31:0] leading;
    leading = {magnitude[Top-:29], 3'b100};
    for (int i = 4; i >= 0; i--) begin
      zeros[i] = leading >> (32 - (1 << i)) == '0;
      if (zeros[i]) leading = leading << (1 << i);
    end
    value = magnitude << zeros;
    normalize = {5'd29 - zeros, value[Top-:12], value[Top-12:0] != '0};
  endfunction

  logic [4:0] exponent_q;
  logic [10:0] significand_q;
  logic guard_q, sticky_q, negative_q, nan_q, infinite_q;

  always_ff @(posedge clk_i) begin
    if (enable_i[0]) begin
      {exponent_q, significand_q, guard_q, sticky_q} <= normalize(magnitude_i[Top:0]);
      negative_q <= negative_i;
      nan_q <= nan_i;
      infinite_q <= infinite_i || magnitude_i[Integer+Fraction-1:Top+1] != '0;
    end
    if (enable_i[1]) begin
      if (nan_q) half_o <= rop_pkg::HalfNan;
      else if (infinite_q) half_o <= {negative_q, rop_pkg::HalfInfinity};
      // The leading one, and any carry out of it, adds itself to the exponent field.
      else half_o <= {negative_q, {exponent_q, 10'd0} + 15'(significand_q) +
                                  15'(guard_q && (sticky_q || significand_q[0]))};
    end
  end

endmodule
