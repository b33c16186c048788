// Shares one AXI4 master between the two caches. Bit 0 of each pair, and ID 0, is the depth cache.
// The colour cache, which holds the older quads, wins a tie. Responses are always accepted.
// Latency: 0.
module rop_axi_master #(
    parameter int PortBytes = 32,
    parameter int DepthBeats = 8,
    parameter int ColorBeats = 8
) (
    input  logic                    clk_i,
    input  logic                    rst_ni,
    input  logic [1:0]              write_valid_i,
    output logic [1:0]              write_ready_o,
    input  logic [63:0]             write_address_i,
    input  logic [PortBytes*8-1:0]  depth_data_i,
    input  logic [PortBytes*8-1:0]  color_data_i,
    input  logic [PortBytes*2-1:0]  write_strobes_i,
    input  logic [1:0]              write_last_i,
    output logic [1:0]              write_done_o,
    input  logic [1:0]              read_valid_i,
    output logic [1:0]              read_ready_o,
    input  logic [63:0]             read_address_i,
    output logic [1:0]              fill_valid_o,
    output logic                    error_o,

    output logic                    awvalid_o,
    input  logic                    awready_i,
    output logic                    awid_o,
    output logic [31:0]             awaddr_o,
    output logic [7:0]              awlen_o,
    output logic                    wvalid_o,
    input  logic                    wready_i,
    output logic [PortBytes*8-1:0]  wdata_o,
    output logic [PortBytes-1:0]    wstrb_o,
    output logic                    wlast_o,
    input  logic                    bvalid_i,
    input  logic                    bid_i,
    input  logic                    berror_i,
    output logic                    arvalid_o,
    input  logic                    arready_i,
    output logic                    arid_o,
    output logic [31:0]             araddr_o,
    output logic [7:0]              arlen_o,
    input  logic                    rvalid_i,
    input  logic                    rid_i,
    input  logic                    rerror_i
);

  // An offer must stand until it is taken, so the choice of cache is held until then.
  logic write_held_q, writer_q, read_held_q, reader_q;
  // The slave may take the address before, during or after the data.
  logic address_sent_q, data_sent_q;
  logic writing, write_ready, burst_done;

  assign awid_o = write_held_q ? writer_q : write_valid_i[1];
  assign writing = write_valid_i != '0;
  assign awvalid_o = writing && !address_sent_q;
  assign awaddr_o = write_address_i[32*awid_o+:32];
  assign awlen_o = awid_o ? 8'(ColorBeats - 1) : 8'(DepthBeats - 1);
  assign wvalid_o = writing && !data_sent_q;
  assign wdata_o = awid_o ? color_data_i : depth_data_i;
  assign wstrb_o = write_strobes_i[PortBytes*awid_o+:PortBytes];
  assign wlast_o = write_last_i[awid_o];
  assign write_ready =
      wlast_o ? (wready_i || data_sent_q) && (awready_i || address_sent_q) : wready_i;
  assign write_ready_o = 2'(write_ready) << awid_o;
  assign burst_done = wlast_o && write_ready;
  assign write_done_o = 2'(bvalid_i) << bid_i;

  assign arid_o = read_held_q ? reader_q : read_valid_i[1];
  assign arvalid_o = read_valid_i != '0;
  assign araddr_o = read_address_i[32*arid_o+:32];
  assign arlen_o = arid_o ? 8'(ColorBeats - 1) : 8'(DepthBeats - 1);
  assign read_ready_o = 2'(arready_i) << arid_o;
  assign fill_valid_o = 2'(rvalid_i) << rid_i;

  assign error_o = bvalid_i && berror_i || rvalid_i && rerror_i;

  always_ff @(posedge clk_i) begin
    if (!rst_ni || burst_done) begin
      write_held_q <= 1'b0;
      address_sent_q <= 1'b0;
      data_sent_q <= 1'b0;
    end else if (writing) begin
      write_held_q <= 1'b1;
      if (awready_i) address_sent_q <= 1'b1;
      if (wready_i && wlast_o) data_sent_q <= 1'b1;
    end
    read_held_q <= rst_ni && arvalid_o && !arready_i;
    writer_q <= awid_o;
    reader_q <= arid_o;
  end

endmodule
