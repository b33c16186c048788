// Encodings and records shared by the pipe's modules.
// Yosys has no casts to types, so a value that comes from a register's bits, or that is picked out
// of a vector, is a plain vector compared with its enumeration.
// A design that takes only a part of the pipe needs only some of the parameters.
// verilator lint_off UNUSEDPARAM
package rop_pkg;

  // The Direct3D 9 enumerations, with the values of d3d9types.h.
  typedef enum logic [3:0] {
    CmpNever = 4'd1, CmpLess, CmpEqual, CmpLessEqual, CmpGreater, CmpNotEqual, CmpGreaterEqual,
    CmpAlways
  } compare_e;

  typedef enum logic [3:0] {
    FactorZero = 4'd1, FactorOne, FactorSrcColor, FactorInvSrcColor, FactorSrcAlpha,
    FactorInvSrcAlpha, FactorDestAlpha, FactorInvDestAlpha, FactorDestColor, FactorInvDestColor,
    FactorSrcAlphaSat, FactorBothSrcAlpha, FactorBothInvSrcAlpha, FactorConstant, FactorInvConstant
  } factor_e;

  // Decoding leaves no FactorBoth*, so SRCCOLOR2 and INVSRCCOLOR2 take their codes.
  typedef enum logic [3:0] {FactorSecond = 4'd12, FactorInvSecond} decoded_factor_e;

  typedef enum logic [2:0] {OpAdd = 3'd1, OpSubtract, OpRevSubtract, OpMin, OpMax} blend_op_e;

  typedef enum logic [3:0] {
    StencilKeep = 4'd1, StencilZero, StencilReplace, StencilIncrSat, StencilDecrSat, StencilInvert,
    StencilIncr, StencilDecr
  } stencil_op_e;

  typedef enum logic [4:0] {
    FmtNull, FmtA8R8G8B8, FmtX8R8G8B8, FmtA8B8G8R8, FmtX8B8G8R8, FmtR5G6B5, FmtA1R5G5B5,
    FmtX1R5G5B5, FmtA4R4G4B4, FmtA8, FmtL8, FmtA2R10G10B10, FmtA2B10G10R10, FmtG16R16,
    FmtA16B16G16R16, FmtR16F, FmtG16R16F, FmtA16B16G16R16F, FmtR32F, FmtG32R32F, FmtA32B32G32R32F,
    FmtD16, FmtD24X8, FmtD24S8
  } format_e;

  // Of source colours. A 128-bit word has 4, 2, 2 or 1 slots for a pixel: blue, green, red, alpha.
  typedef enum logic [1:0] {Unorm8, Unorm16, Float16, Float32} precision_e;

  // Why no beat retires in a cycle. In the order of the cycle counters.
  typedef enum logic [2:0] {
    CauseBusy, CauseStarved, CauseHazard, CauseMiss, CauseBackpressure, CauseDrain
  } cause_e;

  // Generated from model/core/registers.toml by `./run generate`.
  // A register's byte offset is four times its index.
  typedef enum logic [9:0] {
    RegZEnable = 10'd7, RegZWriteEnable = 10'd14, RegAlphaTestEnable = 10'd15, RegSrcBlend = 10'd19,
    RegDestBlend = 10'd20, RegZFunc = 10'd23, RegAlphaRef = 10'd24, RegAlphaFunc = 10'd25,
    RegDitherEnable = 10'd26, RegAlphaBlendEnable = 10'd27, RegStencilEnable = 10'd52,
    RegStencilFail = 10'd53, RegStencilZFail = 10'd54, RegStencilPass = 10'd55,
    RegStencilFunc = 10'd56, RegStencilRef = 10'd57, RegStencilMask = 10'd58,
    RegStencilWriteMask = 10'd59, RegMultisampleMask = 10'd162, RegColorWriteEnable = 10'd168,
    RegBlendOp = 10'd171, RegTwoSidedStencilMode = 10'd185, RegCcwStencilFail = 10'd186,
    RegCcwStencilZFail = 10'd187, RegCcwStencilPass = 10'd188, RegCcwStencilFunc = 10'd189,
    RegColorWriteEnable1 = 10'd190, RegColorWriteEnable2 = 10'd191, RegColorWriteEnable3 = 10'd192,
    RegBlendFactor = 10'd193, RegSrgbWriteEnable = 10'd194, RegSeparateAlphaBlendEnable = 10'd206,
    RegSrcBlendAlpha = 10'd207, RegDestBlendAlpha = 10'd208, RegBlendOpAlpha = 10'd209,
    RegColorBase = 10'd256, RegColorPitch = 10'd257, RegColorFormat = 10'd258,
    RegDepthBase = 10'd259, RegDepthPitch = 10'd260, RegDepthFormat = 10'd261, RegBegin = 10'd262,
    RegMissLatency = 10'd263, RegSamplesLog2 = 10'd264, RegResolveBase = 10'd265,
    RegAlphaToCoverage = 10'd266, RegDepthBounds = 10'd267, RegDepthBoundsMin = 10'd268,
    RegDepthBoundsMax = 10'd269, RegFlush = 10'd272, RegBusy = 10'd273, RegViolations = 10'd274,
    RegBusError = 10'd275, RegAlphaCmpCaps = 10'd288, RegZCmpCaps = 10'd289,
    RegSrcBlendCaps = 10'd290, RegDestBlendCaps = 10'd291, RegStencilCaps = 10'd292,
    RegPrimitiveMiscCaps = 10'd293, RegFormatCaps = 10'd294, RegNumSimultaneousRts = 10'd295,
    RegMaxSamples = 10'd296, RegFeatureCaps = 10'd297, RegColor1Base = 10'd304,
    RegColor1Pitch = 10'd305, RegColor1Format = 10'd306, RegColor2Base = 10'd308,
    RegColor2Pitch = 10'd309, RegColor2Format = 10'd310, RegColor3Base = 10'd312,
    RegColor3Pitch = 10'd313, RegColor3Format = 10'd314, RegFirstCounter = 10'd320
  } register_e;

  // A counter's register is RegFirstCounter plus its slot.
  typedef enum logic [31:0] {
    CountQuads = 32'd0, CountFragments = 32'd1, CountFragmentsAlphaKilled = 32'd2,
    CountFragmentsStencilKilled = 32'd3, CountFragmentsDepthKilled = 32'd4,
    CountFragmentsPassed = 32'd5, CountFragmentsWritten = 32'd6, CountFragmentsBlended = 32'd7,
    CountPixelsCleared = 32'd8, CountCapsViolations = 32'd9, CountDepthCacheHits = 32'd10,
    CountDepthCacheMisses = 32'd11, CountDepthReadBytes = 32'd12, CountDepthWriteBytes = 32'd13,
    CountColorCacheHits = 32'd14, CountColorCacheMisses = 32'd15, CountColorReadBytes = 32'd16,
    CountColorWriteBytes = 32'd17, CountCyclesBusy = 32'd18, CountCyclesStarved = 32'd19,
    CountCyclesHazard = 32'd20, CountCyclesCacheMiss = 32'd21,
    CountCyclesMemoryBackpressure = 32'd22, CountCyclesDrain = 32'd23, CountSamples = 32'd24,
    CountSamplesPassed = 32'd25, CountSamplesWritten = 32'd26, CountPixelsResolved = 32'd27
  } counter_e;

  localparam int CounterSlots = 28;

  // BEGIN[10:0]
  typedef struct packed {
    logic [7:0]  stencil_value;
    logic        stencil;
    logic        depth;
    logic        color;
  } clear_t;

  // BEGIN[15:11]
  typedef struct packed {
    logic        first_sample;
    logic        resolve;
    logic        dual_source;
    logic        shader_kills;
    logic        shader_depth;
  } mode_t;

  // VIOLATIONS[9:0]
  typedef struct packed {
    logic        float_blend;
    logic        srgb_write;
    logic        post_blend_srgb;
    logic        stencil;
    logic        separate_alpha;
    logic        blend_op;
    logic        dest_blend;
    logic        src_blend;
    logic        z_cmp;
    logic        alpha_cmp;
  } violations_t;

  // VIOLATIONS[16:10]
  typedef struct packed {
    logic        mrt_blending;
    logic        independent_write_masks;
    logic        mrt_bit_depths;
    logic        render_targets;
    logic        depth_bounds;
    logic        alpha_to_coverage;
    logic        samples;
  } back_end_violations_t;

  // FeatureCaps[5:0]
  typedef struct packed {
    logic        mrt_blending;
    logic        mrt_bit_depths;
    logic        independent_write_masks;
    logic        dual_source;
    logic        depth_bounds;
    logic        alpha_to_coverage;
  } features_t;

  // The state registers as software wrote them, invalid values included.
  typedef struct packed {
    logic        z_enable;
    logic        z_write;
    logic [3:0]  z_func;
    logic        stencil_enable;
    logic        two_sided;
    logic [3:0]  stencil_func;
    logic [3:0]  stencil_fail;
    logic [3:0]  stencil_z_fail;
    logic [3:0]  stencil_pass;
    logic [3:0]  ccw_func;
    logic [3:0]  ccw_fail;
    logic [3:0]  ccw_z_fail;
    logic [3:0]  ccw_pass;
    logic [7:0]  stencil_ref;
    logic [7:0]  stencil_mask;
    logic [7:0]  stencil_write_mask;
    logic [19:0] base;
    logic [9:0]  pitch;
    logic [4:0]  format;
  } depth_regs_t;

  typedef struct packed {
    logic        alpha_test;
    logic [3:0]  alpha_func;
    logic [7:0]  alpha_ref;
    logic        blend;
    logic [4:0]  src_blend;
    logic [4:0]  dest_blend;
    logic [2:0]  blend_op;
    logic        separate_alpha;
    logic [4:0]  src_blend_alpha;
    logic [4:0]  dest_blend_alpha;
    logic [2:0]  blend_op_alpha;
    logic [31:0] blend_factor;
    logic [3:0]  write_enable;
    logic        srgb_write;
    logic        dither;
    logic [19:0] base;
    logic [9:0]  pitch;
    logic [4:0]  format;
  } color_regs_t;

  typedef struct packed {
    logic [1:0]  samples_log2;
    logic [7:0]  sample_mask;
    logic        alpha_to_coverage;
    logic [19:0] resolve_base;
  } sample_regs_t;

  typedef struct packed {
    logic        enable;
    logic [23:0] min;
    logic [23:0] max;
  } bounds_regs_t;

  typedef struct packed {
    logic [3:0]  write_enable;
    logic [19:0] base;
    logic [9:0]  pitch;
    logic [4:0]  format;
  } target_regs_t;
  // End of the generated part.

  // The slots that rop_pipe shows on counters_o.
  localparam int CounterCount = 24;

  typedef struct packed {
    logic        float16_blend;
    logic        srgb_write;
    logic        post_blend_srgb;
    logic        separate_alpha;
    logic        blend_op;
    logic        two_sided;
    logic [7:0]  stencil_ops;
    logic [13:0] dest_blend;
    logic [13:0] src_blend;
    logic [7:0]  z_cmp;
    logic [7:0]  alpha_cmp;
  } caps_t;

  // What only rop_full_pipe can do.
  typedef struct packed {
    logic [1:0] samples_log2;  // Of MaxSamples.
    logic [1:0] last_target;   // NumSimultaneousRTs less one.
    features_t  features;
  } back_end_caps_t;

  // What follows is state as the stages see it: valid, and within the caps.

  typedef struct packed {
    logic [3:0] func;
    logic [7:0] alpha_ref;
    logic [1:0] precision;
    logic       round_to_8;   // How far a 16-bit unorm alpha is rounded before the comparison.
    logic       round_to_10;
  } alpha_state_t;

  // A surface and how beats use it.
  typedef struct packed {
    logic [19:0] base;        // In 4 KiB pages.
    logic [9:0]  pitch;       // In 16-pixel blocks.
    logic [2:0]  pixel_log2;  // Of a pixel's bytes.
    logic        reads;
    logic        writes;
  } surface_t;

  typedef struct packed {
    logic [3:0] func;
    logic [3:0] fail;
    logic [3:0] z_fail;
    logic [3:0] pass;
  } stencil_face_t;

  typedef struct packed {
    logic          is_d16;
    logic [3:0]    z_func;
    logic          z_write;
    stencil_face_t front;
    stencil_face_t back;
    logic [7:0]    stencil_ref;
    logic [7:0]    stencil_mask;
    logic [7:0]    stencil_write_mask;
  } depth_state_t;

  typedef struct packed {
    logic [3:0] src;  // Never FactorBoth*.
    logic [3:0] dst;
    logic [2:0] op;
  } equation_t;

  // Which of an equation's three parts asked for a missing cap.
  typedef struct packed {
    logic op;
    logic dst;
    logic src;
  } equation_missing_t;

  typedef struct packed {
    logic [4:0]  format;
    logic [1:0]  precision;
    logic        blend;        // If not, both equations are ONE, ZERO, ADD.
    equation_t   rgb;
    equation_t   alpha;
    logic [31:0] blend_factor;
    logic        srgb_after;   // Decode the destination, blend, encode.
    logic        srgb_before;  // Encode the source, blend.
    logic        dither;
    logic [3:0]  write_mask;   // Alpha, red, green, blue; only channels that the format has.
    logic        merges;       // Written and kept channels share bytes.
  } blend_state_t;

  // How many of a quad's pixels go together: into one beat, or into one part of a wide quad.
  typedef enum logic [1:0] {SpanQuad, SpanRow, SpanPixel} span_e;

  // How a quad is spread into beats.
  typedef struct packed {
    logic [1:0] samples_log2;
    logic [7:0] samples;            // Those that get a beat where they are covered.
    logic       per_sample;         // Each has its own coverage and depths.
    logic       alpha_to_coverage;
    logic [3:0] targets;            // Never 0.
    logic [7:0] spans;              // The span_e of each target's beats.
    span_e      part_span;          // Of a word of the widest output.
    logic       has_factor;
    logic       resolves;
  } spread_state_t;

  typedef struct packed {
    logic [1:0]  samples_log2;
    logic [19:0] resolve_base;
  } layout_t;

  typedef enum logic [1:0] {
    BeatPixels,   // One sample of a quad, for one word of one target.
    BeatFactor,   // Brings a quad's second source to the blender.
    BeatGather,   // Reads one sample for a resolve.
    BeatResolve   // Writes the result.
  } beat_e;

  // What passes through the stages: a quad is one beat or more.
  typedef struct packed {
    beat_e      kind;
    logic [2:0] sample;
    logic [1:0] target;
    logic       tests;    // The first of its sample, which takes the stencil and depth tests.
    logic       last;     // Of its quad.
    logic [3:0] covered;  // The pixels that have this sample; on the trace port, in its word.
  } beat_t;

  // How a target's colours become the word that a beat carries.
  typedef struct packed {
    logic [4:0] format;
    span_e      span;
    logic       packs;    // They are converted to the target's format.
    logic       encodes;  // And to sRGB.
  } source_state_t;

  // What the depth stage must know of a target, to prepare a beat for the colour cache.
  typedef struct packed {
    surface_t   surface;
    logic [1:0] precision;
    logic       blends;
  } target_use_t;

  // Yosys has neither arrays of structs nor $bits of a type. Lint checks these at their ports.
  localparam int SourceBits = 9;  // source_state_t
  localparam int UseBits = 38;    // target_use_t
  localparam int BlendBits = 70;  // blend_state_t

  // What each stage keeps for a draw. The later two also keep something for each target.
  typedef struct packed {
    alpha_state_t  test;
    spread_state_t spread;
    surface_t      surface;  // Of depth.
    logic [35:0]   sources;  // A source_state_t for each target.
  } alpha_stage_state_t;

  typedef struct packed {
    depth_state_t test;
    bounds_regs_t bounds;
    layout_t      layout;
  } depth_stage_state_t;

  typedef struct packed {
    logic       is_draw;
    logic [1:0] mean_log2;  // Of the samples that a resolve takes.
  } blend_stage_state_t;

  // Where a beat's first pixel lies in memory.
  typedef struct packed {
    logic [27:0] word_address;
    logic [1:0]  offset;  // In the word, in units of four bytes.
  } place_t;

  // A beat's wish to use one word of a cache.
  typedef struct packed {
    logic        reads;
    logic        writes;
    logic [27:0] word_address;
    logic [15:0] bytes;  // Of its live pixels.
  } access_t;

  // Between a cache and the memory port. The data goes beside them, as its width is a parameter.
  typedef struct packed {
    logic        write_valid;
    logic        write_last;
    logic [31:0] write_address;
    logic        read_valid;
    logic [31:0] read_address;
  } line_request_t;

  typedef struct packed {
    logic write_ready;
    logic write_done;
    logic read_ready;
    logic fill_valid;
  } line_answer_t;

  // What AW or AR offers, for the checker of AXI's rules.
  typedef struct packed {
    logic        id;
    logic [31:0] addr;
    logic [7:0]  len;
    logic [2:0]  size;
    logic [1:0]  burst;
    logic [2:0]  prot;
  } axi_burst_t;

  // What a lookup did, for the counters.
  typedef struct packed {
    logic hit;
    logic miss;
    logic fill;
    logic write_back;
  } lookup_t;

  // Where a quad is, and which of its pixels have survived each test.
  typedef struct packed {
    logic [11:0] x;  // In quads.
    logic [11:0] y;
    logic [3:0]  covered;
    logic [3:0]  alpha_passed;
    logic [3:0]  stencil_passed;
    logic [3:0]  passed;
  } quad_t;

  // A beat's share of its quad.
  typedef struct packed {
    logic [3:0] pixels;         // All that lie in its word, covered or not.
    logic [1:0] further_parts;  // How many more words than one the quad's widest output fills.
  } share_t;

  // Of the stencil and depth tests.
  typedef struct packed {
    logic [3:0] stencil_passed;
    logic [3:0] passed;
  } outcome_t;

  // A beat on its way to the depth stage, to the blend stage, and to the counters.
  typedef struct packed {
    beat_t       beat;
    share_t      share;
    quad_t       quad;
    logic        back_face;
    logic        upper_quad;  // Of the two in a D16 word.
    logic [95:0] z;
  } depth_job_t;

  typedef struct packed {
    beat_t        beat;
    share_t       share;
    quad_t        quad;
    lookup_t      depth_lookup;
    logic [3:0]   slots;   // The live pixels, from the first of its word.
    logic [1:0]   offset;  // As in place_t.
    logic [127:0] color;
  } blend_job_t;

  typedef struct packed {
    beat_t   beat;
    share_t  share;
    quad_t   quad;
    lookup_t depth_lookup;
    lookup_t color_lookup;
    logic    is_draw;
    logic    writes_color;
    logic    blends;
  } retired_t;

  localparam logic [15:0] HalfOne = 16'h3C00;
  localparam logic [15:0] HalfNan = 16'h7E00;
  localparam logic [14:0] HalfInfinity = 15'h7C00;

endpackage
// verilator lint_on UNUSEDPARAM
