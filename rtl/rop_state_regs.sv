// The registers that hold state. docs/reference/registers.md has the map. Read latency: 1.
// Generated from model/core/registers.toml by `./run generate`.
module rop_state_regs (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic [9:0]            index_i,
    input  logic                  write_i,
    input  logic [31:0]           data_i,
    input  logic                  read_i,
    output logic [31:0]           data_o,
    output logic                  exists_o,
    output rop_pkg::clear_t       clear_o,
    output rop_pkg::mode_t        mode_o,
    output logic [15:0]           miss_latency_o,
    output rop_pkg::depth_regs_t  depth_o,
    output rop_pkg::color_regs_t  color_o,
    output rop_pkg::sample_regs_t sample_o,
    output rop_pkg::bounds_regs_t bounds_o,
    output rop_pkg::target_regs_t target1_o,
    output rop_pkg::target_regs_t target2_o,
    output rop_pkg::target_regs_t target3_o
);

  logic        zenable_q;
  logic        zwriteenable_q;
  logic        alphatestenable_q;
  logic [4:0]  srcblend_q;
  logic [4:0]  destblend_q;
  logic [3:0]  zfunc_q;
  logic [7:0]  alpharef_q;
  logic [3:0]  alphafunc_q;
  logic        ditherenable_q;
  logic        alphablendenable_q;
  logic        stencilenable_q;
  logic [3:0]  stencilfail_q;
  logic [3:0]  stencilzfail_q;
  logic [3:0]  stencilpass_q;
  logic [3:0]  stencilfunc_q;
  logic [7:0]  stencilref_q;
  logic [7:0]  stencilmask_q;
  logic [7:0]  stencilwritemask_q;
  logic [7:0]  multisamplemask_q;
  logic [3:0]  colorwriteenable_q;
  logic [2:0]  blendop_q;
  logic        twosidedstencilmode_q;
  logic [3:0]  ccw_stencilfail_q;
  logic [3:0]  ccw_stencilzfail_q;
  logic [3:0]  ccw_stencilpass_q;
  logic [3:0]  ccw_stencilfunc_q;
  logic [3:0]  colorwriteenable1_q;
  logic [3:0]  colorwriteenable2_q;
  logic [3:0]  colorwriteenable3_q;
  logic [31:0] blendfactor_q;
  logic        srgbwriteenable_q;
  logic        separatealphablendenable_q;
  logic [4:0]  srcblendalpha_q;
  logic [4:0]  destblendalpha_q;
  logic [2:0]  blendopalpha_q;
  logic [19:0] color_base_q;
  logic [9:0]  color_pitch_q;
  logic [4:0]  color_format_q;
  logic [19:0] depth_base_q;
  logic [9:0]  depth_pitch_q;
  logic [4:0]  depth_format_q;
  logic [15:0] begin_q;
  logic [15:0] miss_latency_q;
  logic [1:0]  samples_log2_q;
  logic [19:0] resolve_base_q;
  logic        alpha_to_coverage_q;
  logic        depth_bounds_q;
  logic [23:0] depth_bounds_min_q;
  logic [23:0] depth_bounds_max_q;
  logic [19:0] color1_base_q;
  logic [9:0]  color1_pitch_q;
  logic [4:0]  color1_format_q;
  logic [19:0] color2_base_q;
  logic [9:0]  color2_pitch_q;
  logic [4:0]  color2_format_q;
  logic [19:0] color3_base_q;
  logic [9:0]  color3_pitch_q;
  logic [4:0]  color3_format_q;

  assign clear_o = begin_q[10:0];
  assign mode_o = begin_q[15:11];
  assign miss_latency_o = miss_latency_q;
  assign depth_o = {zenable_q, zwriteenable_q, zfunc_q, stencilenable_q, twosidedstencilmode_q,
      stencilfunc_q, stencilfail_q, stencilzfail_q, stencilpass_q, ccw_stencilfunc_q,
      ccw_stencilfail_q, ccw_stencilzfail_q, ccw_stencilpass_q, stencilref_q, stencilmask_q,
      stencilwritemask_q, depth_base_q, depth_pitch_q, depth_format_q};
  assign color_o = {alphatestenable_q, alphafunc_q, alpharef_q, alphablendenable_q, srcblend_q,
      destblend_q, blendop_q, separatealphablendenable_q, srcblendalpha_q, destblendalpha_q,
      blendopalpha_q, blendfactor_q, colorwriteenable_q, srgbwriteenable_q, ditherenable_q,
      color_base_q, color_pitch_q, color_format_q};
  assign sample_o = {samples_log2_q, multisamplemask_q, alpha_to_coverage_q, resolve_base_q};
  assign bounds_o = {depth_bounds_q, depth_bounds_min_q, depth_bounds_max_q};
  assign target1_o = {colorwriteenable1_q, color1_base_q, color1_pitch_q, color1_format_q};
  assign target2_o = {colorwriteenable2_q, color2_base_q, color2_pitch_q, color2_format_q};
  assign target3_o = {colorwriteenable3_q, color3_base_q, color3_pitch_q, color3_format_q};

  // A value too large for an enumeration must not pass for a valid one, so it is stored as 0.
  logic [2:0] enum3;
  logic [3:0] enum4;
  logic [4:0] enum5;
  logic flag;

  assign enum3 = data_i[31:3] == '0 ? data_i[2:0] : '0;
  assign enum4 = data_i[31:4] == '0 ? data_i[3:0] : '0;
  assign enum5 = data_i[31:5] == '0 ? data_i[4:0] : '0;
  assign flag = data_i != '0;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      zenable_q <= 1'h0;
      zwriteenable_q <= 1'h1;
      alphatestenable_q <= 1'h0;
      srcblend_q <= 5'h2;
      destblend_q <= 5'h1;
      zfunc_q <= 4'h4;
      alpharef_q <= 8'h0;
      alphafunc_q <= 4'h8;
      ditherenable_q <= 1'h0;
      alphablendenable_q <= 1'h0;
      stencilenable_q <= 1'h0;
      stencilfail_q <= 4'h1;
      stencilzfail_q <= 4'h1;
      stencilpass_q <= 4'h1;
      stencilfunc_q <= 4'h8;
      stencilref_q <= 8'h0;
      stencilmask_q <= 8'hFF;
      stencilwritemask_q <= 8'hFF;
      multisamplemask_q <= 8'hFF;
      colorwriteenable_q <= 4'hF;
      blendop_q <= 3'h1;
      twosidedstencilmode_q <= 1'h0;
      ccw_stencilfail_q <= 4'h1;
      ccw_stencilzfail_q <= 4'h1;
      ccw_stencilpass_q <= 4'h1;
      ccw_stencilfunc_q <= 4'h8;
      colorwriteenable1_q <= 4'hF;
      colorwriteenable2_q <= 4'hF;
      colorwriteenable3_q <= 4'hF;
      blendfactor_q <= 32'hFFFFFFFF;
      srgbwriteenable_q <= 1'h0;
      separatealphablendenable_q <= 1'h0;
      srcblendalpha_q <= 5'h2;
      destblendalpha_q <= 5'h1;
      blendopalpha_q <= 3'h1;
      color_base_q <= 20'h0;
      color_pitch_q <= 10'h0;
      color_format_q <= 5'h0;
      depth_base_q <= 20'h0;
      depth_pitch_q <= 10'h0;
      depth_format_q <= 5'h0;
      begin_q <= 16'h0;
      miss_latency_q <= 16'hFFFF;
      samples_log2_q <= 2'h0;
      resolve_base_q <= 20'h0;
      alpha_to_coverage_q <= 1'h0;
      depth_bounds_q <= 1'h0;
      depth_bounds_min_q <= 24'h0;
      depth_bounds_max_q <= 24'hFFFFFF;
      color1_base_q <= 20'h0;
      color1_pitch_q <= 10'h0;
      color1_format_q <= 5'h0;
      color2_base_q <= 20'h0;
      color2_pitch_q <= 10'h0;
      color2_format_q <= 5'h0;
      color3_base_q <= 20'h0;
      color3_pitch_q <= 10'h0;
      color3_format_q <= 5'h0;
    end else if (write_i) begin
      case (index_i)
        rop_pkg::RegZEnable: zenable_q <= flag;
        rop_pkg::RegZWriteEnable: zwriteenable_q <= flag;
        rop_pkg::RegAlphaTestEnable: alphatestenable_q <= flag;
        rop_pkg::RegSrcBlend: srcblend_q <= enum5;
        rop_pkg::RegDestBlend: destblend_q <= enum5;
        rop_pkg::RegZFunc: zfunc_q <= enum4;
        rop_pkg::RegAlphaRef: alpharef_q <= data_i[7:0];
        rop_pkg::RegAlphaFunc: alphafunc_q <= enum4;
        rop_pkg::RegDitherEnable: ditherenable_q <= flag;
        rop_pkg::RegAlphaBlendEnable: alphablendenable_q <= flag;
        rop_pkg::RegStencilEnable: stencilenable_q <= flag;
        rop_pkg::RegStencilFail: stencilfail_q <= enum4;
        rop_pkg::RegStencilZFail: stencilzfail_q <= enum4;
        rop_pkg::RegStencilPass: stencilpass_q <= enum4;
        rop_pkg::RegStencilFunc: stencilfunc_q <= enum4;
        rop_pkg::RegStencilRef: stencilref_q <= data_i[7:0];
        rop_pkg::RegStencilMask: stencilmask_q <= data_i[7:0];
        rop_pkg::RegStencilWriteMask: stencilwritemask_q <= data_i[7:0];
        rop_pkg::RegMultisampleMask: multisamplemask_q <= data_i[7:0];
        rop_pkg::RegColorWriteEnable: colorwriteenable_q <= data_i[3:0];
        rop_pkg::RegBlendOp: blendop_q <= enum3;
        rop_pkg::RegTwoSidedStencilMode: twosidedstencilmode_q <= flag;
        rop_pkg::RegCcwStencilFail: ccw_stencilfail_q <= enum4;
        rop_pkg::RegCcwStencilZFail: ccw_stencilzfail_q <= enum4;
        rop_pkg::RegCcwStencilPass: ccw_stencilpass_q <= enum4;
        rop_pkg::RegCcwStencilFunc: ccw_stencilfunc_q <= enum4;
        rop_pkg::RegColorWriteEnable1: colorwriteenable1_q <= data_i[3:0];
        rop_pkg::RegColorWriteEnable2: colorwriteenable2_q <= data_i[3:0];
        rop_pkg::RegColorWriteEnable3: colorwriteenable3_q <= data_i[3:0];
        rop_pkg::RegBlendFactor: blendfactor_q <= data_i;
        rop_pkg::RegSrgbWriteEnable: srgbwriteenable_q <= flag;
        rop_pkg::RegSeparateAlphaBlendEnable: separatealphablendenable_q <= flag;
        rop_pkg::RegSrcBlendAlpha: srcblendalpha_q <= enum5;
        rop_pkg::RegDestBlendAlpha: destblendalpha_q <= enum5;
        rop_pkg::RegBlendOpAlpha: blendopalpha_q <= enum3;
        rop_pkg::RegColorBase: color_base_q <= data_i[19:0];
        rop_pkg::RegColorPitch: color_pitch_q <= data_i[9:0];
        rop_pkg::RegColorFormat: color_format_q <= enum5;
        rop_pkg::RegDepthBase: depth_base_q <= data_i[19:0];
        rop_pkg::RegDepthPitch: depth_pitch_q <= data_i[9:0];
        rop_pkg::RegDepthFormat: depth_format_q <= enum5;
        rop_pkg::RegBegin: begin_q <= data_i[15:0];
        rop_pkg::RegMissLatency: miss_latency_q <= data_i[15:0];
        rop_pkg::RegSamplesLog2: samples_log2_q <= data_i[1:0];
        rop_pkg::RegResolveBase: resolve_base_q <= data_i[19:0];
        rop_pkg::RegAlphaToCoverage: alpha_to_coverage_q <= flag;
        rop_pkg::RegDepthBounds: depth_bounds_q <= flag;
        rop_pkg::RegDepthBoundsMin: depth_bounds_min_q <= data_i[23:0];
        rop_pkg::RegDepthBoundsMax: depth_bounds_max_q <= data_i[23:0];
        rop_pkg::RegColor1Base: color1_base_q <= data_i[19:0];
        rop_pkg::RegColor1Pitch: color1_pitch_q <= data_i[9:0];
        rop_pkg::RegColor1Format: color1_format_q <= enum5;
        rop_pkg::RegColor2Base: color2_base_q <= data_i[19:0];
        rop_pkg::RegColor2Pitch: color2_pitch_q <= data_i[9:0];
        rop_pkg::RegColor2Format: color2_format_q <= enum5;
        rop_pkg::RegColor3Base: color3_base_q <= data_i[19:0];
        rop_pkg::RegColor3Pitch: color3_pitch_q <= data_i[9:0];
        rop_pkg::RegColor3Format: color3_format_q <= enum5;
        default: ;
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    if (read_i) begin
      exists_o <= 1'b1;
      case (index_i)
        rop_pkg::RegZEnable: data_o <= 32'(zenable_q);
        rop_pkg::RegZWriteEnable: data_o <= 32'(zwriteenable_q);
        rop_pkg::RegAlphaTestEnable: data_o <= 32'(alphatestenable_q);
        rop_pkg::RegSrcBlend: data_o <= 32'(srcblend_q);
        rop_pkg::RegDestBlend: data_o <= 32'(destblend_q);
        rop_pkg::RegZFunc: data_o <= 32'(zfunc_q);
        rop_pkg::RegAlphaRef: data_o <= 32'(alpharef_q);
        rop_pkg::RegAlphaFunc: data_o <= 32'(alphafunc_q);
        rop_pkg::RegDitherEnable: data_o <= 32'(ditherenable_q);
        rop_pkg::RegAlphaBlendEnable: data_o <= 32'(alphablendenable_q);
        rop_pkg::RegStencilEnable: data_o <= 32'(stencilenable_q);
        rop_pkg::RegStencilFail: data_o <= 32'(stencilfail_q);
        rop_pkg::RegStencilZFail: data_o <= 32'(stencilzfail_q);
        rop_pkg::RegStencilPass: data_o <= 32'(stencilpass_q);
        rop_pkg::RegStencilFunc: data_o <= 32'(stencilfunc_q);
        rop_pkg::RegStencilRef: data_o <= 32'(stencilref_q);
        rop_pkg::RegStencilMask: data_o <= 32'(stencilmask_q);
        rop_pkg::RegStencilWriteMask: data_o <= 32'(stencilwritemask_q);
        rop_pkg::RegMultisampleMask: data_o <= 32'(multisamplemask_q);
        rop_pkg::RegColorWriteEnable: data_o <= 32'(colorwriteenable_q);
        rop_pkg::RegBlendOp: data_o <= 32'(blendop_q);
        rop_pkg::RegTwoSidedStencilMode: data_o <= 32'(twosidedstencilmode_q);
        rop_pkg::RegCcwStencilFail: data_o <= 32'(ccw_stencilfail_q);
        rop_pkg::RegCcwStencilZFail: data_o <= 32'(ccw_stencilzfail_q);
        rop_pkg::RegCcwStencilPass: data_o <= 32'(ccw_stencilpass_q);
        rop_pkg::RegCcwStencilFunc: data_o <= 32'(ccw_stencilfunc_q);
        rop_pkg::RegColorWriteEnable1: data_o <= 32'(colorwriteenable1_q);
        rop_pkg::RegColorWriteEnable2: data_o <= 32'(colorwriteenable2_q);
        rop_pkg::RegColorWriteEnable3: data_o <= 32'(colorwriteenable3_q);
        rop_pkg::RegBlendFactor: data_o <= 32'(blendfactor_q);
        rop_pkg::RegSrgbWriteEnable: data_o <= 32'(srgbwriteenable_q);
        rop_pkg::RegSeparateAlphaBlendEnable: data_o <= 32'(separatealphablendenable_q);
        rop_pkg::RegSrcBlendAlpha: data_o <= 32'(srcblendalpha_q);
        rop_pkg::RegDestBlendAlpha: data_o <= 32'(destblendalpha_q);
        rop_pkg::RegBlendOpAlpha: data_o <= 32'(blendopalpha_q);
        rop_pkg::RegColorBase: data_o <= 32'(color_base_q);
        rop_pkg::RegColorPitch: data_o <= 32'(color_pitch_q);
        rop_pkg::RegColorFormat: data_o <= 32'(color_format_q);
        rop_pkg::RegDepthBase: data_o <= 32'(depth_base_q);
        rop_pkg::RegDepthPitch: data_o <= 32'(depth_pitch_q);
        rop_pkg::RegDepthFormat: data_o <= 32'(depth_format_q);
        rop_pkg::RegBegin: data_o <= 32'(begin_q);
        rop_pkg::RegMissLatency: data_o <= 32'(miss_latency_q);
        rop_pkg::RegSamplesLog2: data_o <= 32'(samples_log2_q);
        rop_pkg::RegResolveBase: data_o <= 32'(resolve_base_q);
        rop_pkg::RegAlphaToCoverage: data_o <= 32'(alpha_to_coverage_q);
        rop_pkg::RegDepthBounds: data_o <= 32'(depth_bounds_q);
        rop_pkg::RegDepthBoundsMin: data_o <= 32'(depth_bounds_min_q);
        rop_pkg::RegDepthBoundsMax: data_o <= 32'(depth_bounds_max_q);
        rop_pkg::RegColor1Base: data_o <= 32'(color1_base_q);
        rop_pkg::RegColor1Pitch: data_o <= 32'(color1_pitch_q);
        rop_pkg::RegColor1Format: data_o <= 32'(color1_format_q);
        rop_pkg::RegColor2Base: data_o <= 32'(color2_base_q);
        rop_pkg::RegColor2Pitch: data_o <= 32'(color2_pitch_q);
        rop_pkg::RegColor2Format: data_o <= 32'(color2_format_q);
        rop_pkg::RegColor3Base: data_o <= 32'(color3_base_q);
        rop_pkg::RegColor3Pitch: data_o <= 32'(color3_pitch_q);
        rop_pkg::RegColor3Format: data_o <= 32'(color3_format_q);
        default: {exists_o, data_o} <= '0;
      endcase
    end
  end

endmodule
// End of the generated part.
