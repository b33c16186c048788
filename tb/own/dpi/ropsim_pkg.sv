// The golden model a pixel at a time, from libropsim_dpi.so. The bench keeps the memory.
// docs/guide/own-design.md has an example.
//
// A colour is blue, green, red and alpha from bit 0 up, each of ropsim_source_bits bits. A stored
// pixel is in its surface's format, from bit 0 up.
package ropsim_pkg;

  // Takes a preset, a TOML file or "", for its caps. Returns null if that fails. The model starts
  // with Direct3D's default states, an A8R8G8B8 target and no depth surface.
  import "DPI-C" function chandle ropsim_open(input string file_or_preset);
  import "DPI-C" function void ropsim_close(input chandle model);
  // Why the last call that returned null or 0 failed.
  import "DPI-C" function string ropsim_error();

  // These two return 0 for an unknown name. Names are Direct3D's without the prefix, such as
  // "R5G6B5", "D24S8" and "SRCBLEND". "NULL" is no surface.
  import "DPI-C" function bit ropsim_set_formats(
      input chandle model, input string color, input string depth);
  import "DPI-C" function bit ropsim_set_state(
      input chandle model, input string name, input int unsigned value);

  // 8, 16 or 32, for the target and SRGBWRITEENABLE.
  import "DPI-C" function int ropsim_source_bits(input chandle model);
  // The caps that the state asks for in vain, as the bits of the VIOLATIONS register.
  import "DPI-C" function int unsigned ropsim_violations(input chandle model);

  // The three stages. The tests return whether the pixel passes. The position is for the dither.
  import "DPI-C" function bit ropsim_alpha_test(input chandle model, input bit [127:0] color);
  import "DPI-C" function bit ropsim_depth_stencil(
      input chandle model, input bit back_face, input int unsigned depth,
      inout int unsigned stored);
  import "DPI-C" function void ropsim_blend(
      input chandle model, input int unsigned x, input int unsigned y, input bit [127:0] color,
      inout bit [127:0] stored);

  // Samples, further targets and a second source. The model starts with one sample, only target 0
  // and no second source. Those that return a bit, or a number of bits, give 0 for a bad argument.
  import "DPI-C" function bit ropsim_set_samples(input chandle model, input int unsigned samples);
  import "DPI-C" function bit ropsim_set_target(
      input chandle model, input int unsigned target, input string format);
  // Whether colour 1 is a second source for target 0. Targets 1 to 3 are then not written.
  import "DPI-C" function void ropsim_set_dual_source(input chandle model, input bit is_on);
  import "DPI-C" function int ropsim_target_source_bits(
      input chandle model, input int unsigned target);

  // Bit s stands for sample s. Returns those of `covered` that are left after MULTISAMPLEMASK and
  // the alpha test, or alpha to coverage, on colour 0. Each then takes ropsim_depth_stencil, which
  // includes the depth bounds, and ropsim_blend_target for each target.
  import "DPI-C" function byte unsigned ropsim_coverage(
      input chandle model, input bit [127:0] color, input byte unsigned covered);
  // `second` matters only to SRCCOLOR2 and INVSRCCOLOR2. A target that is not written keeps its pixel.
  import "DPI-C" function bit ropsim_blend_target(
      input chandle model, input int unsigned target, input int unsigned x, input int unsigned y,
      input bit [127:0] color, input bit [127:0] second, inout bit [127:0] stored);
  // The mean of a pixel's stored samples, in the format of target 0.
  import "DPI-C" function void ropsim_resolve(
      input chandle model, input bit [7:0][127:0] samples, output bit [127:0] resolved);

  // Generated from model/core/registers.toml by `./run generate`.
  // Byte offsets on a pipe's APB port.
  typedef enum int unsigned {
    ROPSIM_ZENABLE = 'h01C, ROPSIM_ZWRITEENABLE = 'h038, ROPSIM_ALPHATESTENABLE = 'h03C,
    ROPSIM_SRCBLEND = 'h04C, ROPSIM_DESTBLEND = 'h050, ROPSIM_ZFUNC = 'h05C,
    ROPSIM_ALPHAREF = 'h060, ROPSIM_ALPHAFUNC = 'h064, ROPSIM_DITHERENABLE = 'h068,
    ROPSIM_ALPHABLENDENABLE = 'h06C, ROPSIM_STENCILENABLE = 'h0D0, ROPSIM_STENCILFAIL = 'h0D4,
    ROPSIM_STENCILZFAIL = 'h0D8, ROPSIM_STENCILPASS = 'h0DC, ROPSIM_STENCILFUNC = 'h0E0,
    ROPSIM_STENCILREF = 'h0E4, ROPSIM_STENCILMASK = 'h0E8, ROPSIM_STENCILWRITEMASK = 'h0EC,
    ROPSIM_MULTISAMPLEMASK = 'h288, ROPSIM_COLORWRITEENABLE = 'h2A0, ROPSIM_BLENDOP = 'h2AC,
    ROPSIM_TWOSIDEDSTENCILMODE = 'h2E4, ROPSIM_CCW_STENCILFAIL = 'h2E8,
    ROPSIM_CCW_STENCILZFAIL = 'h2EC, ROPSIM_CCW_STENCILPASS = 'h2F0, ROPSIM_CCW_STENCILFUNC = 'h2F4,
    ROPSIM_COLORWRITEENABLE1 = 'h2F8, ROPSIM_COLORWRITEENABLE2 = 'h2FC,
    ROPSIM_COLORWRITEENABLE3 = 'h300, ROPSIM_BLENDFACTOR = 'h304, ROPSIM_SRGBWRITEENABLE = 'h308,
    ROPSIM_SEPARATEALPHABLENDENABLE = 'h338, ROPSIM_SRCBLENDALPHA = 'h33C,
    ROPSIM_DESTBLENDALPHA = 'h340, ROPSIM_BLENDOPALPHA = 'h344, ROPSIM_COLOR_BASE = 'h400,
    ROPSIM_COLOR_PITCH = 'h404, ROPSIM_COLOR_FORMAT = 'h408, ROPSIM_DEPTH_BASE = 'h40C,
    ROPSIM_DEPTH_PITCH = 'h410, ROPSIM_DEPTH_FORMAT = 'h414, ROPSIM_BEGIN = 'h418,
    ROPSIM_MISS_LATENCY = 'h41C, ROPSIM_SAMPLES_LOG2 = 'h420, ROPSIM_RESOLVE_BASE = 'h424,
    ROPSIM_ALPHA_TO_COVERAGE = 'h428, ROPSIM_DEPTH_BOUNDS = 'h42C, ROPSIM_DEPTH_BOUNDS_MIN = 'h430,
    ROPSIM_DEPTH_BOUNDS_MAX = 'h434, ROPSIM_FLUSH = 'h440, ROPSIM_BUSY = 'h444,
    ROPSIM_VIOLATIONS = 'h448, ROPSIM_BUS_ERROR = 'h44C, ROPSIM_ALPHACMPCAPS = 'h480,
    ROPSIM_ZCMPCAPS = 'h484, ROPSIM_SRCBLENDCAPS = 'h488, ROPSIM_DESTBLENDCAPS = 'h48C,
    ROPSIM_STENCILCAPS = 'h490, ROPSIM_PRIMITIVEMISCCAPS = 'h494, ROPSIM_FORMATCAPS = 'h498,
    ROPSIM_NUMSIMULTANEOUSRTS = 'h49C, ROPSIM_MAXSAMPLES = 'h4A0, ROPSIM_FEATURECAPS = 'h4A4,
    ROPSIM_COLOR1_BASE = 'h4C0, ROPSIM_COLOR1_PITCH = 'h4C4, ROPSIM_COLOR1_FORMAT = 'h4C8,
    ROPSIM_COLOR2_BASE = 'h4D0, ROPSIM_COLOR2_PITCH = 'h4D4, ROPSIM_COLOR2_FORMAT = 'h4D8,
    ROPSIM_COLOR3_BASE = 'h4E0, ROPSIM_COLOR3_PITCH = 'h4E4, ROPSIM_COLOR3_FORMAT = 'h4E8,
    ROPSIM_COUNTER_QUADS = 'h500, ROPSIM_COUNTER_FRAGMENTS = 'h504,
    ROPSIM_COUNTER_FRAGMENTS_ALPHA_KILLED = 'h508, ROPSIM_COUNTER_FRAGMENTS_STENCIL_KILLED = 'h50C,
    ROPSIM_COUNTER_FRAGMENTS_DEPTH_KILLED = 'h510, ROPSIM_COUNTER_FRAGMENTS_PASSED = 'h514,
    ROPSIM_COUNTER_FRAGMENTS_WRITTEN = 'h518, ROPSIM_COUNTER_FRAGMENTS_BLENDED = 'h51C,
    ROPSIM_COUNTER_PIXELS_CLEARED = 'h520, ROPSIM_COUNTER_CAPS_VIOLATIONS = 'h524,
    ROPSIM_COUNTER_DEPTH_CACHE_HITS = 'h528, ROPSIM_COUNTER_DEPTH_CACHE_MISSES = 'h52C,
    ROPSIM_COUNTER_DEPTH_READ_BYTES = 'h530, ROPSIM_COUNTER_DEPTH_WRITE_BYTES = 'h534,
    ROPSIM_COUNTER_COLOR_CACHE_HITS = 'h538, ROPSIM_COUNTER_COLOR_CACHE_MISSES = 'h53C,
    ROPSIM_COUNTER_COLOR_READ_BYTES = 'h540, ROPSIM_COUNTER_COLOR_WRITE_BYTES = 'h544,
    ROPSIM_COUNTER_CYCLES_BUSY = 'h548, ROPSIM_COUNTER_CYCLES_STARVED = 'h54C,
    ROPSIM_COUNTER_CYCLES_HAZARD = 'h550, ROPSIM_COUNTER_CYCLES_CACHE_MISS = 'h554,
    ROPSIM_COUNTER_CYCLES_MEMORY_BACKPRESSURE = 'h558, ROPSIM_COUNTER_CYCLES_DRAIN = 'h55C,
    ROPSIM_COUNTER_SAMPLES = 'h560, ROPSIM_COUNTER_SAMPLES_PASSED = 'h564,
    ROPSIM_COUNTER_SAMPLES_WRITTEN = 'h568, ROPSIM_COUNTER_PIXELS_RESOLVED = 'h56C
  } ropsim_offset_e;

  // The lowest bit of each field of BEGIN.
  typedef enum int unsigned {
    ROPSIM_BEGIN_COLOR = 0, ROPSIM_BEGIN_DEPTH = 1, ROPSIM_BEGIN_STENCIL = 2,
    ROPSIM_BEGIN_STENCIL_VALUE = 3, ROPSIM_BEGIN_SHADER_DEPTH = 11, ROPSIM_BEGIN_SHADER_KILLS = 12,
    ROPSIM_BEGIN_DUAL_SOURCE = 13, ROPSIM_BEGIN_RESOLVE = 14, ROPSIM_BEGIN_FIRST_SAMPLE = 15
  } ropsim_begin_bit_e;

  // The lowest bit of each field of FeatureCaps.
  typedef enum int unsigned {
    ROPSIM_FEATURECAPS_ALPHA_TO_COVERAGE = 0, ROPSIM_FEATURECAPS_DEPTH_BOUNDS = 1,
    ROPSIM_FEATURECAPS_DUAL_SOURCE = 2, ROPSIM_FEATURECAPS_INDEPENDENT_WRITE_MASKS = 3,
    ROPSIM_FEATURECAPS_MRT_BIT_DEPTHS = 4, ROPSIM_FEATURECAPS_MRT_BLENDING = 5
  } ropsim_featurecaps_bit_e;

  // The lowest bit of each field of VIOLATIONS.
  typedef enum int unsigned {
    ROPSIM_VIOLATIONS_ALPHA_CMP = 0, ROPSIM_VIOLATIONS_Z_CMP = 1, ROPSIM_VIOLATIONS_SRC_BLEND = 2,
    ROPSIM_VIOLATIONS_DEST_BLEND = 3, ROPSIM_VIOLATIONS_BLEND_OP = 4,
    ROPSIM_VIOLATIONS_SEPARATE_ALPHA = 5, ROPSIM_VIOLATIONS_STENCIL = 6,
    ROPSIM_VIOLATIONS_POST_BLEND_SRGB = 7, ROPSIM_VIOLATIONS_SRGB_WRITE = 8,
    ROPSIM_VIOLATIONS_FLOAT_BLEND = 9, ROPSIM_VIOLATIONS_SAMPLES = 10,
    ROPSIM_VIOLATIONS_ALPHA_TO_COVERAGE = 11, ROPSIM_VIOLATIONS_DEPTH_BOUNDS = 12,
    ROPSIM_VIOLATIONS_RENDER_TARGETS = 13, ROPSIM_VIOLATIONS_MRT_BIT_DEPTHS = 14,
    ROPSIM_VIOLATIONS_INDEPENDENT_WRITE_MASKS = 15, ROPSIM_VIOLATIONS_MRT_BLENDING = 16
  } ropsim_violations_bit_e;
  // End of the generated part.

endpackage
