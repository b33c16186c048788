// The rules of AXI4 for a master that sends one write burst at a time, and holds AWLEN through it.
`include "rop_assert.svh"

module rop_axi_check #(
    parameter int PortBytes = 32
) (
    input logic                   clk_i,
    input logic                   rst_ni,
    input logic                   awvalid_i,
    input logic                   awready_i,
    input rop_pkg::axi_burst_t    aw_i,
    input logic                   arvalid_i,
    input logic                   arready_i,
    input rop_pkg::axi_burst_t    ar_i,
    input logic                   wvalid_i,
    input logic                   wready_i,
    input logic [PortBytes*8-1:0] wdata_i,
    input logic [PortBytes-1:0]   wstrb_i,
    input logic                   wlast_i
);

  function automatic logic stays_in_page(input logic [11:0] addr, input logic [7:0] len,
                                         input logic [2:0] size);
    stays_in_page = 32'(addr) + (32'(len) + 1 << size) <= 4096;
  endfunction

  function automatic logic is_whole(input logic [31:0] addr, input logic [2:0] size,
                                    input logic [1:0] burst);
    is_whole = burst == 2'b01 && 1 << size == PortBytes && addr % PortBytes == 0;
  endfunction

  rop_stream_check #(.Width($bits(aw_i))) u_aw (
      .clk_i, .rst_ni, .valid_i(awvalid_i), .ready_i(awready_i), .data_i(aw_i)
  );
  rop_stream_check #(.Width($bits(ar_i))) u_ar (
      .clk_i, .rst_ni, .valid_i(arvalid_i), .ready_i(arready_i), .data_i(ar_i)
  );
  rop_stream_check #(.Width(PortBytes * 9 + 1)) u_data (
      .clk_i, .rst_ni, .valid_i(wvalid_i), .ready_i(wready_i), .data_i({wlast_i, wstrb_i, wdata_i})
  );

  logic [7:0] transfers_q;
  logic was_reset_q;

  always_ff @(posedge clk_i) begin
    was_reset_q <= !rst_ni;
    if (!rst_ni) transfers_q <= '0;
    else if (wvalid_i && wready_i) transfers_q <= wlast_i ? '0 : transfers_q + 1'b1;
  end

  // The next page may belong to another slave.
  `ROP_ASSERT(AxiBurstStaysIn4Kib,
      (!awvalid_i || stays_in_page(12'(aw_i.addr), aw_i.len, aw_i.size)) &&
      (!arvalid_i || stays_in_page(12'(ar_i.addr), ar_i.len, ar_i.size)))
  // Narrow or unaligned transfers would forbid some of the strobes.
  `ROP_ASSERT(AxiBurstIsWholeTransfers,
      (!awvalid_i || is_whole(aw_i.addr, aw_i.size, aw_i.burst)) &&
      (!arvalid_i || is_whole(ar_i.addr, ar_i.size, ar_i.burst)))
  `ROP_ASSERT(AxiLastEndsTheBurst, !wvalid_i || wlast_i == (transfers_q == aw_i.len))
  `ROP_ASSERT(AxiIsQuietAfterReset, !was_reset_q || !awvalid_i && !arvalid_i && !wvalid_i)

endmodule
