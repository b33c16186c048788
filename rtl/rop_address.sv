// Finds the word of a surface that holds a beat's live pixels. Surfaces are rows of 16x16-pixel
// blocks, a block holds its quads in Z order, and a quad its samples in a row. The result is
// registered. Latency: 1.
module rop_address (
    input  logic              clk_i,
    input  logic              enable_i,
    input  rop_pkg::surface_t surface_i,
    input  logic [1:0]        samples_log2_i,
    input  logic [11:0]       x_i,            // In quads.
    input  logic [11:0]       y_i,
    input  logic [2:0]        sample_i,
    input  logic [1:0]        first_pixel_i,  // The one in slot 0.
    output rop_pkg::place_t   place_o
);

  // In units of four bytes, which the pixels of every beat are aligned to.
  function automatic logic [29:0] locate(input logic [19:0] base, input logic [9:0] pitch,
                                         input logic [2:0] pixel_log2);
    logic [18:0] block;
    logic [29:0] quad, in_quad;
    block = 19'(y_i[11:3]) * 19'(pitch) + 19'(x_i[11:3]);
    quad = 30'({block, y_i[2], x_i[2], y_i[1], x_i[1], y_i[0], x_i[0]});
    in_quad = 30'({sample_i, first_pixel_i}) << pixel_log2 >> 2;
    locate = {base, 10'd0} + (quad << pixel_log2 + 3'(samples_log2_i) | in_quad);
  endfunction

  always_ff @(posedge clk_i) begin
    if (enable_i) place_o <= locate(surface_i.base, surface_i.pitch, surface_i.pixel_log2);
  end

  logic unused;
  assign unused = surface_i.reads ^ surface_i.writes;

endmodule
