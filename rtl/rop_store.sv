// Applies the write mask to a word that rop_source has packed. Where written and kept channels
// share a byte, the kept bits come from stored_i. Latency: 0.
module rop_store (
    input  logic [4:0]   format_i,
    input  logic [3:0]   write_mask_i,  // Alpha, red, green, blue.
    input  logic [3:0]   slots_i,       // The live pixels, from the first of source_i.
    input  logic [127:0] source_i,
    input  logic [127:0] stored_i,
    output logic [127:0] data_o,
    output logic [15:0]  strobes_o
);

  logic [31:0] kept;
  logic [7:0] bytes;  // Of one pixel.
  logic alpha, high, green, low, is_reversed, is_10_bit;

  assign is_10_bit = format_i == rop_pkg::FmtA2R10G10B10 || format_i == rop_pkg::FmtA2B10G10R10;
  assign is_reversed = format_i != rop_pkg::FmtA8R8G8B8 && format_i != rop_pkg::FmtX8R8G8B8 &&
      format_i != rop_pkg::FmtA2R10G10B10;
  assign {alpha, green} = {write_mask_i[3], write_mask_i[1]};
  // Red and blue, by where they lie in a pixel.
  assign high = is_reversed ? write_mask_i[0] : write_mask_i[2];
  assign low = is_reversed ? write_mask_i[2] : write_mask_i[0];

  always_comb begin
    case (format_i)
      rop_pkg::FmtA8R8G8B8, rop_pkg::FmtA8B8G8R8: bytes = 8'({alpha, high, green, low});
      rop_pkg::FmtX8R8G8B8, rop_pkg::FmtX8B8G8R8:
        bytes = 8'({write_mask_i != '0, high, green, low});
      rop_pkg::FmtA2R10G10B10, rop_pkg::FmtA2B10G10R10:
        bytes = 8'({alpha || high, high || green, green || low, low});
      rop_pkg::FmtR32F, rop_pkg::FmtG32R32F: bytes = {{4{green}}, {4{low}}};
      default: bytes = 8'({{2{green}}, {2{low}}});
    endcase
  end

  always_comb begin
    strobes_o = '0;
    for (int i = 0; i < 4; i++) begin
      case (format_i)
        rop_pkg::FmtR16F: if (slots_i[i]) strobes_o[2*i+:2] = bytes[1:0];
        rop_pkg::FmtG32R32F: if (slots_i[i/2]) strobes_o[4*i+:4] = bytes[4*(i%2)+:4];
        default: if (slots_i[i]) strobes_o[4*i+:4] = bytes[3:0];
      endcase
    end
  end

  assign kept = is_10_bit ? ~{{2{alpha}}, {10{high}}, {10{green}}, {10{low}}} : '0;
  assign data_o = source_i & ~{4{kept}} | stored_i & {4{kept}};

endmodule
