// A design written for the second release, with that release's ports, widths and parameters. Do not
// bring it up to date. It sends a quad for an A2R10G10B10 and an R32F target, a pixel at a time.
module second_release (
    input logic clk_i
);

  // Register offsets and values. The quad follows BEGIN.
  localparam int Writes = 4;
  localparam logic [43:0] Script[Writes] = '{
      {12'h408, 32'd11}, {12'h4C8, 32'd18}, {12'h4C0, 32'd1}, {12'h418, 32'd0}};

  logic [15:0] cycle_q = '0;
  logic [2:0] written_q = '0, sent_q = '0;
  logic rst_n, penable_q = 1'b0, psel, quad_valid, quad_ready;
  logic [43:0] transfer;

  assign rst_n = cycle_q != '0;
  assign psel = rst_n && written_q < 3'(Writes);
  assign transfer = Script[written_q[1:0]];
  assign quad_valid = written_q == 3'(Writes) && sent_q < 3'd4;

  always_ff @(posedge clk_i) begin
    cycle_q <= cycle_q + 1'b1;
    penable_q <= psel && !penable_q;
    if (penable_q) written_q <= written_q + 1'b1;
    if (quad_valid && quad_ready) sent_q <= sent_q + 1'b1;
  end

  // Pixel p has a red of one, a green of a half and an alpha of p thirds, in its half of the row's
  // word. Its float is p + 1, as bits.
  logic [63:0] wide;
  logic [127:0] row, float32;

  assign wide = {16'h5555 * 16'(sent_q), 16'hFFFF, 16'h8000, 16'h0000};
  assign row = sent_q[0] ? {wide, ~wide} : {~wide, wide};
  assign float32 = {32'hFFFFFFFF, 32'(sent_q) + 32'd1, 64'hFFFFFFFFFFFFFFFF};

  logic [255:0] wdata;
  logic [127:0] depth_data, color_data;
  logic [32*28-1:0] counters;
  logic [39:0] quad;
  logic [31:0] prdata, awaddr, araddr, wstrb;
  logic [15:0] depth_strobes, color_strobes;
  logic [12:0] beat;
  logic [7:0] awlen, arlen;
  logic [2:0] awsize, arsize, awprot, arprot;
  logic [1:0] awburst, arburst;
  logic busy, pready, pslverr, awvalid, awid, wvalid, wlast, bready, arvalid, arid, rready;
  logic depth_valid, retire;

  rop_full_pipe #(
      .Contexts(2), .StageQueueQuads(8), .PortBytes(32), .DepthKib(1), .DepthWays(1),
      .DepthLineBytes(32), .DepthMisses(2), .DepthQueueQuads(8), .ColorKib(1), .ColorWays(2),
      .ColorLineBytes(32), .ColorMisses(2), .ColorQueueQuads(8), .HasFloat16(1'b0), .HasSrgb(1'b0),
      .HasStencil(1'b0), .MaxSamples(1), .MaxTargets(2), .HasDualSource(1'b0)
  ) u_pipe (
      .clk_i, .rst_ni(rst_n), .straps_i({58{1'b1}}), .back_end_straps_i({10{1'b1}}), .busy_o(busy),
      .quad_valid_i(quad_valid), .quad_ready_o(quad_ready), .quad_x_i(12'd2), .quad_y_i(12'd1),
      .quad_mask_i(4'd1 << sent_q), .quad_back_face_i(1'b0), .quad_coverage_i(4'd0),
      .quad_color_i({float32, row}), .quad_z_i(96'd0),
      .psel_i(psel), .penable_i(penable_q), .pwrite_i(1'b1), .paddr_i(transfer[43:32]),
      .pwdata_i(transfer[31:0]), .pready_o(pready), .prdata_o(prdata), .pslverr_o(pslverr),
      .awvalid_o(awvalid), .awready_i(1'b1), .awid_o(awid), .awaddr_o(awaddr), .awlen_o(awlen),
      .awsize_o(awsize), .awburst_o(awburst), .awprot_o(awprot),
      .wvalid_o(wvalid), .wready_i(1'b1), .wdata_o(wdata), .wstrb_o(wstrb), .wlast_o(wlast),
      .bvalid_i(1'b0), .bready_o(bready), .bid_i(1'b0), .bresp_i(2'd0),
      .arvalid_o(arvalid), .arready_i(1'b1), .arid_o(arid), .araddr_o(araddr), .arlen_o(arlen),
      .arsize_o(arsize), .arburst_o(arburst), .arprot_o(arprot),
      .rvalid_i(1'b0), .rready_o(rready), .rid_i(1'b0), .rdata_i(256'd0), .rresp_i(2'd0),
      .rlast_i(1'b1),
      .trace_depth_valid_o(depth_valid), .trace_depth_data_o(depth_data),
      .trace_depth_strobes_o(depth_strobes), .trace_retire_o(retire), .trace_beat_o(beat),
      .trace_quad_o(quad), .trace_color_data_o(color_data), .trace_color_strobes_o(color_strobes),
      .counters_o(counters)
  );

  // Each part is one beat for each target, and they retire one a cycle.
  logic [15:0] first_cycle_q;
  logic [3:0] retired_q = '0, mask;
  logic [1:0] pixel;
  logic target;

  assign {pixel, target} = retired_q[2:0];
  assign mask = 4'd1 << pixel;

  always_ff @(posedge clk_i) begin
    if (rst_n && retire) begin
      retired_q <= retired_q + 1'b1;
      if (retired_q == '0) first_cycle_q <= cycle_q;
      else assert (cycle_q == first_cycle_q + 16'(retired_q));
      assert (beat == {6'd0, target, !target, target, mask} && quad == {12'd2, 12'd1, {4{mask}}});
      assert (color_strobes == 16'hF << 4 * pixel);
      assert (color_data[32*pixel+:32] ==
          (target ? 32'(pixel) + 32'd1 : {pixel, 10'd1023, 10'd512, 10'd0}));
    end
    if (sent_q == 3'd4 && !busy) begin
      assert (retired_q == 4'd8 && counters[63:0] == {32'd4, 32'd4});
      $finish;
    end
  end

  logic unused;
  assign unused = ^{wdata, depth_data, counters, prdata, awaddr, araddr, wstrb, depth_strobes,
                    awlen, arlen, awsize, arsize, awprot, arprot, awburst, arburst, pready, pslverr,
                    awvalid, awid, wvalid, wlast, bready, arvalid, arid, rready, depth_valid};

endmodule
