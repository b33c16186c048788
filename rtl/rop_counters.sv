// The 32-bit counters, which wrap. A quad and its cache traffic count when it retires, so the
// counters never mix two draws. docs/registers.md lists them.
module rop_counters #(
    parameter int DepthLineBytes = 256,
    parameter int ColorLineBytes = 256
) (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                retire_i,
    input  rop_pkg::quad_t                      quad_i,
    input  logic                                is_clear_i,
    input  logic                                writes_color_i,
    input  logic                                blends_i,
    input  rop_pkg::lookup_t                    depth_lookup_i,
    input  rop_pkg::lookup_t                    color_lookup_i,
    input  logic                                depth_flush_writes_i,
    input  logic                                color_flush_writes_i,
    input  logic                                violation_i,
    input  logic [2:0]                          cause_i,
    output logic [32*rop_pkg::CounterCount-1:0] counters_o
);

  localparam int Count = rop_pkg::CounterCount;

  logic [Count-1:0] counts;  // Which counters go up in this cycle.
  logic is_fragment, is_written;

  assign is_fragment = retire_i && !is_clear_i;
  assign is_written = is_fragment && writes_color_i;
  assign counts = {
    6'd1 << cause_i,
    retire_i && color_lookup_i.write_back || color_flush_writes_i,
    {3{retire_i}} & {color_lookup_i.fill, color_lookup_i.miss, color_lookup_i.hit},
    retire_i && depth_lookup_i.write_back || depth_flush_writes_i,
    {3{retire_i}} & {depth_lookup_i.fill, depth_lookup_i.miss, depth_lookup_i.hit},
    violation_i, retire_i && is_clear_i, is_written && blends_i, is_written, {5{is_fragment}},
    retire_i
  };

  function automatic logic [31:0] step(input int counter, input logic [15:0] masks);
    logic [3:0] covered, alpha_passed, stencil_passed, passed;
    {covered, alpha_passed, stencil_passed, passed} = masks;
    case (counter)
      1, 8: step = 32'(rop_math_pkg::count_pixels(covered));
      2: step = 32'(rop_math_pkg::count_pixels(covered ^ alpha_passed));
      3: step = 32'(rop_math_pkg::count_pixels(alpha_passed ^ stencil_passed));
      4: step = 32'(rop_math_pkg::count_pixels(stencil_passed ^ passed));
      5, 6, 7: step = 32'(rop_math_pkg::count_pixels(passed));
      12, 13: step = 32'(DepthLineBytes);
      16, 17: step = 32'(ColorLineBytes);
      default: step = 32'd1;
    endcase
  endfunction

  for (genvar i = 0; i < Count; i++) begin : g_counter
    logic [31:0] value_q;
    always_ff @(posedge clk_i) begin
      if (!rst_ni) value_q <= '0;
      else if (counts[i]) value_q <= value_q + step(i, 16'(quad_i));
    end
    assign counters_o[32*i+:32] = value_q;
  end

  logic unused;
  assign unused = ^{quad_i.x, quad_i.y};

endmodule
