// Small functions that several modules need.
package rop_math_pkg;

  // A compare function less one is a mask of the outcomes that pass: greater, equal, less.
  // Unordered operands have none of the three, and pass only NOTEQUAL and ALWAYS.
  function automatic logic passes(input logic [3:0] func, input logic less, input logic equal,
                                  input logic greater);
    logic [2:0] wanted;
    wanted = 3'(func - 4'd1);
    passes = (wanted[0] && wanted[2]) ? wanted[1] || !equal : |(wanted & {greater, equal, less});
  endfunction

  function automatic logic [3:0] compare_or_never(input logic [3:0] func);
    compare_or_never = func == 4'd0 || func > rop_pkg::CmpAlways ? rop_pkg::CmpNever : func;
  endfunction

  // Whether `caps` has the bit of a value that counts from 1.
  function automatic logic has_cap(input logic [7:0] caps, input logic [3:0] value);
    has_cap = caps[3'(value-4'd1)];
  endfunction

  function automatic logic [2:0] count_pixels(input logic [3:0] mask);
    count_pixels = 3'(mask[0]) + 3'(mask[1]) + 3'(mask[2]) + 3'(mask[3]);
  endfunction

  // Of a whole quad, a row or one pixel.
  function automatic logic [1:0] first_pixel(input logic [3:0] span_pixels);
    first_pixel = {span_pixels[3:2] != '0 && span_pixels[1:0] == '0,
                   !span_pixels[0] && !span_pixels[2]};
  endfunction

  // Whether a store's wide pixels are narrower in the target than they come in.
  function automatic logic is_packed(input logic [4:0] format, input logic [1:0] precision,
                                     input logic blends);
    is_packed = !blends && precision != rop_pkg::Unorm8 && format != rop_pkg::FmtA16B16G16R16 &&
        format != rop_pkg::FmtA16B16G16R16F && format != rop_pkg::FmtA32B32G32R32F;
  endfunction

  // A mask of bytes as a mask of bits.
  function automatic logic [31:0] bits_of_bytes(input logic [3:0] bytes);
    bits_of_bytes = {{8{bytes[3]}}, {8{bytes[2]}}, {8{bytes[1]}}, {8{bytes[0]}}};
  endfunction

  // value / 255 is the byte repeated for ever after the point. This gives the zeros before the
  // first one, and the 24 bits that follow it.
  function automatic logic [26:0] normalize_byte(input logic [7:0] value);
    logic [2:0] zeros;
    zeros = 3'd7;
    for (int i = 1; i < 8; i++) if (value[i]) zeros = 3'(7 - i);
    normalize_byte = {zeros, 24'({4{value}} >> (3'd7 - zeros))};
  endfunction

  // value / 255, toward zero.
  function automatic logic [15:0] half_of_byte(input logic [7:0] value);
    logic [26:0] normal;
    normal = normalize_byte(value);
    if (value == 8'd0) half_of_byte = 16'd0;
    else if (value == 8'd255) half_of_byte = rop_pkg::HalfOne;
    else half_of_byte = {1'b0, 5'd14 - 5'(normal >> 24), 10'(normal >> 14)};
  endfunction

  // value / 255, to nearest.
  function automatic logic [31:0] float_of_byte(input logic [7:0] value);
    logic [26:0] normal;
    normal = normalize_byte(value);
    if (value == 8'd0) float_of_byte = 32'd0;
    else float_of_byte = {1'b0, 8'd126 - 8'(normal[26:24]), normal[23:1]} + 32'(normal[0]);
  endfunction

  function automatic logic is_half_nan(input logic [14:0] magnitude);
    is_half_nan = magnitude > rop_pkg::HalfInfinity;
  endfunction

  // A finite half is significand * 2^(scale - 24).
  function automatic logic [10:0] half_significand(input logic [14:0] magnitude);
    half_significand = {magnitude[14:10] != 5'd0, magnitude[9:0]};
  endfunction

  function automatic logic [4:0] half_scale(input logic [4:0] exponent);
    half_scale = exponent == 5'd0 ? 5'd0 : exponent - 5'd1;
  endfunction

  // A NaN gives way to the other operand, and -0 is below +0.
  function automatic logic [15:0] half_min_max(input logic [15:0] a, input logic [15:0] b,
                                               input logic want_max);
    logic a_is_less;
    a_is_less = a[15] != b[15] ? a[15] : (a[14:0] < b[14:0]) != a[15];
    if (is_half_nan(a[14:0])) half_min_max = is_half_nan(b[14:0]) ? rop_pkg::HalfNan : b;
    else half_min_max = is_half_nan(b[14:0]) || a_is_less != want_max ? a : b;
  endfunction

endpackage
