// Shares one AXI4 master between the two caches. ID 0 is the depth cache.
// The colour cache, which holds the older beats, wins a tie. Responses are always accepted.
// Latency: 0.
module rop_axi_master #(
    parameter int PortBytes = 32,
    parameter int DepthTransfers = 8,
    parameter int ColorTransfers = 8
) (
    input  logic                    clk_i,
    input  logic                    rst_ni,
    input  rop_pkg::line_request_t  depth_i,
    output rop_pkg::line_answer_t   depth_o,
    input  logic [PortBytes*8-1:0]  depth_data_i,
    input  logic [PortBytes-1:0]    depth_strobes_i,
    input  rop_pkg::line_request_t  color_i,
    output rop_pkg::line_answer_t   color_o,
    input  logic [PortBytes*8-1:0]  color_data_i,
    input  logic [PortBytes-1:0]    color_strobes_i,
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

  assign awid_o = write_held_q ? writer_q : color_i.write_valid;
  assign writing = depth_i.write_valid || color_i.write_valid;
  assign awvalid_o = writing && !address_sent_q;
  assign awaddr_o = awid_o ? color_i.write_address : depth_i.write_address;
  assign awlen_o = awid_o ? 8'(ColorTransfers - 1) : 8'(DepthTransfers - 1);
  assign wvalid_o = writing && !data_sent_q;
  assign wdata_o = awid_o ? color_data_i : depth_data_i;
  assign wstrb_o = awid_o ? color_strobes_i : depth_strobes_i;
  assign wlast_o = awid_o ? color_i.write_last : depth_i.write_last;
  assign write_ready =
      wlast_o ? (wready_i || data_sent_q) && (awready_i || address_sent_q) : wready_i;
  assign burst_done = wlast_o && write_ready;

  assign arid_o = read_held_q ? reader_q : color_i.read_valid;
  assign arvalid_o = depth_i.read_valid || color_i.read_valid;
  assign araddr_o = arid_o ? color_i.read_address : depth_i.read_address;
  assign arlen_o = arid_o ? 8'(ColorTransfers - 1) : 8'(DepthTransfers - 1);

  assign depth_o.write_ready = write_ready && !awid_o;
  assign color_o.write_ready = write_ready && awid_o;
  assign depth_o.write_done = bvalid_i && !bid_i;
  assign color_o.write_done = bvalid_i && bid_i;
  assign depth_o.read_ready = arready_i && !arid_o;
  assign color_o.read_ready = arready_i && arid_o;
  assign depth_o.fill_valid = rvalid_i && !rid_i;
  assign color_o.fill_valid = rvalid_i && rid_i;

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
