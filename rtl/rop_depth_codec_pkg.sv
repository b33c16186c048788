// The format of the `plane` depth codec, which docs/design/rtl.md describes. A run is one sample of a
// quad: four pixels.
package rop_depth_codec_pkg;

  localparam int BeatBits = 64;
  localparam int HeaderBits = 7;
  localparam int CodeBits = HeaderBits + 4 * 24 + 32;  // Of the longest run.
  localparam int BufferBits = CodeBits + BeatBits - 1;

  typedef struct packed {
    logic [23:0] corner;
    logic [23:0] dx;
    logic [23:0] dy;
  } plane_t;

  typedef struct packed {
    logic       new_stencils;
    logic [2:0] others_class;
    logic [2:0] corner_class;
  } header_t;

  // How a run differs from its guess, modulo 2^24.
  typedef struct packed {
    logic        last;
    logic        new_stencils;
    logic [31:0] stencils;
    logic [23:0] twist;  // The fourth pixel, less the plane of the other three.
    logic [23:0] dy;
    logic [23:0] dx;
    logic [23:0] corner;
  } errors_t;

  function automatic int width_of(input int width_class);
    case (width_class)
      0: width_of = 0;
      1: width_of = 2;
      2: width_of = 3;
      3: width_of = 5;
      4: width_of = 8;
      5: width_of = 12;
      6: width_of = 16;
      default: width_of = 24;
    endcase
  endfunction

  function automatic logic [23:0] low_bits(input logic [23:0] value, input int width);
    low_bits = value & ~(24'hFFFFFF << width);
  endfunction

  function automatic logic [23:0] sign_extend(input logic [23:0] value, input int width);
    logic negative;
    negative = |(value & 24'((25'd1 << width) >> 1));
    sign_extend = low_bits(value, width) | (negative ? 24'hFFFFFF << width : 24'd0);
  endfunction

  // The bits of a run's code.
  function automatic logic [7:0] length_of(input logic [HeaderBits-1:0] header);
    logic [7:0] corner, others;
    corner = '0;
    others = '0;
    for (int i = 0; i < 8; i++) begin
      if (header[2:0] == 3'(i)) corner = 8'(HeaderBits + width_of(i));
      if (header[5:3] == 3'(i)) others = 8'(3 * width_of(i));
    end
    length_of = corner + others + (header[6] ? 8'd32 : 8'd0);
  endfunction

endpackage
