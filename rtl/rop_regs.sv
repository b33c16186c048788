// The APB port, with the control, status, caps and counter registers. It has no wait states. An
// unknown or unaligned address, or a write to a read-only register, is an error and has no effect.
module rop_regs (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                psel_i,
    input  logic                                penable_i,
    input  logic                                pwrite_i,
    input  logic [11:0]                         paddr_i,
    input  logic [31:0]                         pwdata_i,
    output logic [31:0]                         prdata_o,
    output logic                                pslverr_o,
    output rop_pkg::color_regs_t                color_o,
    output rop_pkg::depth_regs_t                depth_o,
    output rop_pkg::clear_t                     clear_o,
    output logic [15:0]                         miss_latency_o,
    output logic                                begin_o,  // BEGIN was written in the last cycle.
    output logic                                flush_o,
    input  logic                                flushed_i,
    input  logic                                busy_i,
    input  logic                                bus_error_i,
    input  rop_pkg::violations_t                violations_i,
    input  rop_pkg::caps_t                      caps_i,
    input  logic [32*rop_pkg::CounterCount-1:0] counters_i
);

  localparam logic [31:0] MiscAlwaysOn = 32'h82;  // COLORWRITEENABLE and MASKZ

  logic [9:0] index, counter, violations_q;
  logic [31:0] state_data, data_q;
  logic setup, write, is_state, allowed_q, aligned_q, bus_error_q;

  assign index = paddr_i[11:2];
  assign counter = index - rop_pkg::RegFirstCounter;
  assign setup = psel_i && !penable_i;
  assign write = psel_i && penable_i && pwrite_i && aligned_q;

  rop_state_regs u_state (
      .clk_i, .rst_ni, .index_i(index), .write_i(write), .data_i(pwdata_i),
      .read_i(setup), .data_o(state_data), .exists_o(is_state),
      .color_o, .depth_o, .clear_o, .miss_latency_o
  );

  always_ff @(posedge clk_i) begin
    if (setup) begin
      aligned_q <= paddr_i[1:0] == '0;
      allowed_q <= !pwrite_i;
      case (index)
        rop_pkg::RegFlush: {allowed_q, data_q} <= {1'b1, 32'd0};
        rop_pkg::RegBusy: data_q <= 32'(busy_i);
        rop_pkg::RegViolations: {allowed_q, data_q} <= {1'b1, 32'(violations_q)};
        rop_pkg::RegBusError: {allowed_q, data_q} <= {1'b1, 32'(bus_error_q)};
        rop_pkg::RegAlphaCmpCaps: data_q <= 32'(caps_i.alpha_cmp);
        rop_pkg::RegZCmpCaps: data_q <= 32'(caps_i.z_cmp);
        rop_pkg::RegSrcBlendCaps: data_q <= 32'(caps_i.src_blend);
        rop_pkg::RegDestBlendCaps: data_q <= 32'(caps_i.dest_blend);
        rop_pkg::RegStencilCaps: data_q <= 32'({caps_i.two_sided, caps_i.stencil_ops});
        rop_pkg::RegPrimitiveMiscCaps: begin
          data_q <= MiscAlwaysOn | 32'(caps_i.blend_op) << 11 | 32'(caps_i.separate_alpha) << 17 |
              32'(caps_i.post_blend_srgb) << 21;
        end
        rop_pkg::RegFormatCaps: data_q <= 32'({caps_i.float16_blend, caps_i.srgb_write});
        default: begin
          if (counter < 10'(rop_pkg::CounterCount)) data_q <= counters_i[32*counter[4:0]+:32];
          else {allowed_q, data_q} <= '0;
        end
      endcase
    end
  end

  assign prdata_o = state_data | data_q;
  assign pslverr_o = !(aligned_q && (is_state || allowed_q));

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      begin_o <= 1'b0;
      flush_o <= 1'b0;
      violations_q <= '0;
      bus_error_q <= 1'b0;
    end else begin
      begin_o <= write && index == rop_pkg::RegBegin;
      if (write && index == rop_pkg::RegFlush) flush_o <= 1'b1;
      else if (flushed_i) flush_o <= 1'b0;
      violations_q <= violations_i |
          violations_q & ~(write && index == rop_pkg::RegViolations ? pwdata_i[9:0] : 10'd0);
      bus_error_q <=
          bus_error_q && !(write && index == rop_pkg::RegBusError && pwdata_i[0]) || bus_error_i;
    end
  end

endmodule
