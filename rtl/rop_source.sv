// Makes the one word of colour that a beat takes through the pipe. For a blend, and wherever the
// target's pixels are as wide as their sources, that is a word of the source as it came. Any other
// store is packed: its pixels are rounded and laid out here as the target keeps them, so that one
// beat fills a word of the target. Latency: 3.
module rop_source #(
    parameter bit HasSrgb = 1'b1
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    input  logic                   valid_i,
    input  rop_pkg::source_state_t state_i,
    input  logic [3:0]             pixels_i,  // Of the beat's word.
    input  logic [511:0]           colors_i,  // Of the whole quad, at the source's precision.
    output logic                   valid_o,
    output logic [127:0]           color_o
);

  // Each pixel has blue, green, red and alpha from the low bits up.
  function automatic logic [63:0] swap_red_and_blue(input logic [63:0] c);
    swap_red_and_blue = {c[63:48], c[15:0], c[31:16], c[47:32]};
  endfunction

  // The word itself, or if it needs rounding, its 16-bit channels in their stored order.
  function automatic logic [255:0] choose(input logic [511:0] c, input logic [4:0] format,
                                          input logic packs, input logic [1:0] span,
                                          input logic [1:0] first);
    choose = c[255:0];
    if (!packs) begin
      if (span == rop_pkg::SpanPixel) choose[127:0] = c[128*first+:128];
      else if (first[1]) choose[127:0] = c[255:128];
    end else begin
      case (format)
        rop_pkg::FmtA8B8G8R8, rop_pkg::FmtX8B8G8R8, rop_pkg::FmtA2B10G10R10:
          for (int i = 0; i < 4; i++) choose[64*i+:64] = swap_red_and_blue(c[64*i+:64]);
        rop_pkg::FmtG16R16, rop_pkg::FmtG16R16F:
          for (int i = 0; i < 4; i++) choose[32*i+:32] = {c[64*i+16+:16], c[64*i+32+:16]};
        rop_pkg::FmtR16F: for (int i = 0; i < 4; i++) choose[16*i+:16] = c[64*i+32+:16];
        rop_pkg::FmtR32F: for (int i = 0; i < 4; i++) choose[32*i+:32] = c[128*i+64+:32];
        rop_pkg::FmtG32R32F: begin
          choose[127:0] = first[1] ? {c[447:416], c[479:448], c[319:288], c[351:320]} :
              {c[191:160], c[223:192], c[63:32], c[95:64]};
        end
        default: ;
      endcase
    end
  endfunction

  // The nearest code of `width` bits to value / 65535. Adding x / 65536 and one to x makes a shift
  // divide it by 65535.
  function automatic logic [9:0] narrow(input logic [15:0] value, input logic [3:0] width);
    logic [25:0] scaled;
    scaled = (26'(value) << width) - 26'(value) + 26'd32767;
    narrow = 10'((scaled + (scaled >> 16) + 1'b1) >> 16);
  endfunction

  function automatic logic [31:0] round_pixel(input logic [63:0] c, input logic to_10_bits,
                                              input logic pads);
    logic [29:0] codes;
    logic [7:0] alpha;
    for (int i = 0; i < 3; i++) codes[10*i+:10] = narrow(c[16*i+:16], to_10_bits ? 4'd10 : 4'd8);
    alpha = 8'(narrow(c[63:48], to_10_bits ? 4'd2 : 4'd8));
    round_pixel = to_10_bits ? {alpha[1:0], codes} :
        {pads ? 8'hFF : alpha, codes[27:20], codes[17:10], codes[7:0]};
  endfunction

  logic [3:0] valid;
  logic [255:0] chosen_q;
  logic [127:0] word_q, late_word_q;
  logic [4:0] format;
  logic is_8888, is_10_bit, rounds_q, to_10_bits_q, pads_q;

  logic clk;
  rop_clock_gate u_gate (.clk_i, .enable_i(!rst_ni || valid != '0), .clk_o(clk));

  rop_valid_chain #(.Depth(3)) u_valid (.clk_i(clk), .rst_ni, .valid_i, .valid_o(valid));

  assign valid_o = valid[3];
  assign format = state_i.format;
  assign is_8888 = format >= rop_pkg::FmtA8R8G8B8 && format <= rop_pkg::FmtX8B8G8R8;
  assign is_10_bit = format == rop_pkg::FmtA2R10G10B10 || format == rop_pkg::FmtA2B10G10R10;

  always_ff @(posedge clk) begin
    if (valid[0]) begin
      chosen_q <= choose(colors_i, format, state_i.packs, state_i.span,
                         rop_math_pkg::first_pixel(pixels_i));
      rounds_q <= state_i.packs && (is_8888 || is_10_bit);
      to_10_bits_q <= is_10_bit;
      pads_q <= format == rop_pkg::FmtX8R8G8B8 || format == rop_pkg::FmtX8B8G8R8;
    end
    if (valid[1] && rounds_q) begin
      for (int i = 0; i < 4; i++) begin
        word_q[32*i+:32] <= round_pixel(chosen_q[64*i+:64], to_10_bits_q, pads_q);
      end
    end else if (valid[1]) begin
      word_q <= chosen_q[127:0];
    end
    if (valid[2]) late_word_q <= word_q;
  end

  genvar lane;

  if (HasSrgb) begin : g_srgb
    logic [3:0] encodes;

    rop_valid_chain #(.Depth(3)) u_encodes (
        .clk_i(clk), .rst_ni, .valid_i(valid_i && state_i.encodes), .valid_o(encodes)
    );

    for (lane = 0; lane < 16; lane++) begin : g_lane
      if (lane % 4 == 3) begin : g_alpha
        assign color_o[8*lane+:8] = late_word_q[8*lane+:8];
      end else begin : g_color
        logic [7:0] code;
        rop_srgb_encode u_encode (
            .clk_i(clk), .enable_i(encodes[2:1]), .linear_i(chosen_q[16*lane+:16]), .code_o(code)
        );
        assign color_o[8*lane+:8] = encodes[3] ? code : late_word_q[8*lane+:8];
      end
    end

    logic unused;
    assign unused = encodes[0];
  end else begin : g_linear
    logic unused;
    assign unused = state_i.encodes;
    assign color_o = late_word_q;
  end

endmodule
