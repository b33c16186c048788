// rop_axi_master, between two caches and a slave that stall at will. Each cache numbers its
// requests and transfers. The slave must see every number once and in order, and AXI's rules
// must hold.
`include "formal.svh"

module axi_harness #(
    parameter int DepthTransfers = 1,  // Up to 4.
    parameter int ColorTransfers = 4
) (
    input logic       clk_i,
    input logic [1:0] start_write_i,
    input logic [1:0] start_read_i,
    input logic       awready_i,
    input logic       wready_i,
    input logic       arready_i,
    input logic       bvalid_i,
    input logic       bid_i,
    input logic       rvalid_i,
    input logic       rid_i
);

  `FORMAL_RESET

  logic [1:0] write_valid, write_ready, write_last, write_done, read_valid, read_ready, fill_valid;
  logic [1:0] write_strobes;
  logic [63:0] write_address, read_address;
  logic [15:0] write_data;
  logic [31:0] awaddr, araddr;
  logic [7:0] awlen, arlen, wdata;
  logic awvalid, awid, wvalid, wstrb, wlast, arvalid, arid;

  rop_pkg::line_request_t depth, color;
  rop_pkg::line_answer_t depth_answer, color_answer;

  assign {color.write_valid, depth.write_valid} = write_valid;
  assign {color.write_last, depth.write_last} = write_last;
  assign {color.write_address, depth.write_address} = write_address;
  assign {color.read_valid, depth.read_valid} = read_valid;
  assign {color.read_address, depth.read_address} = read_address;
  assign write_ready = {color_answer.write_ready, depth_answer.write_ready};
  assign write_done = {color_answer.write_done, depth_answer.write_done};
  assign read_ready = {color_answer.read_ready, depth_answer.read_ready};
  assign fill_valid = {color_answer.fill_valid, depth_answer.fill_valid};

  rop_axi_master #(
      .PortBytes(1), .DepthTransfers(DepthTransfers), .ColorTransfers(ColorTransfers)
  ) u_master (
      .clk_i, .rst_ni,
      .depth_i(depth), .depth_o(depth_answer), .color_i(color), .color_o(color_answer),
      .depth_data_i(write_data[7:0]), .color_data_i(write_data[15:8]),
      .depth_strobes_i(write_strobes[0]), .color_strobes_i(write_strobes[1]), .error_o(),
      .awvalid_o(awvalid), .awready_i, .awid_o(awid), .awaddr_o(awaddr), .awlen_o(awlen),
      .wvalid_o(wvalid), .wready_i, .wdata_o(wdata), .wstrb_o(wstrb), .wlast_o(wlast),
      .bvalid_i, .bid_i, .berror_i(1'b0),
      .arvalid_o(arvalid), .arready_i, .arid_o(arid), .araddr_o(araddr), .arlen_o(arlen),
      .rvalid_i, .rid_i, .rerror_i(1'b0)
  );

  rop_pkg::axi_burst_t aw, ar;

  assign {aw.id, aw.addr, aw.len} = {awid, awaddr, awlen};
  assign {ar.id, ar.addr, ar.len} = {arid, araddr, arlen};
  assign {aw.size, aw.burst, aw.prot, ar.size, ar.burst, ar.prot} = {2{3'd0, 2'b01, 3'd0}};

  rop_axi_check #(.PortBytes(1)) u_rules (
      .clk_i, .rst_ni, .awvalid_i(awvalid), .awready_i, .aw_i(aw), .arvalid_i(arvalid), .arready_i,
      .ar_i(ar), .wvalid_i(wvalid), .wready_i, .wdata_i(wdata), .wstrb_i(wstrb), .wlast_i(wlast)
  );

  logic [1:0] address_ahead, data_ahead, in_burst, kept;

  for (genvar id = 0; id < 2; id++) begin : g_cache
    localparam logic Id = id;
    localparam logic [7:0] Length = (id == 0 ? DepthTransfers : ColorTransfers) - 1;

    // What the cache offers, and what the slave expects next.
    logic [1:0] write_q, transfer_q, read_q;
    logic [1:0] seen_address_q, seen_burst_q, seen_transfer_q, seen_read_q;
    logic writing_q, reading_q, address_seen, transfer_seen, read_seen;

    assign write_valid[id] = writing_q;
    assign write_address[32*id+:32] = {29'd0, Id, write_q};
    assign write_data[8*id+:8] = {Id, 3'd0, write_q, transfer_q};
    assign write_strobes[id] = transfer_q[0] ^ Id;
    assign write_last[id] = writing_q && transfer_q == Length;
    assign read_valid[id] = reading_q;
    assign read_address[32*id+:32] = {29'd0, Id, read_q};

    assign address_seen = awvalid && awready_i && awid == Id;
    assign transfer_seen = wvalid && wready_i && wdata[7] == Id;
    assign read_seen = arvalid && arready_i && arid == Id;

    always_ff @(posedge clk_i) begin
      if (!writing_q || write_ready[id] && write_last[id]) writing_q <= start_write_i[id];
      if (writing_q && write_ready[id]) {write_q, transfer_q} <=
          write_last[id] ? {write_q + 2'd1, 2'd0} : {write_q, transfer_q + 2'd1};
      if (!reading_q || read_ready[id]) reading_q <= start_read_i[id];
      if (reading_q && read_ready[id]) read_q <= read_q + 1'b1;
      if (address_seen) seen_address_q <= seen_address_q + 1'b1;
      if (transfer_seen) {seen_burst_q, seen_transfer_q} <=
          wlast ? {seen_burst_q + 2'd1, 2'd0} : {seen_burst_q, seen_transfer_q + 2'd1};
      if (read_seen) seen_read_q <= seen_read_q + 1'b1;
      if (!rst_ni) {writing_q, reading_q, write_q, transfer_q, read_q, seen_address_q, seen_burst_q,
          seen_transfer_q, seen_read_q} <= '0;
    end

    assign address_ahead[id] = seen_address_q == seen_burst_q + 2'd1;
    assign data_ahead[id] = seen_burst_q == seen_address_q + 2'd1;
    assign in_burst[id] =
        seen_transfer_q != '0 || seen_address_q != seen_burst_q || address_seen || transfer_seen;
    assign kept[id] =
        (!address_seen || awaddr == {Id, seen_address_q} && awlen == Length) &&
        (!transfer_seen || wdata[3:0] == {seen_burst_q, seen_transfer_q} &&
            wstrb == (seen_transfer_q[0] ^ Id) && wlast == (seen_transfer_q == Length)) &&
        (!read_seen || araddr == {Id, seen_read_q} && arlen == Length) &&
        // What the cache has let go of has reached the slave.
        read_q == seen_read_q &&
            (writing_q || write_q == seen_address_q && write_q == seen_burst_q);
  end

  `ROP_ASSERT(EverythingArrivesOnceAndInOrder, &kept)
  // AXI4 pairs data with addresses by their order alone.
  `ROP_ASSERT(BurstsDoNotInterleave, !(&in_burst))
  `ROP_ASSERT(AnswersGoToTheirCache, write_done == {bvalid_i && bid_i, bvalid_i && !bid_i} &&
      fill_valid == {rvalid_i && rid_i, rvalid_i && !rid_i})

  `FORMAL_COVER(AddressGoesFirst, address_ahead[1] && wvalid && wready_i && wlast)
  `FORMAL_COVER(DataGoesFirst, data_ahead[1] && awvalid && awready_i)
  `FORMAL_COVER(DepthKeepsItsWriteAgainstColor, &write_valid && !awid && write_ready[0])
  `FORMAL_COVER(DepthKeepsItsReadAgainstColor, &read_valid && !arid && arready_i)

endmodule
