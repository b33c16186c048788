// Uses the DPI library as another simulator's bench would: on pixels worked out by hand, and then
// as the scoreboard of the example blend unit.
module dpi_bench (
    input logic clk_i
);
  import ropsim_pkg::*;

  localparam int Pixels = 2000;

  function automatic void require(input bit holds, input string what);
    if (!holds) $fatal(1, "%s (last error: %s)", what, ropsim_error());
  endfunction

  function automatic void set(input chandle on, input string name, input int unsigned value);
    require(ropsim_set_state(on, name, value), name);
  endfunction

  function automatic bit [127:0] blended(input chandle on, input bit [127:0] color,
      input bit [127:0] stored);
    blended = stored;
    ropsim_blend(on, 0, 0, color, blended);
  endfunction

  function automatic void try_known_pixels(input chandle on);
    int unsigned stored = 32'h800000_05;
    set(on, "ALPHABLENDENABLE", 1);
    set(on, "SRCBLEND", 5);
    set(on, "DESTBLEND", 6);
    require(blended(on, 128'h80FF0000, 128'hFF0000FF) == 128'hBF80007F, "half red over blue");

    set(on, "ALPHATESTENABLE", 1);
    set(on, "ALPHAFUNC", 5);
    set(on, "ALPHAREF", 128);
    require(ropsim_alpha_test(on, 128'h81000000), "129 is GREATER than 128");
    require(!ropsim_alpha_test(on, 128'h80FFFFFF), "128 is not GREATER than 128");

    require(ropsim_set_formats(on, "A16B16G16R16F", "D24S8"), "formats");
    require(ropsim_source_bits(on) == 16, "halves have 16 bits");
    require(blended(on, 128'h3800_4000_0000_0000, 0) == 128'h3400_0000_0000_3C00,
        "half of a red of 2");

    set(on, "ZENABLE", 1);
    set(on, "STENCILENABLE", 1);
    set(on, "STENCILZFAIL", 7);
    require(!ropsim_depth_stencil(on, 0, 32'h800001, stored), "a farther pixel fails");
    require(ropsim_depth_stencil(on, 0, 32'h123456, stored), "a nearer pixel passes");
    require(stored == 32'h123456_06, "they leave a new depth and one increment");
    require(ropsim_violations(on) == 0, "every cap is there");
  endfunction

  function automatic void try_samples(input chandle on);
    int unsigned stored = 32'h800000_00;
    bit [127:0] resolved;
    require(!ropsim_set_samples(on, 3), "three samples are refused");
    require(ropsim_set_samples(on, 4), "four samples");
    require(ropsim_coverage(on, 0, 8'hF7) == 8'h07, "only samples that exist and are covered");
    set(on, "ALPHA_TO_COVERAGE", 1);
    require(ropsim_coverage(on, 128'h7F000000, 8'hF) == 8'h3, "127 is above 0 and 1/4");
    require(ropsim_coverage(on, 128'h80000000, 8'hF) == 8'h7, "128 is above 2/4 too");
    set(on, "MULTISAMPLEMASK", 'hE);
    require(ropsim_coverage(on, 128'h80000000, 8'hF) == 8'h6, "the mask drops sample 0");

    ropsim_resolve(on, {{4{128'hFFFFFFFF}}, 128'hFF000001, 128'hFF000001, 128'hFF00FF00, 128'h0},
        resolved);
    require(resolved == 128'hBF004001, "the mean of the first four, halves upward");

    require(ropsim_set_formats(on, "A8R8G8B8", "D24S8"), "formats");
    set(on, "DEPTH_BOUNDS", 1);
    set(on, "DEPTH_BOUNDS_MAX", 'h7FFFFF);
    require(!ropsim_depth_stencil(on, 0, 0, stored), "the stored depth is beyond the bound");
    set(on, "DEPTH_BOUNDS_MAX", 'h800000);
    require(ropsim_depth_stencil(on, 0, 0, stored), "a bound is inclusive");
  endfunction

  function automatic bit [127:0] blended_in(input chandle on, input int unsigned target,
      input bit [127:0] color, input bit [127:0] second, input bit [127:0] stored);
    blended_in = stored;
    void'(ropsim_blend_target(on, target, 0, 0, color, second, blended_in));
  endfunction

  function automatic void try_targets(input chandle on);
    require(!ropsim_set_target(on, 4, "A8"), "there is no target 4");
    require(ropsim_set_target(on, 2, "G16R16"), "target 2");
    require(ropsim_target_source_bits(on, 2) == 16, "it takes 16 bits");
    set(on, "COLORWRITEENABLE2", 1);
    require(blended_in(on, 2, 128'h1111_2222_3333_4444, 0, 128'hAAAA_BBBB) == 128'hAAAA_2222,
        "its own mask leaves red");
    require(blended_in(on, 1, 128'h1234, 0, 128'h55) == 128'h55, "target 1 is not bound");

    ropsim_set_dual_source(on, 1);
    set(on, "ALPHABLENDENABLE", 1);
    set(on, "SRCBLEND", 16);
    set(on, "DESTBLEND", 17);
    require(blended_in(on, 0, 128'hFFFFFFFF, 128'h00FF8000, 128'h10101010) == 128'h10FF8810,
        "the second source mixes each channel");
    require(blended_in(on, 2, 0, 0, 128'hAAAA_BBBB) == 128'hAAAA_BBBB, "and keeps target 2 out");
  endfunction

  chandle model, known, lean;

  initial begin
    known = ropsim_open("");
    try_known_pixels(known);
    require(!ropsim_set_state(known, "FOGENABLE", 1), "an unknown state is refused");
    require(ropsim_error() == "'FOGENABLE' is not a render state of the unit",
        "the refusal says why");
    require(!ropsim_set_formats(known, "D16", "NULL"), "a depth format is no target");
    ropsim_close(known);
    known = ropsim_open("");
    try_samples(known);
    try_targets(known);
    ropsim_close(known);
    require(ropsim_open("no-such-preset") == null, "an unknown preset is refused");

    lean = ropsim_open("rtl-lean");
    set(lean, "SRGBWRITEENABLE", 1);
    require(ropsim_violations(lean) == 1 << 8, "rtl-lean has no sRGB writes");
    ropsim_close(lean);

    model = ropsim_open("");
    set(model, "ALPHABLENDENABLE", 1);
    set(model, "SRCBLEND", 5);
  end

  logic rst_n = 1'b0, ready, valid;
  logic [31:0] source = 0, dest = 0, result;
  logic [3:0] dest_blend = 1;
  logic [2:0] op = 1;
  bit [31:0] expected[$];
  int checked = 0;

  tiny_blend u_blend (
      .clk_i, .rst_ni(rst_n), .valid_i(1'b1), .ready_o(ready), .format_i(8'd21),
      .blend_enable_i(1'b1),
      .src_blend_i(4'd5), .dest_blend_i(dest_blend), .blend_op_i(op), .source_i(source),
      .dest_i(dest),
      .valid_o(valid), .ready_i(1'b1), .result_o(result)
  );

  always @(posedge clk_i) begin
    rst_n <= 1'b1;
    if (rst_n && ready) begin
      set(model, "DESTBLEND", 32'(dest_blend));
      set(model, "BLENDOP", 32'(op));
      expected.push_back(32'(blended(model, 128'(source), 128'(dest))));
      source <= $urandom;
      dest <= $urandom;
      dest_blend <= 4'($urandom_range(1, 6));
      op <= 3'($urandom_range(1, 5));
    end
    if (rst_n && valid) begin
      require(result == expected.pop_front(), "the unit agrees with the model");
      checked <= checked + 1;
    end
    if (checked == Pixels) begin
      ropsim_close(model);
      $finish;
    end
  end

endmodule
