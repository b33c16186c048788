// Blends two pixels of 16-bit floats. Latency: 9.
module rop_blend_half #(
    parameter bit HasDualSource = 1'b1
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic                  valid_i,
    input  rop_pkg::blend_state_t state_i,
    input  logic [127:0]          source_i,
    input  logic [127:0]          second_i,
    input  logic [127:0]          late_second_i,  // The same, three cycles later.
    input  logic [127:0]          stored_i,
    output logic [127:0]          result_o
);

  function automatic logic [63:0] unpack(input logic [4:0] format, input logic [63:0] long,
                                         input logic [31:0] short, input logic [15:0] single);
    case (format)
      rop_pkg::FmtR16F: unpack = {rop_pkg::HalfOne, single, 32'd0};
      rop_pkg::FmtG16R16F: unpack = {rop_pkg::HalfOne, short[15:0], short[31:16], 16'd0};
      default: unpack = {long[63:48], long[15:0], long[31:16], long[47:32]};
    endcase
  endfunction

  rop_pkg::equation_t rgb, alpha;
  logic [9:0] valid;
  logic [31:0] blend_factor;
  logic [63:0] early_constant, constant, inv_constant;
  logic [2:0] rgb_op_q, alpha_op_q;

  logic clk;
  rop_clock_gate u_gate (.clk_i, .enable_i(!rst_ni || valid != '0), .clk_o(clk));

  rop_valid_chain #(.Depth(9)) u_valid (.clk_i(clk), .rst_ni, .valid_i, .valid_o(valid));

  rop_delay #(.Width(86), .Depth(3)) u_state (
      .clk_i(clk), .enable_i(valid[2:0]),
      .data_i({state_i.rgb, state_i.alpha, early_constant}), .data_o({rgb, alpha, constant})
  );

  always_ff @(posedge clk) begin
    if (valid[3]) begin
      rgb_op_q <= rgb.op;
      alpha_op_q <= alpha.op;
    end
  end

  assign blend_factor = state_i.blend_factor;

  genvar i, pixel;

  for (i = 0; i < 4; i++) begin : g_constant
    assign early_constant[16*i+:16] = rop_math_pkg::half_of_byte(blend_factor[8*i+:8]);
    rop_half_invert u_invert (
        .clk_i(clk), .enable_i(valid[2:0]), .value_i(early_constant[16*i+:16]),
        .inverse_o(inv_constant[16*i+:16])
    );
  end

  for (pixel = 0; pixel < 2; pixel++) begin : g_pixel
    logic [63:0] early_dest, source, dest, inv_source, inv_dest, source_q, dest_q;
    logic [63:0] inv_second, source_factor, dest_factor;

    assign early_dest = unpack(state_i.format, stored_i[64*pixel+:64], stored_i[32*pixel+:32],
        stored_i[16*pixel+:16]);

    rop_delay #(.Width(64), .Depth(3)) u_source (
        .clk_i(clk), .enable_i(valid[2:0]), .data_i(source_i[64*pixel+:64]), .data_o(source)
    );
    rop_delay #(.Width(64), .Depth(3)) u_dest (
        .clk_i(clk), .enable_i(valid[2:0]), .data_i(early_dest), .data_o(dest)
    );

    rop_blend_factors #(.Bits(16), .One(rop_pkg::HalfOne)) u_factors (
        .clk_i(clk), .enable_i(valid[3]), .rgb_i(rgb), .alpha_i(alpha),
        .source_i(source), .inv_source_i(inv_source),
        .dest_i(dest), .inv_dest_i(inv_dest),
        .second_i(HasDualSource ? late_second_i[64*pixel+:64] : '0), .inv_second_i(inv_second),
        .constant_i(constant), .inv_constant_i(inv_constant),
        .saturate_i(rop_math_pkg::half_min_max(source[63:48], inv_dest[63:48], 1'b0)),
        .source_factor_o(source_factor), .dest_factor_o(dest_factor)
    );

    always_ff @(posedge clk) begin
      if (valid[3]) begin
        source_q <= source;
        dest_q <= dest;
      end
    end

    for (i = 0; i < 4; i++) begin : g_channel
      rop_half_invert u_invert_source (
          .clk_i(clk), .enable_i(valid[2:0]), .value_i(source_i[64*pixel+16*i+:16]),
          .inverse_o(inv_source[16*i+:16])
      );
      rop_half_invert u_invert_dest (
          .clk_i(clk), .enable_i(valid[2:0]), .value_i(early_dest[16*i+:16]),
          .inverse_o(inv_dest[16*i+:16])
      );
      if (HasDualSource) begin : g_second
        rop_half_invert u_invert_second (
            .clk_i(clk), .enable_i(valid[2:0]), .value_i(second_i[64*pixel+16*i+:16]),
            .inverse_o(inv_second[16*i+:16])
        );
      end else begin : g_no_second
        assign inv_second[16*i+:16] = '0;
      end
      rop_half_lane u_lane (
          .clk_i(clk), .enable_i(valid[8:4]), .op_i(i == 3 ? alpha_op_q : rgb_op_q),
          .source_i(source_q[16*i+:16]), .source_factor_i(source_factor[16*i+:16]),
          .dest_i(dest_q[16*i+:16]), .dest_factor_i(dest_factor[16*i+:16]),
          .result_o(result_o[64*pixel+16*i+:16])
      );
    end
  end

  logic unused;
  assign unused = ^{state_i, valid[9], second_i};

endmodule
