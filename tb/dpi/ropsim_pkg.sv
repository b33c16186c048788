// The golden model a pixel at a time, from libropsim_dpi.so. The bench keeps the memory.
// docs/own-design.md has an example.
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

endpackage
