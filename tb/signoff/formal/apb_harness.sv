// rop_regs on an APB that it shares with other slaves, whose transfers may wait for any time. Only
// its own writes may have an effect, and only its own accesses may see an error.
`include "formal.svh"

module apb_harness #(
    parameter int ViolationBits = 17
) (
    input logic        clk_i,
    input logic        start_i,
    input logic        for_this_i,
    input logic        write_i,
    input logic [11:0] address_i,
    input logic [31:0] data_i,
    input logic        other_ready_i,
    input logic        is_state_i
);

  `FORMAL_RESET

  logic [31:0] data_q, pwdata;
  logic [11:0] paddr;
  logic active_q, own_q, psel, penable, pwrite, pslverr, writes, begins, ends;

  assign psel = active_q && own_q;
  assign ends = penable && (own_q || other_ready_i);
  assign pwdata = active_q && pwrite ? data_q : data_i;

  always_ff @(posedge clk_i) begin
    penable <= rst_ni && active_q && !ends;
    if (!active_q || ends) begin
      {active_q, own_q, pwrite, paddr, data_q} <= {start_i, for_this_i, write_i, address_i, data_i};
    end
    if (!rst_ni) active_q <= 1'b0;
  end

  rop_regs #(.ViolationBits(ViolationBits)) u_regs (
      .clk_i, .rst_ni, .psel_i(psel), .penable_i(penable), .pwrite_i(pwrite), .paddr_i(paddr),
      .pwdata_i(pwdata[ViolationBits-1:0]), .prdata_o(), .pslverr_o(pslverr), .setup_o(),
      .write_o(writes), .state_data_i(32'd0), .is_state_i, .begin_o(begins), .flush_o(),
      .flushed_i(1'b0), .busy_i(1'b0), .bus_error_i(1'b0), .violations_i({ViolationBits{1'b0}}),
      .caps_i(58'd0), .back_end_caps_i(10'd0), .counters_i({32 * rop_pkg::CounterSlots{1'b0}})
  );

  rop_apb_check u_rules (
      .clk_i, .rst_ni, .psel_i(psel), .penable_i(penable), .pwrite_i(pwrite), .paddr_i(paddr),
      .pwdata_i(pwdata), .pslverr_i(pslverr)
  );

  `ROP_ASSERT(OnlyItsOwnAlignedWritesAct, writes == (psel && ends && pwrite && paddr[1:0] == '0))

  `FORMAL_COVER(AnotherSlaveWaits, penable && !psel && !ends)
  `FORMAL_COVER(TransfersFollowBackToBack, begins && psel)
  `FORMAL_COVER(AnAccessIsRefused, pslverr)

endmodule
