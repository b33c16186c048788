// Blends two pixels at 16 bits: the 10- and 16-bit formats, and sRGB writes to the 8-bit ones.
// Each result is at the target's width, in the low bits of its 16. Latency: 9.
module rop_blend_unorm16 #(
    parameter bit HasSrgb = 1'b1,
    parameter bit HasDualSource = 1'b1
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic                  valid_i,
    input  rop_pkg::blend_state_t state_i,
    input  logic [127:0]          source_i,
    input  logic [127:0]          second_i,  // Two cycles after the rest.
    input  logic [127:0]          stored_i,
    output logic [127:0]          result_o
);

  // 65535 * value / 1023, to nearest: 64 * value, and 63 / 1023 of it more.
  function automatic logic [15:0] widen10(input logic [9:0] value);
    widen10 = {value, 6'((20'(value) * 20'd1009 + 20'd8165) >> 14)};
  endfunction

  function automatic logic [63:0] unpack(input logic [4:0] format, input logic [63:0] long,
                                         input logic [31:0] short);
    logic [15:0] alpha8;
    alpha8 = format == rop_pkg::FmtX8R8G8B8 || format == rop_pkg::FmtX8B8G8R8 ? 16'hFFFF :
        {2{short[31:24]}};
    case (format)
      rop_pkg::FmtA8R8G8B8, rop_pkg::FmtX8R8G8B8:
        unpack = {alpha8, {2{short[23:16]}}, {2{short[15:8]}}, {2{short[7:0]}}};
      rop_pkg::FmtA8B8G8R8, rop_pkg::FmtX8B8G8R8:
        unpack = {alpha8, {2{short[7:0]}}, {2{short[15:8]}}, {2{short[23:16]}}};
      rop_pkg::FmtA2R10G10B10:
        unpack =
            {{8{short[31:30]}}, widen10(short[29:20]), widen10(short[19:10]), widen10(short[9:0])};
      rop_pkg::FmtA2B10G10R10:
        unpack =
            {{8{short[31:30]}}, widen10(short[9:0]), widen10(short[19:10]), widen10(short[29:20])};
      rop_pkg::FmtG16R16: unpack = {16'hFFFF, short[15:0], short[31:16], 16'd0};
      default: unpack = {long[63:48], long[15:0], long[31:16], long[47:32]};
    endcase
  endfunction

  // Of alpha and of the colours, a digit each; 0 if the lanes' 16 bits are right as they are.
  function automatic logic [7:0] narrow_widths(input logic [4:0] format);
    case (format)
      rop_pkg::FmtA2R10G10B10, rop_pkg::FmtA2B10G10R10: narrow_widths = 8'h2A;
      rop_pkg::FmtG16R16, rop_pkg::FmtA16B16G16R16: narrow_widths = 8'h00;
      default: narrow_widths = 8'h88;
    endcase
  endfunction

  rop_pkg::equation_t rgb, alpha;
  logic [9:0] valid;
  logic [31:0] constant;
  logic [7:0] widths;
  logic decodes_q, decoded, encoded_before, encodes, narrowed_late, encoded_late;

  logic clk;
  rop_clock_gate u_gate (.clk_i, .enable_i(!rst_ni || valid != '0), .clk_o(clk));

  rop_valid_chain #(.Depth(9)) u_valid (.clk_i(clk), .rst_ni, .valid_i, .valid_o(valid));

  always_ff @(posedge clk) if (valid[0]) decodes_q <= state_i.srgb_after;

  rop_delay #(.Width(56), .Depth(2)) u_blend_state (
      .clk_i(clk), .enable_i(valid[1:0]),
      .data_i({state_i.rgb, state_i.alpha, state_i.blend_factor, state_i.srgb_after,
          state_i.srgb_before}),
      .data_o({rgb, alpha, constant, decoded, encoded_before})
  );

  rop_delay #(.Width(9), .Depth(6)) u_round_state (
      .clk_i(clk), .enable_i(valid[5:0]),
      .data_i({narrow_widths(state_i.format), state_i.srgb_after}), .data_o({widths, encodes})
  );

  rop_delay #(.Width(2), .Depth(3)) u_result_state (
      .clk_i(clk), .enable_i(valid[8:6]), .data_i({widths != '0, encodes}),
      .data_o({narrowed_late, encoded_late})
  );

  genvar pixel, i;

  for (pixel = 0; pixel < 2; pixel++) begin : g_pixel
    logic [63:0] dest_q, plain_source, plain_dest_q, source, dest, rounded, rounded_late;
    logic [127:0] sums;

    always_ff @(posedge clk) begin
      if (valid[0]) dest_q <=
          unpack(state_i.format, stored_i[64*pixel+:64], stored_i[32*pixel+:32]);
      if (valid[1]) plain_dest_q <= dest_q;
    end

    rop_delay #(.Width(64), .Depth(2)) u_source (
        .clk_i(clk), .enable_i(valid[1:0]), .data_i(source_i[64*pixel+:64]), .data_o(plain_source)
    );

    rop_blend_pixel #(.Bits(16), .HasDualSource(HasDualSource)) u_pixel (
        .clk_i(clk), .enable_i(valid[5:2]), .rgb_i(rgb), .alpha_i(alpha), .source_i(source),
        .second_i(second_i[64*pixel+:64]), .dest_i(dest),
        .constant_i({{2{constant[31:24]}}, {2{constant[23:16]}}, {2{constant[15:8]}},
            {2{constant[7:0]}}}),
        .sums_o(sums), .result_o(rounded)
    );

    rop_delay #(.Width(64), .Depth(3)) u_rounded (
        .clk_i(clk), .enable_i(valid[8:6]), .data_i(rounded), .data_o(rounded_late)
    );

    for (i = 0; i < 4; i++) begin : g_channel
      logic [9:0] narrowed;
      logic [15:0] plain_result;

      rop_narrow #(.Bits(16), .MaxWidth(10)) u_narrow (
          .clk_i(clk), .enable_i(valid[8:6]), .sum_i(sums[32*i+:32]), .rounded_i(rounded[16*i+:16]),
          .width_i(i == 3 ? widths[7:4] : widths[3:0]), .dither_i(1'b0), .threshold_i(4'd0),
          .value_o(narrowed)
      );

      assign plain_result = narrowed_late ? 16'(narrowed) : rounded_late[16*i+:16];

      if (HasSrgb && i != 3) begin : g_srgb
        logic [7:0] source_code, code, code_q;
        logic [15:0] linear_dest;

        rop_srgb_encode u_encode_before (
            .clk_i(clk), .enable_i(valid[1:0]), .linear_i(source_i[64*pixel+16*i+:16]),
            .code_o(source_code)
        );
        rop_srgb_decode u_decode (
            .clk_i(clk), .enable_i(valid[1] && decodes_q), .code_i(dest_q[16*i+:8]),
            .linear_o(linear_dest)
        );
        rop_srgb_encode u_encode_after (
            .clk_i(clk), .enable_i(valid[7:6]), .linear_i(rounded[16*i+:16]), .code_o(code)
        );

        always_ff @(posedge clk) if (valid[8]) code_q <= code;

        assign source[16*i+:16] = encoded_before ? {2{source_code}} : plain_source[16*i+:16];
        assign dest[16*i+:16] = decoded ? linear_dest : plain_dest_q[16*i+:16];
        assign result_o[64*pixel+16*i+:16] = encoded_late ? 16'(code_q) : plain_result;
      end else begin : g_linear
        assign source[16*i+:16] = plain_source[16*i+:16];
        assign dest[16*i+:16] = plain_dest_q[16*i+:16];
        assign result_o[64*pixel+16*i+:16] = plain_result;
      end
    end
  end

  logic unused;
  assign unused = ^{state_i, valid[9], decodes_q, decoded, encoded_before, encoded_late};

endmodule
