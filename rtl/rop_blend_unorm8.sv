// Blends four pixels at 8 bits. Each result is at the target's width, in the low bits of its byte.
// Latency: 9.
module rop_blend_unorm8 #(
    parameter bit HasDualSource = 1'b1
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic                  valid_i,
    input  rop_pkg::blend_state_t state_i,
    input  logic [1:0]            parity_i,  // Of the quad's y and x, for the dither.
    input  logic [127:0]          source_i,
    input  logic [127:0]          second_i,  // One cycle after the rest.
    input  logic [127:0]          stored_i,
    output logic [127:0]          result_o
);

  // 255 * value / max, to nearest.
  function automatic logic [7:0] widen5(input logic [4:0] value);
    widen5 = 8'((14'(value) * 14'd527 + 14'd23) >> 6);
  endfunction

  function automatic logic [7:0] widen6(input logic [5:0] value);
    widen6 = 8'((14'(value) * 14'd259 + 14'd33) >> 6);
  endfunction

  function automatic logic [31:0] unpack(input logic [4:0] format, input logic [31:0] long,
                                         input logic [15:0] short, input logic [7:0] single);
    case (format)
      rop_pkg::FmtX8R8G8B8: unpack = {8'hFF, long[23:0]};
      rop_pkg::FmtA8B8G8R8: unpack = {long[31:24], long[7:0], long[15:8], long[23:16]};
      rop_pkg::FmtX8B8G8R8: unpack = {8'hFF, long[7:0], long[15:8], long[23:16]};
      rop_pkg::FmtR5G6B5:
        unpack = {8'hFF, widen5(short[15:11]), widen6(short[10:5]), widen5(short[4:0])};
      rop_pkg::FmtA1R5G5B5, rop_pkg::FmtX1R5G5B5: begin
        unpack = {{8{short[15] || format == rop_pkg::FmtX1R5G5B5}}, widen5(short[14:10]),
            widen5(short[9:5]), widen5(short[4:0])};
      end
      rop_pkg::FmtA4R4G4B4:
        unpack = {{2{short[15:12]}}, {2{short[11:8]}}, {2{short[7:4]}}, {2{short[3:0]}}};
      rop_pkg::FmtA8: unpack = {single, 24'd0};
      rop_pkg::FmtL8: unpack = {8'hFF, single, 16'd0};
      default: unpack = long;
    endcase
  endfunction

  // Of alpha, red, green and blue, a digit each; 0 if the lanes' 8 bits are right as they are.
  function automatic logic [15:0] narrow_widths(input logic [4:0] format);
    case (format)
      rop_pkg::FmtR5G6B5: narrow_widths = 16'h1565;
      rop_pkg::FmtA1R5G5B5, rop_pkg::FmtX1R5G5B5: narrow_widths = 16'h1555;
      rop_pkg::FmtA4R4G4B4: narrow_widths = 16'h4444;
      default: narrow_widths = 16'h0000;
    endcase
  endfunction

  rop_pkg::equation_t rgb_q, alpha_q;
  logic [9:0] valid;
  logic [3:0] narrows;
  logic [31:0] constant_q;
  logic [15:0] widths;
  logic [1:0] parity;
  logic dither;

  rop_valid_chain #(.Depth(9)) u_valid (.clk_i, .rst_ni, .valid_i, .valid_o(valid));
  rop_valid_chain #(.Depth(3)) u_narrows (
      .clk_i, .rst_ni, .valid_i(valid[5] && widths != '0), .valid_o(narrows)
  );

  rop_delay #(.Width(19), .Depth(5)) u_narrow_state (
      .clk_i, .enable_i(valid[4:0]),
      .data_i({narrow_widths(state_i.format), state_i.dither, parity_i}),
      .data_o({widths, dither, parity})
  );

  always_ff @(posedge clk_i) begin
    if (valid[0]) begin
      rgb_q <= state_i.rgb;
      alpha_q <= state_i.alpha;
      constant_q <= state_i.blend_factor;
    end
  end

  genvar pixel, i;

  for (pixel = 0; pixel < 4; pixel++) begin : g_pixel
    localparam logic [1:0] Place = 2'(pixel);

    logic [31:0] source_q, dest_q, rounded, rounded_late, narrowed;
    logic [63:0] sums;
    logic [3:0] threshold;

    always_ff @(posedge clk_i) begin
      if (valid[0]) begin
        source_q <= source_i[32*pixel+:32];
        dest_q <= unpack(state_i.format, stored_i[32*pixel+:32], stored_i[16*pixel+:16],
            stored_i[8*pixel+:8]);
      end
      if (valid[8]) result_o[32*pixel+:32] <= narrows[3] ? narrowed : rounded_late;
    end

    rop_blend_pixel #(.Bits(8), .HasDualSource(HasDualSource)) u_pixel (
        .clk_i, .enable_i(valid[4:1]), .rgb_i(rgb_q), .alpha_i(alpha_q),
        .source_i(source_q), .second_i(second_i[32*pixel+:32]), .dest_i(dest_q),
        .constant_i(constant_q), .sums_o(sums), .result_o(rounded)
    );

    rop_delay #(.Width(32), .Depth(3)) u_rounded (
        .clk_i, .enable_i(valid[7:5]), .data_i(rounded), .data_o(rounded_late)
    );

    // The 4x4 Bayer matrix: x ^ y and y, interleaved, with the low bits first.
    assign threshold = {Place[0] ^ Place[1], Place[1], parity[0] ^ parity[1], parity[1]};

    for (i = 0; i < 4; i++) begin : g_channel
      rop_narrow #(.Bits(8), .MaxWidth(6)) u_narrow (
          .clk_i, .enable_i(narrows[2:0]), .sum_i(sums[16*i+:16]), .rounded_i(rounded[8*i+:8]),
          .width_i(widths[4*i+:4]), .dither_i(dither && i != 3), .threshold_i(threshold),
          .value_o(narrowed[8*i+:6])
      );
      assign narrowed[8*i+6+:2] = '0;
    end
  end

  logic unused;
  assign unused = ^{state_i, valid[9]};

endmodule
