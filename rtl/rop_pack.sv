// Lays a word of channels out in the target's format, with padding as ones, and finds the bytes to
// write. Where written and kept channels share a byte, the kept bits come from stored_i.
// Latency: 1.
module rop_pack (
    input  logic         clk_i,
    input  logic         enable_i,
    input  logic [4:0]   format_i,
    input  logic [1:0]   precision_i,
    input  logic [3:0]   write_mask_i,
    input  logic [3:0]   slots_i,
    input  logic [127:0] channels_i,
    input  logic [127:0] stored_i,
    output logic [127:0] data_o,
    output logic [15:0]  strobes_o
);

  // Each function takes one pixel: blue, green, red and alpha from the low bits up.
  function automatic logic [31:0] pack_8888(input logic [31:0] c, input logic padding);
    case (format_i)
      rop_pkg::FmtX8R8G8B8: pack_8888 = {{8{padding}}, c[23:0]};
      rop_pkg::FmtA8B8G8R8: pack_8888 = {c[31:24], c[7:0], c[15:8], c[23:16]};
      rop_pkg::FmtX8B8G8R8: pack_8888 = {{8{padding}}, c[7:0], c[15:8], c[23:16]};
      default: pack_8888 = c;
    endcase
  endfunction

  // verilator lint_off UNUSEDSIGNAL
  function automatic logic [15:0] pack_small(input logic [31:0] c, input logic padding);
    case (format_i)
      rop_pkg::FmtR5G6B5: pack_small = {c[20:16], c[13:8], c[4:0]};
      rop_pkg::FmtA1R5G5B5: pack_small = {c[24], c[20:16], c[12:8], c[4:0]};
      rop_pkg::FmtX1R5G5B5: pack_small = {padding, c[20:16], c[12:8], c[4:0]};
      default: pack_small = {c[27:24], c[19:16], c[11:8], c[3:0]};
    endcase
  endfunction

  function automatic logic [31:0] pack_wide(input logic [63:0] c, input logic padding);
    case (format_i)
      rop_pkg::FmtA2R10G10B10: pack_wide = {c[49:48], c[41:32], c[25:16], c[9:0]};
      rop_pkg::FmtA2B10G10R10: pack_wide = {c[49:48], c[9:0], c[25:16], c[41:32]};
      rop_pkg::FmtG16R16, rop_pkg::FmtG16R16F: pack_wide = {c[31:16], c[47:32]};
      default: pack_wide = pack_8888({c[55:48], c[39:32], c[23:16], c[7:0]}, padding);
    endcase
  endfunction
  // verilator lint_on UNUSEDSIGNAL

  function automatic logic [127:0] pack(input logic [127:0] c, input logic [3:0] padding);
    pack = '0;
    case (format_i)
      rop_pkg::FmtR5G6B5, rop_pkg::FmtA1R5G5B5, rop_pkg::FmtX1R5G5B5, rop_pkg::FmtA4R4G4B4: begin
        for (int i = 0; i < 4; i++) pack[16*i+:16] = pack_small(c[32*i+:32], padding[i]);
      end
      rop_pkg::FmtA8: pack[31:0] = {c[127:120], c[95:88], c[63:56], c[31:24]};
      rop_pkg::FmtL8: pack[31:0] = {c[119:112], c[87:80], c[55:48], c[23:16]};
      rop_pkg::FmtA16B16G16R16, rop_pkg::FmtA16B16G16R16F: begin
        pack = {c[127:112], c[79:64], c[95:80], c[111:96], c[63:48], c[15:0], c[31:16], c[47:32]};
      end
      rop_pkg::FmtR16F: pack[31:0] = {c[111:96], c[47:32]};
      // The channels that the narrower two lack are masked off.
      rop_pkg::FmtR32F, rop_pkg::FmtG32R32F, rop_pkg::FmtA32B32G32R32F:
        pack = {c[127:96], c[31:0], c[63:32], c[95:64]};
      default: begin
        if (precision_i == rop_pkg::Unorm8) begin
          for (int i = 0; i < 4; i++) pack[32*i+:32] = pack_8888(c[32*i+:32], padding[i]);
        end else begin
          pack[63:0] = {pack_wide(c[127:64], padding[1]), pack_wide(c[63:0], padding[0])};
        end
      end
    endcase
  endfunction

  // Ones in the channels to write, laid out as channels_i is.
  function automatic logic [127:0] channel_mask(input logic [3:0] slots, input logic [3:0] m);
    logic [63:0] wide;
    wide = {{16{m[3]}}, {16{m[2]}}, {16{m[1]}}, {16{m[0]}}};
    case (precision_i)
      rop_pkg::Unorm8: begin
        for (int i = 0; i < 4; i++) begin
          channel_mask[32*i+:32] = slots[i] ? rop_math_pkg::bits_of_bytes(m) : '0;
        end
      end
      rop_pkg::Float32:
        channel_mask = slots[0] ? {{32{m[3]}}, {32{m[2]}}, {32{m[1]}}, {32{m[0]}}} : '0;
      default: channel_mask = {slots[1] ? wide : 64'd0, slots[0] ? wide : 64'd0};
    endcase
  endfunction

  logic [127:0] mask;

  always_comb mask = pack(channel_mask(slots_i, write_mask_i), write_mask_i != '0 ? slots_i : 4'd0);

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      data_o <= pack(channels_i, 4'hF) & mask | stored_i & ~mask;
      for (int i = 0; i < 16; i++) strobes_o[i] <= mask[8*i+:8] != '0;
    end
  end

endmodule
