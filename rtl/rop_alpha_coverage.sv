// Alpha to coverage: sample s of n is kept where alpha > s / n. A NaN keeps none. Latency: 1.
module rop_alpha_coverage (
    input  logic         clk_i,
    input  logic         enable_i,
    input  logic [1:0]   precision_i,
    input  logic [2:0]   eighths_i,  // 8 * s / n
    input  logic [511:0] colors_i,   // Of the four pixels, in a row.
    output logic [3:0]   kept_o
);

  // No code is a whole number of eighths, but for 0, so its top three bits decide.
  function automatic logic keeps_unorm(input logic [15:0] alpha);
    keeps_unorm = alpha != '0 && alpha[15:13] >= eighths_i;
  endfunction

  // Positive floats order as their bits do. Eighths need only two bits of the fraction.
  function automatic logic keeps_float(input logic [31:0] alpha, input logic [30:0] one,
                                       input logic [30:0] infinity, input int fraction_bits);
    logic [30:0] quarter_octaves, threshold;
    case (eighths_i)
      3'd1: quarter_octaves = 31'd12;
      3'd2: quarter_octaves = 31'd8;
      3'd3: quarter_octaves = 31'd6;
      default: quarter_octaves = 31'd8 - 31'(eighths_i);
    endcase
    threshold = eighths_i == '0 ? '0 : one - (quarter_octaves << fraction_bits - 2);
    keeps_float = !alpha[31] && alpha[30:0] > threshold && alpha[30:0] <= infinity;
  endfunction

  function automatic logic keeps_half(input logic [15:0] alpha);
    keeps_half = keeps_float({alpha[15], 31'(alpha[14:0])}, 31'(rop_pkg::HalfOne),
                             31'(rop_pkg::HalfInfinity), 10);
  endfunction

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      for (int i = 0; i < 4; i++) begin
        case (precision_i)
          rop_pkg::Unorm8: kept_o[i] <= keeps_unorm({2{colors_i[32*i+24+:8]}});
          rop_pkg::Unorm16: kept_o[i] <= keeps_unorm(colors_i[64*i+48+:16]);
          rop_pkg::Float16: kept_o[i] <= keeps_half(colors_i[64*i+48+:16]);
          default: kept_o[i] <= keeps_float(colors_i[128*i+96+:32], 31'h3F800000, 31'h7F800000, 23);
        endcase
      end
    end
  end

  logic unused;
  assign unused = ^colors_i;

endmodule
