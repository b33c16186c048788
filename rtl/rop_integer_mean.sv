// The mean of 1, 2, 4 or 8 words of pixels, which come one a cycle at most. Each stored channel is
// (sum + count / 2) / count, and padding is ones. A format not named here is taken as bytes.
// Latency: 1, from finish_i.
module rop_integer_mean (
    input  logic         clk_i,
    input  logic         add_i,
    input  logic         first_i,  // This word starts a new sum.
    input  logic         finish_i,
    input  logic [4:0]   format_i,
    input  logic [1:0]   count_log2_i,
    input  logic [127:0] word_i,
    output logic [127:0] mean_o
);

  // A quad has at most 16 channels, and a word at most 8 of over 10 bits. Which is which colour
  // does not matter here.
  localparam int Lanes = 16;
  localparam int SumBits = 19;

  function automatic logic [16*Lanes-1:0] unpack(input logic [127:0] w);
    unpack = '0;
    case (format_i)
      rop_pkg::FmtR5G6B5: begin
        for (int i = 0; i < 4; i++) begin
          unpack[64*i+:48] = {16'(w[16*i+11+:5]), 16'(w[16*i+5+:6]), 16'(w[16*i+:5])};
        end
      end
      rop_pkg::FmtA1R5G5B5, rop_pkg::FmtX1R5G5B5: begin
        for (int i = 0; i < 4; i++) begin
          unpack[64*i+:64] =
              {16'(w[16*i+15]), 16'(w[16*i+10+:5]), 16'(w[16*i+5+:5]), 16'(w[16*i+:5])};
        end
      end
      rop_pkg::FmtA4R4G4B4: for (int i = 0; i < 16; i++) unpack[16*i+:4] = w[4*i+:4];
      rop_pkg::FmtA2R10G10B10, rop_pkg::FmtA2B10G10R10: begin
        for (int i = 0; i < 4; i++) begin
          unpack[64*i+:64] =
              {16'(w[32*i+30+:2]), 16'(w[32*i+20+:10]), 16'(w[32*i+10+:10]), 16'(w[32*i+:10])};
        end
      end
      rop_pkg::FmtG16R16, rop_pkg::FmtA16B16G16R16: unpack[127:0] = w;
      default: for (int i = 0; i < 16; i++) unpack[16*i+:8] = w[8*i+:8];
    endcase
  endfunction

  // verilator lint_off UNUSEDSIGNAL
  function automatic logic [127:0] pack(input logic [16*Lanes-1:0] c);
    for (int i = 0; i < 16; i++) pack[8*i+:8] = c[16*i+:8];
    case (format_i)
      rop_pkg::FmtR5G6B5: begin
        for (int i = 0; i < 4; i++) pack[16*i+:16] = {c[64*i+32+:5], c[64*i+16+:6], c[64*i+:5]};
      end
      rop_pkg::FmtA1R5G5B5, rop_pkg::FmtX1R5G5B5: begin
        for (int i = 0; i < 4; i++) begin
          pack[16*i+:16] = {c[64*i+48] || format_i == rop_pkg::FmtX1R5G5B5, c[64*i+32+:5],
                            c[64*i+16+:5], c[64*i+:5]};
        end
      end
      rop_pkg::FmtA4R4G4B4: for (int i = 0; i < 16; i++) pack[4*i+:4] = c[16*i+:4];
      rop_pkg::FmtA2R10G10B10, rop_pkg::FmtA2B10G10R10: begin
        for (int i = 0; i < 4; i++) begin
          pack[32*i+:32] = {c[64*i+48+:2], c[64*i+32+:10], c[64*i+16+:10], c[64*i+:10]};
        end
      end
      rop_pkg::FmtG16R16, rop_pkg::FmtA16B16G16R16: pack = c[127:0];
      rop_pkg::FmtX8R8G8B8, rop_pkg::FmtX8B8G8R8: pack = pack | {4{32'hFF000000}};
      default: ;
    endcase
  endfunction
  // verilator lint_on UNUSEDSIGNAL

  // A sum starts at half the count, so that a shift rounds it.
  function automatic logic [SumBits*Lanes-1:0] add(input logic [SumBits*Lanes-1:0] sums,
                                                   input logic [16*Lanes-1:0] channels);
    logic [SumBits-1:0] sum;
    for (int i = 0; i < Lanes; i++) begin
      sum = first_i ? SumBits'(1) << count_log2_i >> 1 : sums[SumBits*i+:SumBits];
      sum = sum + SumBits'(channels[16*i+:16]);
      add[SumBits*i+:SumBits] = i < 8 ? sum : SumBits'(sum[12:0]);
    end
  endfunction

  function automatic logic [16*Lanes-1:0] divide(input logic [SumBits*Lanes-1:0] sums);
    for (int i = 0; i < Lanes; i++) begin
      divide[16*i+:16] = 16'(sums[SumBits*i+:SumBits] >> count_log2_i);
    end
  endfunction

  logic [SumBits*Lanes-1:0] sums_q;

  always_ff @(posedge clk_i) begin
    if (add_i) sums_q <= add(sums_q, unpack(word_i));
    if (finish_i) mean_o <= pack(divide(sums_q));
  end

endmodule
