// The pipe for one sample and one target: rop_full_pipe, without what it adds. A quad is one beat.
// docs/design/rtl.md describes the ports and parameters.
module rop_pipe #(
    parameter int Contexts = 8,
    parameter int StageQueueQuads = 8,
    parameter int PortBytes = 32,
    parameter bit WordHazards = 1'b0,
    parameter int AlphaLatency = 2,
    parameter int AlphaCycles = 1,
    parameter int DepthLatency = 2,
    parameter int DepthCycles = 1,
    parameter int BlendLatency = 10,
    parameter int Unorm8Cycles = 1,
    parameter int Unorm16Cycles = 1,
    parameter int Float16Cycles = 1,
    parameter int DepthKib = 16,
    parameter int DepthWays = 4,
    parameter int DepthLineBytes = 256,
    parameter int DepthMisses = 8,
    parameter int DepthQueueQuads = 128,
    parameter int ColorKib = 16,
    parameter int ColorWays = 4,
    parameter int ColorLineBytes = 256,
    parameter int ColorMisses = 8,
    parameter int ColorQueueQuads = 128,
    parameter bit HasFloat16 = 1'b1,
    parameter bit HasSrgb = 1'b1,
    parameter bit HasSeparateAlpha = 1'b1,
    parameter bit HasStencil = 1'b1
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    input  rop_pkg::caps_t         straps_i,  // Sampled during reset. A 0 fuses a cap off.
    output logic                   busy_o,

    input  logic                   quad_valid_i,
    output logic                   quad_ready_o,
    input  logic [11:0]            quad_x_i,  // In quads.
    input  logic [11:0]            quad_y_i,
    input  logic [3:0]             quad_mask_i,
    input  logic                   quad_back_face_i,
    input  logic [127:0]           quad_color_i,
    input  logic [95:0]            quad_z_i,

    input  logic                   psel_i,
    input  logic                   penable_i,
    input  logic                   pwrite_i,
    input  logic [11:0]            paddr_i,
    input  logic [31:0]            pwdata_i,
    output logic                   pready_o,
    output logic [31:0]            prdata_o,
    output logic                   pslverr_o,

    output logic                   awvalid_o,
    input  logic                   awready_i,
    output logic                   awid_o,
    output logic [31:0]            awaddr_o,
    output logic [7:0]             awlen_o,
    output logic [2:0]             awsize_o,
    output logic [1:0]             awburst_o,
    output logic                   wvalid_o,
    input  logic                   wready_i,
    output logic [PortBytes*8-1:0] wdata_o,
    output logic [PortBytes-1:0]   wstrb_o,
    output logic                   wlast_o,
    input  logic                   bvalid_i,
    output logic                   bready_o,
    input  logic                   bid_i,
    input  logic [1:0]             bresp_i,
    output logic                   arvalid_o,
    input  logic                   arready_i,
    output logic                   arid_o,
    output logic [31:0]            araddr_o,
    output logic [7:0]             arlen_o,
    output logic [2:0]             arsize_o,
    output logic [1:0]             arburst_o,
    input  logic                   rvalid_i,
    output logic                   rready_o,
    input  logic                   rid_i,
    input  logic [PortBytes*8-1:0] rdata_i,
    input  logic [1:0]             rresp_i,
    input  logic                   rlast_i,

    // For lockstep checking and profiling; they may stay open.
    output logic                   trace_depth_valid_o,
    output logic [127:0]           trace_depth_data_o,
    output logic [15:0]            trace_depth_strobes_o,
    output logic                   trace_retire_o,
    output rop_pkg::quad_t         trace_quad_o,
    output logic [127:0]           trace_color_data_o,
    output logic [15:0]            trace_color_strobes_o,
    output logic [32*rop_pkg::CounterCount-1:0] counters_o
);

  rop_pkg::beat_t unused_beat;
  logic [32*(rop_pkg::CounterSlots-rop_pkg::CounterCount)-1:0] unused_counters;
  logic [2:0] unused_awprot, unused_arprot;

  rop_full_pipe #(
      .Contexts(Contexts), .StageQueueQuads(StageQueueQuads), .PortBytes(PortBytes),
      .WordHazards(WordHazards), .AlphaLatency(AlphaLatency), .AlphaCycles(AlphaCycles),
      .DepthLatency(DepthLatency), .DepthCycles(DepthCycles), .BlendLatency(BlendLatency),
      .Unorm8Cycles(Unorm8Cycles), .Unorm16Cycles(Unorm16Cycles), .Float16Cycles(Float16Cycles),
      .DepthKib(DepthKib), .DepthWays(DepthWays), .DepthLineBytes(DepthLineBytes),
      .DepthMisses(DepthMisses), .DepthQueueQuads(DepthQueueQuads), .ColorKib(ColorKib),
      .ColorWays(ColorWays), .ColorLineBytes(ColorLineBytes), .ColorMisses(ColorMisses),
      .ColorQueueQuads(ColorQueueQuads), .HasFloat16(HasFloat16), .HasSrgb(HasSrgb),
      .HasSeparateAlpha(HasSeparateAlpha), .HasStencil(HasStencil), .MaxSamples(1), .MaxTargets(1),
      .HasAlphaToCoverage(1'b0), .HasDualSource(1'b0), .HasDepthBounds(1'b0)
  ) u_pipe (
      .clk_i, .rst_ni, .straps_i, .busy_o, .quad_valid_i, .quad_ready_o, .quad_x_i, .quad_y_i,
      .quad_mask_i, .quad_back_face_i, .quad_color_i, .quad_z_i, .psel_i, .penable_i, .pwrite_i,
      .paddr_i, .pwdata_i, .pready_o, .prdata_o, .pslverr_o, .awvalid_o, .awready_i, .awid_o,
      .awaddr_o, .awlen_o, .awsize_o, .awburst_o, .wvalid_o, .wready_i, .wdata_o, .wstrb_o,
      .wlast_o, .bvalid_i, .bready_o, .bid_i, .bresp_i, .arvalid_o, .arready_i, .arid_o, .araddr_o,
      .arlen_o, .arsize_o, .arburst_o, .rvalid_i, .rready_o, .rid_i, .rdata_i, .rresp_i, .rlast_i,
      .trace_depth_valid_o, .trace_depth_data_o, .trace_depth_strobes_o, .trace_retire_o,
      .trace_quad_o, .trace_color_data_o, .trace_color_strobes_o,
      .back_end_straps_i(10'd0), .quad_coverage_i(quad_mask_i), .awprot_o(unused_awprot),
      .arprot_o(unused_arprot), .trace_beat_o(unused_beat),
      .counters_o({unused_counters, counters_o})
  );

endmodule
