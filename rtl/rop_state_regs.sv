// The registers that hold state. docs/registers.md has the map. Read latency: 1.
module rop_state_regs (
    input  logic                 clk_i,
    input  logic                 rst_ni,
    input  logic [9:0]           index_i,
    input  logic                 write_i,
    input  logic [31:0]          data_i,
    input  logic                 read_i,
    output logic [31:0]          data_o,
    output logic                 exists_o,
    output rop_pkg::color_regs_t color_o,
    output rop_pkg::depth_regs_t depth_o,
    output rop_pkg::clear_t      clear_o,
    output logic [15:0]          miss_latency_o
);

  // A value too large for an enumeration must not pass for a valid one, so it is stored as 0.
  logic [4:0] enum5;
  logic [3:0] enum4;
  logic [2:0] enum3;
  logic flag;

  assign flag = data_i != '0;
  assign enum5 = data_i[31:5] == '0 ? data_i[4:0] : '0;
  assign enum4 = data_i[31:4] == '0 ? data_i[3:0] : '0;
  assign enum3 = data_i[31:3] == '0 ? data_i[2:0] : '0;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      color_o <= '0;
      depth_o <= '0;
      clear_o <= '0;
      depth_o.z_write <= 1'b1;
      color_o.src_blend <= 5'(rop_pkg::FactorOne);
      color_o.dest_blend <= 5'(rop_pkg::FactorZero);
      depth_o.z_func <= rop_pkg::CmpLessEqual;
      color_o.alpha_func <= rop_pkg::CmpAlways;
      depth_o.stencil_fail <= rop_pkg::StencilKeep;
      depth_o.stencil_z_fail <= rop_pkg::StencilKeep;
      depth_o.stencil_pass <= rop_pkg::StencilKeep;
      depth_o.stencil_func <= rop_pkg::CmpAlways;
      depth_o.stencil_mask <= 8'hFF;
      depth_o.stencil_write_mask <= 8'hFF;
      color_o.write_enable <= 4'hF;
      color_o.blend_op <= rop_pkg::OpAdd;
      depth_o.ccw_fail <= rop_pkg::StencilKeep;
      depth_o.ccw_z_fail <= rop_pkg::StencilKeep;
      depth_o.ccw_pass <= rop_pkg::StencilKeep;
      depth_o.ccw_func <= rop_pkg::CmpAlways;
      color_o.blend_factor <= 32'hFFFFFFFF;
      color_o.src_blend_alpha <= 5'(rop_pkg::FactorOne);
      color_o.dest_blend_alpha <= 5'(rop_pkg::FactorZero);
      color_o.blend_op_alpha <= rop_pkg::OpAdd;
      miss_latency_o <= 16'hFFFF;
    end else if (write_i) begin
      case (index_i)
        rop_pkg::RegZEnable: depth_o.z_enable <= flag;
        rop_pkg::RegZWriteEnable: depth_o.z_write <= flag;
        rop_pkg::RegAlphaTestEnable: color_o.alpha_test <= flag;
        rop_pkg::RegSrcBlend: color_o.src_blend <= enum5;
        rop_pkg::RegDestBlend: color_o.dest_blend <= enum5;
        rop_pkg::RegZFunc: depth_o.z_func <= enum4;
        rop_pkg::RegAlphaRef: color_o.alpha_ref <= data_i[7:0];
        rop_pkg::RegAlphaFunc: color_o.alpha_func <= enum4;
        rop_pkg::RegDitherEnable: color_o.dither <= flag;
        rop_pkg::RegAlphaBlendEnable: color_o.blend <= flag;
        rop_pkg::RegStencilEnable: depth_o.stencil_enable <= flag;
        rop_pkg::RegStencilFail: depth_o.stencil_fail <= enum4;
        rop_pkg::RegStencilZFail: depth_o.stencil_z_fail <= enum4;
        rop_pkg::RegStencilPass: depth_o.stencil_pass <= enum4;
        rop_pkg::RegStencilFunc: depth_o.stencil_func <= enum4;
        rop_pkg::RegStencilRef: depth_o.stencil_ref <= data_i[7:0];
        rop_pkg::RegStencilMask: depth_o.stencil_mask <= data_i[7:0];
        rop_pkg::RegStencilWriteMask: depth_o.stencil_write_mask <= data_i[7:0];
        rop_pkg::RegColorWriteEnable: color_o.write_enable <= data_i[3:0];
        rop_pkg::RegBlendOp: color_o.blend_op <= enum3;
        rop_pkg::RegTwoSidedStencilMode: depth_o.two_sided <= flag;
        rop_pkg::RegCcwStencilFail: depth_o.ccw_fail <= enum4;
        rop_pkg::RegCcwStencilZFail: depth_o.ccw_z_fail <= enum4;
        rop_pkg::RegCcwStencilPass: depth_o.ccw_pass <= enum4;
        rop_pkg::RegCcwStencilFunc: depth_o.ccw_func <= enum4;
        rop_pkg::RegBlendFactor: color_o.blend_factor <= data_i;
        rop_pkg::RegSrgbWriteEnable: color_o.srgb_write <= flag;
        rop_pkg::RegSeparateAlphaBlendEnable: color_o.separate_alpha <= flag;
        rop_pkg::RegSrcBlendAlpha: color_o.src_blend_alpha <= enum5;
        rop_pkg::RegDestBlendAlpha: color_o.dest_blend_alpha <= enum5;
        rop_pkg::RegBlendOpAlpha: color_o.blend_op_alpha <= enum3;
        rop_pkg::RegColorBase: color_o.base <= data_i[19:0];
        rop_pkg::RegColorPitch: color_o.pitch <= data_i[9:0];
        rop_pkg::RegColorFormat: color_o.format <= enum5;
        rop_pkg::RegDepthBase: depth_o.base <= data_i[19:0];
        rop_pkg::RegDepthPitch: depth_o.pitch <= data_i[9:0];
        rop_pkg::RegDepthFormat: depth_o.format <= enum5;
        rop_pkg::RegBegin: clear_o <= data_i[10:0];
        rop_pkg::RegMissLatency: miss_latency_o <= data_i[15:0];
        default: ;
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    if (read_i) begin
      exists_o <= 1'b1;
      case (index_i)
        rop_pkg::RegZEnable: data_o <= 32'(depth_o.z_enable);
        rop_pkg::RegZWriteEnable: data_o <= 32'(depth_o.z_write);
        rop_pkg::RegAlphaTestEnable: data_o <= 32'(color_o.alpha_test);
        rop_pkg::RegSrcBlend: data_o <= 32'(color_o.src_blend);
        rop_pkg::RegDestBlend: data_o <= 32'(color_o.dest_blend);
        rop_pkg::RegZFunc: data_o <= 32'(depth_o.z_func);
        rop_pkg::RegAlphaRef: data_o <= 32'(color_o.alpha_ref);
        rop_pkg::RegAlphaFunc: data_o <= 32'(color_o.alpha_func);
        rop_pkg::RegDitherEnable: data_o <= 32'(color_o.dither);
        rop_pkg::RegAlphaBlendEnable: data_o <= 32'(color_o.blend);
        rop_pkg::RegStencilEnable: data_o <= 32'(depth_o.stencil_enable);
        rop_pkg::RegStencilFail: data_o <= 32'(depth_o.stencil_fail);
        rop_pkg::RegStencilZFail: data_o <= 32'(depth_o.stencil_z_fail);
        rop_pkg::RegStencilPass: data_o <= 32'(depth_o.stencil_pass);
        rop_pkg::RegStencilFunc: data_o <= 32'(depth_o.stencil_func);
        rop_pkg::RegStencilRef: data_o <= 32'(depth_o.stencil_ref);
        rop_pkg::RegStencilMask: data_o <= 32'(depth_o.stencil_mask);
        rop_pkg::RegStencilWriteMask: data_o <= 32'(depth_o.stencil_write_mask);
        rop_pkg::RegColorWriteEnable: data_o <= 32'(color_o.write_enable);
        rop_pkg::RegBlendOp: data_o <= 32'(color_o.blend_op);
        rop_pkg::RegTwoSidedStencilMode: data_o <= 32'(depth_o.two_sided);
        rop_pkg::RegCcwStencilFail: data_o <= 32'(depth_o.ccw_fail);
        rop_pkg::RegCcwStencilZFail: data_o <= 32'(depth_o.ccw_z_fail);
        rop_pkg::RegCcwStencilPass: data_o <= 32'(depth_o.ccw_pass);
        rop_pkg::RegCcwStencilFunc: data_o <= 32'(depth_o.ccw_func);
        rop_pkg::RegBlendFactor: data_o <= color_o.blend_factor;
        rop_pkg::RegSrgbWriteEnable: data_o <= 32'(color_o.srgb_write);
        rop_pkg::RegSeparateAlphaBlendEnable: data_o <= 32'(color_o.separate_alpha);
        rop_pkg::RegSrcBlendAlpha: data_o <= 32'(color_o.src_blend_alpha);
        rop_pkg::RegDestBlendAlpha: data_o <= 32'(color_o.dest_blend_alpha);
        rop_pkg::RegBlendOpAlpha: data_o <= 32'(color_o.blend_op_alpha);
        rop_pkg::RegColorBase: data_o <= 32'(color_o.base);
        rop_pkg::RegColorPitch: data_o <= 32'(color_o.pitch);
        rop_pkg::RegColorFormat: data_o <= 32'(color_o.format);
        rop_pkg::RegDepthBase: data_o <= 32'(depth_o.base);
        rop_pkg::RegDepthPitch: data_o <= 32'(depth_o.pitch);
        rop_pkg::RegDepthFormat: data_o <= 32'(depth_o.format);
        rop_pkg::RegBegin: data_o <= 32'(clear_o);
        rop_pkg::RegMissLatency: data_o <= 32'(miss_latency_o);
        default: {exists_o, data_o} <= '0;
      endcase
    end
  end

endmodule
